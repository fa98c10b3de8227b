// The device that a run uses, and this rank's share of it.
#pragma once

#include <cfloat>

#include "backends/backend.hpp"

namespace enskog {

struct Target {
  std::string name;  ///< "cpu" or "cuda:N".
  const Backend* backend = nullptr;
  int argument = 0;  ///< See EngineSetup::device_argument.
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
  [[nodiscard]] std::unique_ptr<Engine> make_engine(const Problem& problem, const Layout& layout,
                                                    const Scene& scene) const;
  [[nodiscard]] std::vector<double> sum_atoms(const AtomCells& cells) const;
  [[nodiscard]] double bandwidth() const;
};

/// The CPU's side, which is compiled for each instruction set that the build serves.
int cpu_vector_bytes();
double cpu_bandwidth(int threads);
std::vector<double> sum_atoms_on_cpu(int threads, const AtomCells& cells);
std::unique_ptr<Engine> make_cpu_engine(const EngineSetup& setup, bool single);

}  // namespace enskog
