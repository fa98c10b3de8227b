// Finds the devices there are, and chooses the one that a run uses.
#pragma once

#include "engine.hpp"
#include "host.hpp"

namespace enskog {

struct DeviceUnit {
  std::string description;
  MemoryRoom memory;
};

/// A kind of device other than the CPU.
struct Backend {
  std::string name;
  /// Throws ResourceError with the reason if there is none.
  std::function<int()> count;
  std::function<DeviceUnit(int)> describe;
  std::function<std::unique_ptr<Engine>(const EngineSetup&, bool single)> make;
  /// Bytes a second, read and written, of an update in place.
  std::function<double(int)> bandwidth;
};

/// CUDA if it is built in. Tests add their own.
std::vector<Backend>& backends();
Backend cuda_backend();

struct Target {
  std::string name;  ///< "cpu" or "cuda:N".
  const Backend* backend = nullptr;
  int argument = 0;  ///< See EngineSetup::device_argument.
  bool single = false;
  double capacity = 0;  ///< This rank's share of the device's memory.
  double free = 0;

  [[nodiscard]] bool on_host() const { return backend == nullptr; }
  [[nodiscard]] int real_bytes() const { return single ? 4 : 8; }
  [[nodiscard]] int lanes() const;
  [[nodiscard]] std::unique_ptr<Engine> make_engine(const Problem& problem, const Layout& layout,
                                                    const Scene& scene) const;
  [[nodiscard]] double bandwidth() const;
};

/// `device` is "auto", "cpu" or "cuda[:N]". `threads` is the most to use, or 0 for all cores.
Target choose_target(const std::string& device, bool single, int threads, const Layout& layout);

/// The CPU's side, which is compiled for each instruction set that the build serves.
int cpu_vector_bytes();
double cpu_bandwidth(int threads);
std::unique_ptr<Engine> make_cpu_engine(const EngineSetup& setup, bool single);

}  // namespace enskog
