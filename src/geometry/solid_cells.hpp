// Voxels and meshes as whole cells, and how much true surface their staircase stands for.
#pragma once

#include "geometry/inputs.hpp"

namespace enskog {

/// A staircase has |nx| + |ny| + |nz| times the area of the smooth surface with the unit normal n. This is
/// the inverse of that, for a normal of any length. Axes that do not vary have no steps.
inline double area_share(const Problem& problem, Vector normal) {
  double steps = 0;
  for (int i = 0; i < 3; ++i) {
    if (!problem.axes[i].varies()) normal[i] = 0;
    steps += std::abs(normal[i]);
  }
  return steps > 0 ? norm(normal) / steps : 1;
}

struct SolidCells {
  Patch patch;
  std::vector<char> solid;  ///< After any `invert`.
  /// For each solid cell, the sum of area_share over its open faces, and their number.
  std::vector<std::array<float, 2>> faces;

  /// `at` and `next` are neighbors. Nothing happens unless just one of them is solid.
  void note_face(std::size_t at, std::size_t next, double share) {
    if (solid[at] == solid[next]) return;
    auto& [sum, count] = faces[solid[at] != 0 ? at : next];
    sum += static_cast<float>(share);
    count += 1;
  }
};

}  // namespace enskog
