#include "case/text.hpp"
#include "enskog/errors.hpp"
#include "geometry/supercell.hpp"
#include "io/shapes/atom_formats.hpp"
#include "io/shapes/sites.hpp"
#include "io/shapes/space_groups.hpp"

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
    return operations_of_group({.name = group}, *structure.cell, structure.warnings);
  } catch (const InputError& error) {
    line.refuse(error.what());
  }
}

/// The standard puts an element of one letter in column 14, unless the name has four characters. Some
/// programs start every name in column 13.
bool aligns_names(Lines lines) {
  return std::ranges::none_of(lines, [](const TextLine& line) {
    const std::string_view name = pdb_field(line, 13, 16);
    return is_pdb_atom(line) && name.size() == 4 && std::isalpha(static_cast<unsigned char>(name[0])) != 0 &&
           std::isalpha(static_cast<unsigned char>(name[1])) == 0 && name[3] == ' ';
  });
}

ElementClues pdb_clues(const TextLine& line, bool aligned) {
  const std::string_view columns = pdb_field(line, 13, 16);
  ElementClues clues{std::string(trim(columns)), std::string(trim(pdb_field(line, 77, 78))),
                     Naming::kForceField};
  // Files from before the column of elements number their lines there.
  if (clues.symbol.find_first_of("0123456789") != std::string::npos) clues.symbol.clear();
  if (trim(pdb_field(line, 18, 20)) == clues.name) {
    clues.naming = Naming::kTwoLetters;
  } else if (std::isalpha(static_cast<unsigned char>(columns[0])) == 0) {
    clues.naming = Naming::kOneLetter;
  } else if (clues.name.size() == 4) {
    clues.naming = columns[0] == 'H' ? Naming::kOneLetter : Naming::kForceField;
  } else if (aligned) {
    // Where all names have two letters, nothing shows that the file keeps the standard.
    clues.naming = line.text.starts_with("HETATM") ? Naming::kTwoLetters : Naming::kCrystal;
  }
  return clues;
}

AtomSite pdb_site(const TextLine& line, bool aligned, AtomMaker& maker) {
  constexpr double kNoPlace = 9999;
  Vector position{};
  for (std::size_t i = 0; i < 3; ++i) position[i] = line.coordinate(pdb_field(line, 31 + 8 * i, 38 + 8 * i));
  if (std::ranges::min(position) >= kNoPlace) return {.has_place = false};
  AtomSite site{maker.make(pdb_clues(line, aligned), line), true, std::string(pdb_field(line, 22, 27)),
                std::string(trim(pdb_field(line, 17, 17)))};
  site.atom.position = position;
  // Programs use that column for flags, so an occupancy of 0 means nothing.
  const double occupancy = parse_number(trim(pdb_field(line, 55, 60))).value_or(0);
  if (occupancy > 0 && occupancy < 1) site.atom.occupancy = occupancy;
  return site;
}

}  // namespace

bool is_pdb_atom(const TextLine& line) {
  return line.text.starts_with("ATOM") || line.text.starts_with("HETATM");
}

Structure parse_pdb(Lines lines, const Shape& shape) {
  Structure structure{.angstrom = 1};
  AtomMaker maker(shape);
  std::vector<AtomSite> sites;
  const bool aligned = aligns_names(lines);
  Operations operations;
  bool ended = false;
  for (const TextLine& line : lines) {
    // It would shift the columns, or hide the name of a record.
    const bool is_read = is_pdb_atom(line) || line.text.starts_with("CRYST1");
    if (is_read || line.text.substr(0, 12).find("ATOM") != std::string_view::npos)
      line.require_plain(is_read ? 54 : 6);
    if (line.text.starts_with("CRYST1")) operations = read_crystal(line, structure);
    ended = ended || ((line.text.starts_with("ENDMDL") || trim(line.text) == "END") && !sites.empty());
    if (!is_pdb_atom(line)) continue;
    if (ended) line.refuse("follows the end of the first model; give one frame");
    if (line.text.size() < 54)
      line.refuse("is cut short: a PDB atom has its coordinates in columns 31 to 54");
    sites.push_back(pdb_site(line, aligned, maker));
  }
  maker.warn(structure.warnings);
  structure.atoms = atoms_of(sites, structure.warnings);
  if (operations.size() > 1) expand(operations, structure);
  return structure;
}

}  // namespace enskog
