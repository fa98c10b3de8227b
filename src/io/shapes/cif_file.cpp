#include <fmt/format.h>

#include <functional>
#include <map>

#include "case/text.hpp"
#include "enskog/errors.hpp"
#include "geometry/supercell.hpp"
#include "io/shapes/atom_formats.hpp"
#include "io/shapes/cif_syntax.hpp"
#include "io/shapes/symmetry.hpp"

namespace enskog {
namespace {

/// A data block by its tags. Those are in lower case, and mmCIF's points in them have become underscores.
class CifBlock {
 public:
  explicit CifBlock(const std::vector<CifColumn>& columns) {
    for (const CifColumn& column : columns)
      columns_.emplace(replace_all(lowercase(column.tag), ".", "_"), column);
  }

  /// Of the first of these tags that has a value.
  [[nodiscard]] const CifColumn& column(std::initializer_list<std::string> tags) const {
    static const CifColumn kNone;
    for (const std::string& tag : tags) {
      const auto found = columns_.find(tag);
      if (found != columns_.end() &&
          std::ranges::any_of(found->second.values, std::not_fn(&std::string::empty)))
        return found->second;
    }
    return kNone;
  }

  [[nodiscard]] std::string text(std::initializer_list<std::string> tags, std::size_t row = 0) const {
    const auto& values = column(tags).values;
    return row < values.size() ? values[row] : "";
  }

  /// Leaves out the uncertainty in brackets.
  [[nodiscard]] double number(const std::string& tag, std::size_t row = 0,
                              std::optional<double> fallback = {}) const {
    const std::string value = text({tag}, row);
    if (value.empty() && fallback) return *fallback;
    if (column({tag}).values.empty()) throw InputError("is a CIF file without a value for " + tag);
    const std::string shown = fmt::format("{} {}", tag, value.empty() ? "?" : value);
    return TextLine{shown, column({tag}).line}.coordinate(value.substr(0, value.find('(')));
  }

  [[nodiscard]] bool has_atoms() const { return !sites().values.empty(); }
  [[nodiscard]] const CifColumn& sites() const {
    return column({"_atom_site_fract_x", "_atom_site_cartn_x"});
  }

 private:
  std::map<std::string, CifColumn> columns_;
};

CifBlock block_with_atoms(const std::string& text) {
  std::vector<CifBlock> blocks;
  try {
    for (const auto& columns : cif_blocks(text)) {
      if (CifBlock block(columns); block.has_atoms()) blocks.push_back(std::move(block));
    }
  } catch (const std::runtime_error& error) {
    throw InputError(fmt::format("is no valid CIF file: {}", replace_all(error.what(), "line:", "line ")));
  }
  if (blocks.empty()) throw InputError("is a CIF file without atoms: it has no _atom_site_fract_x");
  if (blocks.size() > 1)
    throw InputError(fmt::format("is a CIF file with {} structures; give one", blocks.size()));
  return blocks[0];
}

/// The file's own list, or else that of the group that it names.
Operations operations_in(const CifBlock& block, const Vector& angles, std::vector<std::string>& warnings) {
  Operations operations =
      block.column({"_space_group_symop_operation_xyz", "_symmetry_equiv_pos_as_xyz"}).values;
  const std::string hall = block.text({"_space_group_name_hall", "_symmetry_space_group_name_hall"});
  if (operations.empty()) operations = operations_of_hall(hall);
  if (!operations.empty()) return operations;
  std::string name = block.text({"_space_group_name_h-m_alt", "_symmetry_space_group_name_h-m",
                                 "_space_group_it_number", "_symmetry_int_tables_number"});
  if (name.empty()) name = hall.empty() ? "P 1" : hall;
  const std::string setting = block.text({"_space_group_it_coordinate_system_code"});
  if ((setting == "1" || setting == "2") && name.find(':') == std::string::npos) name += ":" + setting;
  return operations_of_group(name, angles, warnings);
}

}  // namespace

Structure parse_cif(std::string text, const Shape& shape) {
  // CIF allows only ASCII, but authors have names.
  std::ranges::replace_if(
      text, [](unsigned char letter) { return letter >= 127; }, '?');
  const CifBlock block = block_with_atoms(text);
  const bool in_shares = !block.text({"_atom_site_fract_x"}).empty();
  Structure structure;
  Vector angles{};
  if (in_shares || !block.text({"_cell_length_a"}).empty()) {
    const Vector lengths{block.number("_cell_length_a"), block.number("_cell_length_b"),
                         block.number("_cell_length_c")};
    angles = {block.number("_cell_angle_alpha", 0, 90), block.number("_cell_angle_beta", 0, 90),
              block.number("_cell_angle_gamma", 0, 90)};
    structure.cell = cell_from_angles(lengths, angles);
    if (!structure.cell) throw InputError("has a cell whose lengths and angles enclose no volume");
    // As in a PDB file, a cell of 1 is none.
    if (!in_shares && std::ranges::max(lengths) <= 1) structure.cell.reset();
  }

  std::size_t partial = 0;
  for (std::size_t row = 0; row < block.sites().values.size(); ++row) {
    const std::string label = block.text({"_atom_site_label", "_atom_site_label_atom_id"}, row);
    const std::string symbol = block.text({"_atom_site_type_symbol"}, row);
    const std::string shown = fmt::format("{} {}", label, symbol);
    Atom& atom = structure.atoms.emplace_back(atom_called(
        {label, symbol}, element_named(symbol.empty() ? label : symbol), shape, {shown, block.sites().line}));
    for (int i = 0; i < 3; ++i)
      atom.position[i] = block.number(
          std::string(in_shares ? "_atom_site_fract_" : "_atom_site_cartn_") + kAxisNames[i], row);
    if (in_shares) atom.position = cartesian(structure.cell.value(), atom.position);
    if (block.number("_atom_site_occupancy", row, 1) < 0.99) ++partial;
  }
  if (partial > 0) {
    structure.warnings.push_back(
        fmt::format("{} of its sites are only partly occupied, and each counts as a whole atom; "
                    "remove guests and disorder from the file",
                    partial));
  }
  if (structure.cell) expand(operations_in(block, angles, structure.warnings), structure);
  return structure;
}

}  // namespace enskog
