// Signed distances from nodes to shapes, negative inside. Shapes repeat along periodic axes, and are endless
// along axes that do not vary.
#pragma once

#include <functional>

#include "inputs.hpp"

namespace enskog {

/// A node this close to a surface lies on it, and counts as inside, whichever way the last bit fell.
inline constexpr double kOnSurface = 1e-9;

using DistanceVisitor = std::function<void(std::size_t index, double distance)>;

/// Visits at least the nodes of `patch` that are inside the shape or within `reach` of it.
void visit_distances(const Problem& problem, const Shape& shape, const SolidData& data, const Patch& patch,
                     double reach, const DistanceVisitor& visit);

}  // namespace enskog
