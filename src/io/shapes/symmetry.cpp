#include "io/shapes/symmetry.hpp"

#include <fmt/format.h>

#include <gemmi/symmetry.hpp>
#include <map>
#include <utility>

#include "case/limits.hpp"
#include "case/text.hpp"
#include "enskog/errors.hpp"
#include "geometry/supercell.hpp"

namespace enskog {
namespace {

Operations spelled(const gemmi::GroupOps& group) {
  Operations operations;
  for (const gemmi::Op& operation : group) operations.push_back(operation.triplet());
  return operations;
}

/// gemmi takes a shift only as a fraction, and some programs write 0.5 or 0.3333.
std::string with_fractions(std::string_view text) {
  std::string result;
  while (!text.empty()) {
    if (std::isdigit(static_cast<unsigned char>(text[0])) == 0 && text[0] != '.') {
      result += text[0];
      text.remove_prefix(1);
      continue;
    }
    const double value = take_number(text).value_or(NAN);
    const double parts = std::round(value * gemmi::Op::DEN);
    if (!(value < 100 && std::abs(parts / gemmi::Op::DEN - value) < 0.004))
      throw std::runtime_error("no fraction");
    result += value == std::floor(value) ? fmt::format("{:.0f}", value)
                                         : fmt::format("{:.0f}/{}", parts, gemmi::Op::DEN);
  }
  return result;
}

gemmi::Op operation_of(const std::string& text) {
  constexpr std::size_t kLongest = 80;
  try {
    if (text.size() > kLongest) throw std::runtime_error("too long");
    return gemmi::parse_triplet(with_fractions(text));
  } catch (const std::runtime_error&) {
    throw InputError(fmt::format("has the symmetry operation \"{}\", which must be like \"-y, x-y, z+1/3\"",
                                 text.substr(0, kLongest)));
  }
}

/// The places in a cell that are taken. They are sorted along its first edge, since a large cell has many.
class TakenPlaces {
 public:
  explicit TakenPlaces(const Cell& cell) : cell_(cell) {}

  /// False if an earlier one is there.
  bool take(const Vector& shares) {
    // In the angstroms of all formats that have a symmetry; no two atoms are this near.
    constexpr double kSame = 0.1;
    const double margin = std::min(0.5, 4 * kSame / norm(cell_.edges[0]));
    for (const int image : {-1, 0, 1}) {
      const auto end = places_.upper_bound(shares[0] + image + margin);
      for (auto other = places_.lower_bound(shares[0] + image - margin); other != end; ++other) {
        Vector apart{};
        for (int i = 0; i < 3; ++i)
          apart[i] = shares[i] - other->second[i] - std::round(shares[i] - other->second[i]);
        if (norm(cartesian(cell_, apart)) < kSame) return false;
      }
    }
    places_.emplace(shares[0], shares);
    return true;
  }

 private:
  const Cell& cell_;
  std::multimap<double, Vector> places_;
};

}  // namespace

Operations operations_of_hall(const std::string& symbol) {
  for (const gemmi::SpaceGroup& group : gemmi::spacegroup_tables::main) {
    if (lowercase(trim(symbol)) == lowercase(group.hall)) return spelled(group.operations());
  }
  return {};
}

Operations operations_of_group(const std::string& name, const Vector& angles,
                               std::vector<std::string>& warnings) {
  // The Inorganic Crystal Structure Database marks the two origins by a last S or Z.
  std::string spelling = replace_all(std::string(trim(name)), "_", "");
  if (spelling.ends_with(" S") || spelling.ends_with(" Z"))
    spelling = spelling.substr(0, spelling.size() - 2) + (spelling.back() == 'S' ? ":1" : ":2");
  const gemmi::SpaceGroup* group = gemmi::find_spacegroup_by_name(spelling + "  ", angles[0], angles[2]);
  if (const auto number = parse_number(spelling))
    group = gemmi::find_spacegroup_by_number(static_cast<int>(*number >= 1 && *number <= 230 ? *number : -1));
  if (group == nullptr)
    throw InputError(fmt::format("has the space group \"{}\", which is not known", name.substr(0, 40)));
  if (group->ext == '1' && spelling.find(':') == std::string::npos) {
    warnings.push_back(fmt::format(
        "the space group {} has two choices of origin, and the file names none, so the first is taken; "
        "for the second, add \":2\" to its name",
        group->hm));
  }
  return spelled(group->operations());
}

void expand(const Operations& operations, Structure& structure) {
  const Cell& cell = structure.cell.value();
  if (static_cast<double>(operations.size() * structure.atoms.size()) > limit::kAtoms)
    throw InputError(fmt::format("has more atoms by its symmetry than the limit of {:g}", limit::kAtoms));
  std::vector<gemmi::Op> parsed(operations.size());
  std::ranges::transform(operations, parsed.begin(), operation_of);
  TakenPlaces taken(cell);
  for (const Atom& listed : std::exchange(structure.atoms, {})) {
    for (const gemmi::Op& operation : parsed) {
      Vector shares = operation.apply_to_xyz(fractional(cell, listed.position));
      for (double& share : shares) share -= std::floor(share + 1e-9);
      if (taken.take(shares)) structure.atoms.emplace_back(listed).position = cartesian(cell, shares);
    }
  }
}

}  // namespace enskog
