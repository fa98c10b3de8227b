// From the atoms that a file lists to all those of the cell, by the crystal's space group.
#pragma once

#include "geometry/inputs.hpp"

namespace enskog {

/// An operation, as text such as "-y, x-y, z+1/3".
using Operations = std::vector<std::string>;

/// By Hall's symbol. Empty if it is not in the table.
Operations operations_of_hall(const std::string& symbol);
/// By Hermann and Mauguin's symbol, or by the group's number. The cell's angles tell a rhombohedral setting
/// from a hexagonal one. Throws InputError if it is not known.
Operations operations_of_group(const std::string& name, const Vector& angles,
                               std::vector<std::string>& warnings);

/// Each atom becomes its distinct images in the structure's cell.
void expand(const Operations& operations, Structure& structure);

}  // namespace enskog
