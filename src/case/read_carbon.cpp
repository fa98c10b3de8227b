// The tables `nanotube` and `graphene`, which stand in place of a file of atoms.
#include <fmt/format.h>

#include <numeric>

#include "case/readers.hpp"
#include "kernels/core/portable.hpp"

namespace enskog {
namespace {

constexpr std::int64_t kLargestIndex = 100;

const char* key_of(const Carbon& carbon) { return carbon.is_tube ? "nanotube" : "graphene"; }

Section table_of(Section& section, const Carbon& carbon) {
  return section.child(key_of(carbon),
                       carbon.is_tube
                           ? Words{"n", "m", "axis", "center", "bond", "length", "sealed", "symmetric"}
                           : Words{"axis", "center", "bond", "sheets", "spacing", "hole_radius"});
}

void read_tube(Section& table, Carbon& tube) {
  const auto index = [&](std::string_view key) {
    const std::int64_t value = table.count(key);
    if (value > kLargestIndex) table.refuse(key, fmt::format("must be at most {}", kLargestIndex));
    return static_cast<int>(value);
  };
  tube.n = index("n");
  tube.m = index("m");
  if (tube.n + tube.m < 3) table.refuse("n", "is too small for a tube: n + m must be 3 at least");
  if (table.has("length"))
    tube.length = table.quantity("length", dimension::kLength, Range::kPositiveOrInfinite);
  tube.sealed = table.flag("sealed", true);
  // An absent key stays out of the resolved case, which older checkpoints are compared with.
  tube.symmetric = table.has("symmetric") && table.flag("symmetric", false);
}

void read_sheets(Section& table, Carbon& graphene) {
  const std::int64_t sheets = table.count("sheets", 1);
  if (sheets < 1 || sheets > kLargestIndex)
    table.refuse("sheets", fmt::format("must be from 1 to {}", kLargestIndex));
  graphene.sheets = static_cast<int>(sheets);
  // Graphite's layers are 0.335 nm apart, and its bonds 0.142 nm long.
  graphene.spacing = table.has("spacing") ? table.quantity("spacing", dimension::kLength, Range::kPositive)
                                          : graphene.bond * 0.335 / 0.142;
  graphene.hole_radius = table.quantity("hole_radius", dimension::kLength, Range::kNotNegative, 0);
}

/// A length that is no multiple of the lattice's period leaves the choice between a seam and a strain.
void check_strain(const Section& section, const Carbon& carbon, int axis, Problem& problem) {
  constexpr double kNoticeable = 0.002, kLargest = 0.15;
  const double period = carbon.periods()[axis];
  const double length = problem.axes[axis].length();
  const double strain = std::abs(length / (period * std::max(1.0, std::round(length / period))) - 1);
  if (period == 0 || !problem.axes[axis].periodic || strain <= kNoticeable) return;
  const std::string text = fmt::format(
      "its lattice repeats after {:.4g} along {}, and is strained by {:.2g}% to fit the domain; give "
      "\"cell\" as that length, with domain.repeats",
      problem.units.to_case(period, dimension::kLength), kAxisNames[axis], 100 * strain);
  // The sheets at a tube's ends only close the way around it.
  if (strain > kLargest && !(carbon.is_tube && axis != carbon.axis)) section.refuse(key_of(carbon), text);
  problem.warnings.push_back(section.origin(key_of(carbon)) + ": " + text);
}

void require_inside(const Section& section, const Carbon& carbon, const Problem& problem) {
  for (int i = 0; i < 3; ++i) {
    const double along = carbon.is_tube ? carbon.length : (carbon.sheets - 1) * carbon.spacing;
    const double extent =
        i == carbon.axis ? along : 2 * (carbon.is_tube ? carbon.radius() : carbon.hole_radius);
    if (extent < problem.axes[i].length() || (std::isinf(extent) && problem.axes[i].periodic)) continue;
    section.refuse(
        key_of(carbon),
        fmt::format(
            "is {:.4g} long along {}, and must be shorter than the domain, or endless along a periodic axis",
            problem.units.to_case(extent, dimension::kLength), kAxisNames[i]));
  }
}

}  // namespace

double Carbon::radius() const { return bond * std::sqrt(3.0 * (n * n + n * m + m * m)) / (2 * kPi); }

Vector Carbon::periods() const {
  Vector lengths{};
  if (!is_tube || (sealed && std::isfinite(length))) {
    lengths[axis == 0 ? 1 : 0] = std::sqrt(3.0) * bond;
    lengths[axis == 2 ? 1 : 2] = 3 * bond;
  } else if (std::isinf(length)) {
    lengths[axis] = std::sqrt(3.0) * 2 * kPi * radius() / std::gcd(2 * n + m, 2 * m + n);
  }
  return lengths;
}

void read_atoms_source(Section& section, Shape& shape, const Problem& problem) {
  shape.kind = Shape::Kind::kAtoms;
  if (!section.has("nanotube") && !section.has("graphene")) return read_placement(section, shape, problem);
  Carbon& carbon = shape.carbon.emplace();
  carbon.is_tube = section.first_of("nanotube", "graphene");
  section.forbid({"file", "scale", "origin"},
                 fmt::format("cannot go with {}, which builds the atoms", key_of(carbon)));
  shape.source.origin = section.origin(key_of(carbon));
  Section table = table_of(section, carbon);
  if (problem.units.is_physical()) table.assume(toml::table{{"bond", "0.142 nm"}}, "");
  if (!table.has("bond"))
    table.refuse("bond", "is required: the distance between two carbon atoms, in the case's unit");
  carbon.bond = table.quantity("bond", dimension::kLength, Range::kPositive);
  carbon.axis = table.has("axis") ? table.axis("axis") : 0;
  if (carbon.is_tube) return read_tube(table, carbon);
  read_sheets(table, carbon);
}

void place_carbon(Section& section, Shape& shape, Problem& problem) {
  Carbon& carbon = shape.carbon.value();
  if (std::ranges::any_of(problem.axes, &Axis::infinite))
    section.refuse(key_of(carbon), "varies along all three axes, so domain.size needs three finite lengths");
  Section table = table_of(section, carbon);
  for (int i = 0; i < 3; ++i) carbon.center[i] = problem.axes[i].length() / 2;
  if (table.has("center")) carbon.center = table.vector("center", dimension::kLength);
  require_inside(section, carbon, problem);
  for (int i = 0; i < 3; ++i) check_strain(section, carbon, i, problem);
  if (!carbon.sealed) return;
  Solid& seal = problem.solids.emplace_back();
  seal.surface.origin = shape.source.origin;
  seal.shape.kind = Shape::Kind::kCylinder;
  seal.shape.is_bore = true;
  seal.shape.center = carbon.center;
  seal.shape.axis[carbon.axis] = 1;
  seal.shape.radius = carbon.radius();
  seal.shape.length = carbon.length;
}

}  // namespace enskog
