// A triangle mesh, placed on the grid.
#pragma once

#include "geometry/solid_cells.hpp"

namespace enskog {

/// In nodes.
Bounds placed(const Shape& shape, const Bounds& bounds);
Bounds bounds_of(const Mesh& mesh);

/// Whether each node of the patch is inside the mesh or on it.
std::vector<char> sample_mesh(const Problem& problem, const Shape& shape, const Mesh& mesh,
                              const Patch& patch);

/// For each shell, 1 if some node of the patch lies in it, else 0.
std::vector<double> shells_with_nodes(const Problem& problem, const Shape& shape, const Mesh& mesh,
                                      const Patch& patch);

/// Takes the normal of each face between cells from the triangle that passes there.
void measure_mesh_faces(const Problem& problem, const Shape& shape, const Mesh& mesh, SolidCells& cells);

}  // namespace enskog
