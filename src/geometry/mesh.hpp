// A triangle mesh, placed on the grid.
#pragma once

#include "inputs.hpp"

namespace enskog {

/// The lowest and the highest corner.
std::array<Vector, 2> bounds_of(const Shape& shape, const Mesh& mesh);

/// Whether each node of the patch is inside the mesh or on it.
std::vector<char> sample_mesh(const Problem& problem, const Shape& shape, const Mesh& mesh,
                              const Patch& patch);

}  // namespace enskog
