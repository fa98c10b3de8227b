// A voxel image, placed on the grid.
#pragma once

#include "geometry/solid_cells.hpp"

namespace enskog {

bool marks_solid(const VoxelFormat& format, double value);

/// Whether each node of the patch lies in a solid voxel.
std::vector<char> sample_voxels(const Problem& problem, const Shape& shape, const NumericArray& voxels,
                                const Patch& patch);

/// Takes the normal of each face between cells from the smoothed image. The faces of boxes stay as they are.
void measure_voxel_faces(const Problem& problem, const Shape& shape, const NumericArray& voxels,
                         SolidCells& cells);

}  // namespace enskog
