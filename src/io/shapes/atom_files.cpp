#include <fmt/format.h>

#include "case/text.hpp"
#include "enskog/errors.hpp"
#include "io/shapes/shape_files.hpp"
#include "io/shapes/text_lines.hpp"

namespace enskog {
namespace {

/// By atomic number.
constexpr std::string_view kElements =
    "x h he li be b c n o f ne na mg al si p s cl ar k ca sc ti v cr mn fe co ni cu zn ga ge as se br kr rb "
    "sr y "
    "zr nb mo tc ru rh pd ag cd in sn sb te i xe cs ba la ce pr nd pm sm eu gd tb dy ho er tm yb lu hf ta w "
    "re "
    "os ir pt au hg tl pb bi po at rn fr ra ac th pa u np pu am cm bk cf es fm md no lr";

bool has_table(const Shape& shape) { return !shape.radii.empty() && !shape.radii[0].first.empty(); }

/// The place of an element in the shape's table. `numbered` says that a number is an atomic number, and not
/// only a label.
int entry_of(std::string_view element, bool numbered, const Shape& shape, const TextLine& line) {
  if (!has_table(shape)) return 0;
  static const auto symbols = split(kElements, ' ');
  const double number = numbered ? parse_number(element).value_or(0) : 0;
  const bool known = number >= 1 && number < static_cast<double>(symbols.size());
  for (const std::string& name :
       {lowercase(element), std::string(known ? symbols[std::size_t(number)] : "")}) {
    const auto listed = std::ranges::find(shape.radii, name, &std::pair<std::string, double>::first);
    if (listed != shape.radii.end()) return static_cast<int>(listed - shape.radii.begin());
  }
  line.refuse("the case's table by element (of radius, or of sigma and epsilon) lacks this element");
}

/// The value of KEY=VALUE in the comment line of extended XYZ, without its quotes or brackets.
std::optional<std::string> value_in(const TextLine& comment, std::string_view key) {
  const std::string text = lowercase(comment.text);
  bool quoted = false;
  for (std::size_t at = 0; at < text.size(); ++at) {
    quoted = quoted != (text[at] == '"');
    if (quoted || (at > 0 && text[at - 1] != ' ' && text[at - 1] != '\t') ||
        text.compare(at, key.size(), key) != 0)
      continue;
    std::string_view rest = trim(std::string_view(text).substr(at + key.size()));
    if (!rest.starts_with('=')) continue;
    rest = trim(rest.substr(1));
    std::string_view closing = rest.starts_with("[[") ? "]]" : " ";
    for (const std::string_view pair : {"\"\"", "''", "{}", "[]"}) {
      if (closing == " " && rest.starts_with(pair[0])) closing = pair.substr(1);
    }
    std::string value(rest.substr(0, closing == " " ? rest.find_first_of(" \t") : rest.find(closing, 1)));
    std::ranges::replace_if(
        value, [](char letter) { return std::string_view("\"'{[],").find(letter) != std::string_view::npos; },
        ' ');
    return std::string(trim(value));
  }
  return std::nullopt;
}

struct Columns {
  std::optional<std::size_t> element = 0;
  bool numbered = true;
  std::size_t position = 1;
  std::size_t count = 0;  ///< 0 if the file does not say.
};

Columns columns_of(const TextLine& comment) {
  const auto properties = value_in(comment, "properties");
  if (!properties) return {};
  const auto parts = split(*properties, ':');
  const auto refuse = [&] {
    comment.refuse("Properties= must list name:type:columns, with pos:R:3 among them");
  };
  if (parts.size() % 3 != 0) refuse();
  Columns columns{std::nullopt};
  std::map<std::string_view, std::size_t> starts;
  for (std::size_t i = 0; i < parts.size(); i += 3) {
    const double width = parse_number(parts[i + 2]).value_or(0);
    const bool is_position = parts[i] == "pos" || parts[i] == "position" || parts[i] == "positions";
    if (!(width >= 1 && width < 1e6) || (is_position && width != 3)) refuse();
    starts[is_position ? "pos" : parts[i]] = columns.count;
    columns.count += static_cast<std::size_t>(width);
  }
  if (!starts.contains("pos")) refuse();
  columns.position = starts["pos"];
  for (const std::string_view name :
       {"species", "element", "symbols", "z", "numbers", "type", "atom_types"}) {
    if (columns.element || !starts.contains(name)) continue;
    columns.element = starts[name];
    columns.numbered = name != "type" && name != "atom_types";
  }
  return columns;
}

std::optional<Cell> cell_of(const TextLine& comment) {
  const auto lattice = value_in(comment, "lattice");
  if (!lattice) return std::nullopt;
  const auto numbers = TextLine{*lattice}.words();
  if (numbers.size() != 9) comment.refuse("Lattice= must hold nine numbers in quotes");
  Cell cell;
  for (std::size_t i = 0; i < 9; ++i) cell.edges[i / 3][i % 3] = comment.coordinate(numbers[i]);
  const std::string given = value_in(comment, "pbc").value_or("");
  const auto flags = TextLine{given}.words();
  for (std::size_t i = 0; i < 3 && flags.size() == 3; ++i)
    cell.periodic[i] = !flags[i].starts_with('f') && flags[i] != "0";
  return cell;
}

/// The first line is the count.
Structure parse_xyz(std::span<const TextLine> lines, double count, const Shape& shape) {
  const TextLine comment = lines.size() > 1 ? lines[1] : TextLine{};
  const Columns columns = columns_of(comment);
  if (!columns.element && has_table(shape))
    comment.refuse(
        "names no column of species, so the case must give one radius, sigma or epsilon, not a table");
  Structure structure{{}, cell_of(comment)};
  for (const TextLine& line : lines.subspan(std::min<std::size_t>(2, lines.size()))) {
    const auto words = line.words();
    if (words.empty()) continue;
    if (static_cast<double>(structure.atoms.size()) == count)
      line.refuse(fmt::format("follows the {} atoms that the file announces; give one frame", count));
    if (words.size() < columns.count)
      line.refuse(fmt::format("has {} columns, and Properties= lists {}", words.size(), columns.count));
    Atom& atom = structure.atoms.emplace_back();
    for (std::size_t i = 0; i < 3; ++i)
      atom.position[i] =
          line.coordinate(columns.position + i < words.size() ? words[columns.position + i] : "");
    atom.entry = entry_of(words[columns.element.value_or(0)], columns.numbered, shape, line);
  }
  if (static_cast<double>(structure.atoms.size()) < count) {
    throw InputError(fmt::format("is cut short: it announces {} atoms, and has {} after its comment line",
                                 count, structure.atoms.size()));
  }
  return structure;
}

/// PDB counts its columns from 1.
std::string_view pdb_field(const TextLine& line, std::size_t first, std::size_t last) {
  return line.text.substr(std::min(first - 1, line.text.size()), last - first + 1);
}

bool is_pdb_atom(const TextLine& line) {
  return line.text.starts_with("ATOM ") || line.text.starts_with("HETATM");
}

std::optional<Cell> pdb_cell(const TextLine& line) {
  const std::string group = replace_all(lowercase(pdb_field(line, 56, 66)), " ", "");
  if (!group.empty() && group != "p1")
    line.refuse(
        "has a symmetry other than P 1, so the file lists only part of the cell; write the whole cell with a "
        "crystal viewer");
  Vector length{};
  Vector cosine{};
  for (std::size_t i = 0; i < 3; ++i) {
    length[i] = line.coordinate(pdb_field(line, 7 + 9 * i, 15 + 9 * i));
    cosine[i] = std::cos(line.coordinate(pdb_field(line, 34 + 7 * i, 40 + 7 * i)) * kPi / 180);
  }
  // Programs write a cell of 1 or 0 for a molecule that has none.
  if (std::ranges::max(length) <= 1) return std::nullopt;
  const double sine = std::sqrt(1 - cosine[2] * cosine[2]);
  const double lean = (cosine[0] - cosine[1] * cosine[2]) / sine;
  const double height = std::sqrt(std::max(0.0, 1 - cosine[1] * cosine[1] - lean * lean));
  return Cell{{Vector{length[0], 0, 0}, Vector{length[1] * cosine[2], length[1] * sine, 0},
               Vector{length[2] * cosine[1], length[2] * lean, length[2] * height}}};
}

std::string pdb_element(const TextLine& line) {
  std::string element(trim(pdb_field(line, 77, 78)));
  if (!element.empty()) return element;
  // Without that column, it is the start of the atom's name.
  element = pdb_field(line, 13, 14);
  std::erase_if(element, [](unsigned char letter) { return std::isalpha(letter) == 0; });
  return element;
}

Structure parse_pdb(std::span<const TextLine> lines, const Shape& shape) {
  Structure structure;
  bool ended = false;
  for (const TextLine& line : lines) {
    if (line.text.starts_with("CRYST1")) structure.cell = pdb_cell(line);
    ended =
        ended || ((line.text.starts_with("ENDMDL") || trim(line.text) == "END") && !structure.atoms.empty());
    if (!is_pdb_atom(line)) continue;
    if (ended) line.refuse("follows the end of the first model; give one frame");
    if (line.text.size() < 54)
      line.refuse("is cut short: a PDB atom has its coordinates in columns 31 to 54");
    Atom& atom = structure.atoms.emplace_back();
    for (std::size_t i = 0; i < 3; ++i)
      atom.position[i] = line.coordinate(pdb_field(line, 31 + 8 * i, 38 + 8 * i));
    atom.entry = entry_of(pdb_element(line), false, shape, line);
  }
  return structure;
}

/// Empty if it looks like none of them.
std::string_view other_format_of(std::span<const TextLine> lines) {
  const auto has = [&](std::string_view part) {
    return std::ranges::any_of(
        lines, [&](const TextLine& line) { return line.text.find(part) != std::string_view::npos; });
  };
  const auto numbers_in = [&](std::size_t index) {
    const auto words = index < lines.size() ? lines[index].words() : std::vector<std::string_view>();
    return std::ranges::all_of(words, [](auto word) { return parse_number(word).has_value(); }) ? words.size()
                                                                                                : 0;
  };
  if (has("_atom_site") || has("_cell_length_a")) return "a CIF file";
  if (has("ITEM: ATOMS")) return "a LAMMPS dump";
  if (has("xlo xhi")) return "a LAMMPS data file";
  if (has("@<TRIPOS>")) return "a MOL2 file";
  if (has("V2000") || has("V3000")) return "an SDF or MOL file";
  if (numbers_in(1) == 1 && numbers_in(2) == 3 && numbers_in(3) == 3) return "a VASP POSCAR file";
  if (numbers_in(0) == 0 && numbers_in(1) == 1 && lines.size() > 2 && lines[2].text.size() >= 44)
    return "a GROMACS GRO file";
  return "";
}

}  // namespace

Structure parse_atoms(const std::string& bytes, const Shape& shape) {
  for (const auto& [magic, tool] : {std::pair{"BZh", "bzip2"},
                                    {"\xfd\x37zXZ", "xz"},
                                    {"PK\x03\x04", "zip"},
                                    {"\x28\xb5\x2f\xfd", "zstd"}}) {
    if (bytes.starts_with(magic)) throw InputError(fmt::format("is packed with {}; unpack it first", tool));
  }
  const std::string text = decode_text(bytes);
  const std::vector<TextLine> all = lines_of(text);
  std::span<const TextLine> lines = all;
  while (lines.size() > 1 && trim(lines[0].text).empty()) lines = lines.subspan(1);
  const double count = parse_number(trim(lines[0].text)).value_or(0);
  const std::string_view format = count >= 1 && &lines[0] == &all[0] ? "" : other_format_of(all);
  if (!format.empty()) {
    throw InputError(fmt::format(
        "looks like {}, and atoms are read only from XYZ and PDB files. Convert it, for example with ASE: "
        "ase convert {} atoms.xyz",
        format, shape.source.file.filename().string()));
  }
  if (count >= 1 && count == std::floor(count)) return parse_xyz(lines, count, shape);
  if (std::ranges::any_of(lines, is_pdb_atom)) return parse_pdb(lines, shape);
  lines[0].refuse("must be the number of atoms, as in an XYZ file. Only XYZ and PDB files are read");
}

}  // namespace enskog
