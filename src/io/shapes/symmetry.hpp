// From the atoms that a file lists to all those of the cell, by the crystal's space group.
#pragma once

#include "geometry/inputs.hpp"

namespace enskog {

/// An operation, as text such as "-y, x-y, z+1/3".
using Operations = std::vector<std::string>;

/// Whether each operation keeps the cell's lengths and angles, as a symmetry must. Refuses one that it cannot
/// read.
bool fits_cell(const Operations& operations, const Cell& cell);

/// Each atom becomes its distinct images in the structure's cell. Of elements that share a site, the one with
/// the largest occupancy stays.
void expand(const Operations& operations, Structure& structure);

}  // namespace enskog
