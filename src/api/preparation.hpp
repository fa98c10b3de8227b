// Everything that can be known and refused before a device does any work.
#pragma once

#include "case_data.hpp"
#include "enskog/simulation.hpp"
#include "memory_estimate.hpp"

namespace enskog {

struct Preparation {
  Preparation(const Case& given, const Options& options);

  /// Reads the case's files and lays it out. Leaves out the starting fields unless `with_start`.
  [[nodiscard]] Scene make_scene(bool with_start) const;
  [[nodiscard]] std::vector<Vector> accelerations() const;

  Case description;
  const Problem& problem;
  Layout layout;
  Target target;
  MemoryEstimate memory;
};

}  // namespace enskog
