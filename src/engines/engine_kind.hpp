// What can be said of an engine before there is one on a device. docs/developing/extending.md shows how to
// add an engine.
#pragma once

#include "engines/engine.hpp"
#include "fields/needs.hpp"

namespace enskog {

/// Beyond those of the fluid's state. Fields are counted in components over the nodes.
struct EngineNeeds {
  Needs always;
  int flowing = 0;          ///< More fields, from the start on. The equilibrium's have gone by then.
  int history_slot = 0;     ///< The fields of one iterate in the history of a solve for the steady state.
  int deepest_history = 0;  ///< 0 if the case has no use for one.
  int stack = 0;            ///< The numbers on a GPU thread's stack, if they pass what it has anyway.
};

/// A kind also has `template <class Device, class Real, int D> static std::unique_ptr<Engine> make(setup)`,
/// which the build instantiates for each device, and its name as `kName`.
class EngineKind {
 public:
  virtual ~EngineKind() = default;

  [[nodiscard]] virtual EngineNeeds needs(const Problem& problem, bool on_gpu) const = 0;
  /// The numbers that a step must move for each node at the least, if no field stays in cache between passes.
  [[nodiscard]] virtual double values_moved(const Problem& problem, bool on_gpu) const = 0;
  /// Adds a warning for each way in which the case leaves this engine's range.
  virtual void warn(const Problem& problem, const Survey& survey,
                    std::vector<std::string>& warnings) const = 0;
};

}  // namespace enskog
