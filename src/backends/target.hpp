// The device that a run uses, and this rank's share of it.
#pragma once

#include <cfloat>

#include "backends/backend.hpp"
#include "engines/engine.hpp"

namespace enskog {

struct Target {
  std::string name;  ///< "cpu" or "cuda:N".
  const Backend* backend = nullptr;
  int argument = 0;  ///< The CPU's threads, or the GPU's number.
  bool single = false;
  double capacity = 0;  ///< This rank's share of the device's memory.
  double free = 0;
  double resident_threads = 0;
  double transform_work = 0;  ///< The bytes that a GPU's library needs for this case's transforms.

  int host_threads = 1;  ///< For laying the case out.

  std::string reason;          ///< Why `auto` took the CPU.
  bool forgoes_gpu = false;    ///< There is a GPU that should have served, so the reason is worth a warning.
  bool may_fall_back = false;  ///< If this GPU fails, `auto` can start again on another device.

  [[nodiscard]] bool on_host() const { return backend == nullptr; }
  [[nodiscard]] int real_bytes() const { return single ? 4 : 8; }
  [[nodiscard]] double epsilon() const { return single ? FLT_EPSILON : DBL_EPSILON; }
  [[nodiscard]] int lanes() const;
  [[nodiscard]] std::shared_ptr<const Device> open() const;
  [[nodiscard]] std::unique_ptr<Engine> make_engine(const Problem& problem, const Layout& layout,
                                                    const Scene& scene) const;
  /// The atoms' potential on the nodes of their patch.
  [[nodiscard]] std::vector<double> sum_atoms(const AtomCells& cells) const;
  /// Bytes a second, read and written.
  [[nodiscard]] double bandwidth() const;
};

}  // namespace enskog
