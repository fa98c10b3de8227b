// Chooses the device for a case.
#pragma once

#include <map>

#include "backends/target.hpp"

namespace enskog {

/// Below this many nodes, the CPU is done before a GPU has made its context and its plans.
inline constexpr std::int64_t kNodesForGpu = 100000;

struct DeviceRequest {
  /// `device` is "auto[:N]", "cpu" or "cuda[:N]". `threads` is the most to use, or 0 for all cores.
  DeviceRequest(const std::string& device, bool single_precision, int most_threads);

  bool automatic = false;
  std::string backend;  ///< Empty for the CPU.
  int number = -1;      ///< The GPU to take or, under `auto`, to try first.
  bool single;
  int threads;
  std::map<std::string, std::string> failures;  ///< The GPUs that have failed in this run, and how.
};

/// All ranks call this together. Unless the request is automatic, it throws DeviceError if no GPU can be
/// used.
Target choose_target(const DeviceRequest& request, const Problem& problem, const Layout& layout);

}  // namespace enskog
