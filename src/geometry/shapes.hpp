// Signed distances from nodes to shapes, negative inside. Shapes repeat along periodic axes, and are endless
// along axes that do not vary.
#pragma once

#include <functional>

#include "geometry/inputs.hpp"

namespace enskog {

/// A node this close to a surface lies on it, and counts as inside, whichever way the last bit fell.
inline constexpr double kOnSurface = 1e-9;

/// The point of a surface that is nearest to a node.
struct Nearest {
  double distance;
  double area_share = 1;  ///< Of the surface there; see area_share().
};

using DistanceVisitor = std::function<void(std::size_t index, const Nearest& nearest)>;

/// Visits at least the nodes of `patch` that are inside the shape or within `reach` of it.
void visit_distances(const Problem& problem, const Shape& shape, const SolidData& data, const Patch& patch,
                     double reach, const DistanceVisitor& visit);

}  // namespace enskog
