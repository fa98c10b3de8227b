#include "case/text.hpp"
#include "enskog/errors.hpp"
#include "geometry/supercell.hpp"
#include "io/shapes/atom_formats.hpp"
#include "io/shapes/symmetry.hpp"

namespace enskog {
namespace {

/// PDB counts its columns from 1.
std::string_view pdb_field(const TextLine& line, std::size_t first, std::size_t last) {
  return line.text.substr(std::min(first - 1, line.text.size()), last - first + 1);
}

Operations read_crystal(const TextLine& line, Structure& structure) {
  Vector lengths{};
  Vector angles{};
  for (std::size_t i = 0; i < 3; ++i) {
    lengths[i] = line.coordinate(pdb_field(line, 7 + 9 * i, 15 + 9 * i));
    angles[i] = line.coordinate(pdb_field(line, 34 + 7 * i, 40 + 7 * i));
  }
  // Programs write a cell of 1 or 0 for a molecule that has none.
  structure.cell = std::ranges::max(lengths) <= 1 ? std::nullopt : cell_from_angles(lengths, angles);
  const std::string group(trim(pdb_field(line, 56, 66)));
  if (!structure.cell || group.empty()) return {};
  try {
    return operations_of_group(group, angles, structure.warnings);
  } catch (const InputError& error) {
    line.refuse(error.what());
  }
}

std::string pdb_element(const TextLine& line) {
  std::string element(trim(pdb_field(line, 77, 78)));
  if (!element.empty()) return element;
  // Without that column, it is the start of the atom's name.
  element = pdb_field(line, 13, 14);
  std::erase_if(element, [](unsigned char letter) { return std::isalpha(letter) == 0; });
  return element;
}

}  // namespace

bool is_pdb_atom(const TextLine& line) {
  return line.text.starts_with("ATOM") || line.text.starts_with("HETATM");
}

Structure parse_pdb(Lines lines, const Shape& shape) {
  Structure structure;
  Operations operations;
  bool ended = false;
  for (const TextLine& line : lines) {
    // It would shift the columns, or hide the name of a record.
    const bool is_read = is_pdb_atom(line) || line.text.starts_with("CRYST1");
    if (is_read || line.text.substr(0, 12).find("ATOM") != std::string_view::npos)
      line.require_plain(is_read ? 54 : 6);
    if (line.text.starts_with("CRYST1")) operations = read_crystal(line, structure);
    ended =
        ended || ((line.text.starts_with("ENDMDL") || trim(line.text) == "END") && !structure.atoms.empty());
    if (!is_pdb_atom(line)) continue;
    if (ended) line.refuse("follows the end of the first model; give one frame");
    if (line.text.size() < 54)
      line.refuse("is cut short: a PDB atom has its coordinates in columns 31 to 54");
    const std::string name = pdb_element(line);
    Atom& atom = structure.atoms.emplace_back(atom_called({name}, element_named(name), shape, line));
    for (std::size_t i = 0; i < 3; ++i)
      atom.position[i] = line.coordinate(pdb_field(line, 31 + 8 * i, 38 + 8 * i));
  }
  if (operations.size() > 1) expand(operations, structure);
  return structure;
}

}  // namespace enskog
