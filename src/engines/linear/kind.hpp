// The linear engine: the steady flow under a weak drive, from the linearized Enskog equation with its true
// collisions.
#pragma once

#include "engines/engine_kind.hpp"

namespace enskog::linear {

class Kind final : public EngineKind {
 public:
  static constexpr std::string_view kName = "linear";

  template <class Device, class Real, int D>
  static std::unique_ptr<Engine> make(const EngineSetup& setup);

  [[nodiscard]] std::string_view name() const override { return kName; }
  [[nodiscard]] Words keys() const override;
  [[nodiscard]] bool takes_masses() const override { return true; }
  void read_method(Section& section, FluidSections& sections, Problem& problem) const override;

  [[nodiscard]] EngineNeeds needs(const Problem& problem, bool on_gpu) const override;
  [[nodiscard]] double values_moved(const Problem& problem, bool on_gpu) const override;
  [[nodiscard]] std::size_t nodes_for_thread() const override { return 1500; }
  [[nodiscard]] double viscosity(const Problem& problem, const std::vector<double>& density) const override;
  void warn(const Problem& problem, const Survey& survey, std::vector<std::string>& warnings) const override;
  void warn_of_flow(const Problem& problem, const Survey& survey, const std::vector<Vector>& accelerations,
                    std::vector<std::string>& warnings) const override;
};

}  // namespace enskog::linear
