// Triangle meshes and atoms, each given as its file's bytes.
#pragma once

#include "geometry/inputs.hpp"

namespace enskog {

/// Binary or text. Refuses a surface that is not closed.
Mesh parse_stl(const std::string& bytes);

/// XYZ, extended XYZ, PDB, CIF, GRO or LAMMPS data, told apart by their content. Names any other format that
/// it knows.
Structure parse_atoms(const std::string& bytes, const Shape& shape);

/// Unpacks what gzip has packed, and leaves anything else as it is.
std::string without_gzip(std::string bytes, std::size_t limit);

}  // namespace enskog
