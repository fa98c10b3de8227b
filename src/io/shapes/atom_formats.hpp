// The readers of each format of atoms, and what they share.
#pragma once

#include <span>

#include "geometry/inputs.hpp"
#include "io/shapes/text_lines.hpp"

namespace enskog {

using Lines = std::span<const TextLine>;

/// The first line is the count.
Structure parse_xyz(Lines lines, double count, const Shape& shape);
bool is_pdb_atom(const TextLine& line);
Structure parse_pdb(Lines lines, const Shape& shape);
Structure parse_cif(std::string text, const Shape& shape);
Structure parse_gro(Lines lines, const Shape& shape);
Structure parse_lammps_data(Lines lines, const Shape& shape);

/// An element's symbol in lower case, or nothing. From its atomic number, from its weight, from a name that
/// starts with the symbol, such as "Fe2+", or from a force field's name for an atom, in which CA is a carbon.
std::string element_numbered(double number);
std::string element_weighing(double weight);
std::string element_named(std::string_view name);
std::string element_of_atom(std::string_view name);

bool has_table(const Shape& shape);

/// An atom without its position. The case's table is asked for each of `labels` in turn, and then for
/// `element`. Refuses `line` if it has none of them.
Atom atom_called(std::initializer_list<std::string_view> labels, const std::string& element,
                 const Shape& shape, const TextLine& line);

}  // namespace enskog
