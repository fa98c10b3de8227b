// The readers of each format of atoms.
#pragma once

#include <span>

#include "io/shapes/elements.hpp"

namespace enskog {

using Lines = std::span<const TextLine>;

/// The first line is the count.
Structure parse_xyz(Lines lines, double count, const Shape& shape);
bool is_pdb_atom(const TextLine& line);
Structure parse_pdb(Lines lines, const Shape& shape);
Structure parse_cif(std::string text, const Shape& shape);
Structure parse_gro(Lines lines, const Shape& shape);
Structure parse_lammps_data(Lines lines, const Shape& shape);

}  // namespace enskog
