#include "geometry/carbon.hpp"

#include <fmt/format.h>

#include <numeric>

#include "case/limits.hpp"
#include "enskog/errors.hpp"

namespace enskog {
namespace {

class CarbonBuilder {
 public:
  CarbonBuilder(const Problem& problem, const Carbon& carbon, int entry)
      : problem_(problem),
        carbon_(carbon),
        entry_(entry),
        first_(carbon.axis == 0 ? 1 : 0),
        second_(carbon.axis == 2 ? 1 : 2) {}

  Structure structure;

  /// The center lies in the middle of a hexagon, or under an atom if the sheet is `staggered`.
  void add_sheet(double height, double hole_radius, bool staggered) {
    // Of the four atoms in a rectangular cell: across it in halves, and along it in sixths.
    constexpr std::array<std::array<double, 2>, 4> kSites{{{0, 2}, {0, 4}, {1, 1}, {1, 5}}};
    Carbon sheet = carbon_;
    sheet.is_tube = false;
    const double columns = cells_along(first_, sheet.periods()[first_]);
    const double rows = cells_along(second_, sheet.periods()[second_]);
    make_room(4 * columns * rows);
    for (int row = 0; row < rows; ++row) {
      for (int column = 0; column < columns; ++column) {
        for (const auto& [halves, sixths] : kSites) {
          const double u =
              problem_.axes[first_].length() * std::remainder((column + halves / 2) / columns, 1);
          const double v = problem_.axes[second_].length() *
                           std::remainder((row + (sixths + (staggered ? 2 : 0)) / 6) / rows, 1);
          if (std::hypot(u, v) >= hole_radius) add(height, u, v);
        }
      }
    }
  }

  void add_tube() {
    Carbon endless = carbon_;
    endless.length = INFINITY;
    double period = endless.periods()[carbon_.axis];
    const bool is_endless = std::isinf(carbon_.length);
    const double length = is_endless ? problem_.axes[carbon_.axis].length() : carbon_.length;
    const double cells = is_endless ? cells_along(carbon_.axis, period) : std::floor(length / period) + 1;
    if (is_endless) period = length / cells;
    const auto sites = tube_sites();
    make_room(cells * static_cast<double>(sites.size()));
    const double start = carbon_.symmetric && !is_endless ? 0 : -length / 2;
    const int first = start == 0 ? -static_cast<int>(cells) : 0;
    for (int cell = first; cell < cells; ++cell) {
      for (const auto& [around, along] : sites) {
        const double angle = 2 * kPi * around;
        const double height = start + (cell + along) * period;
        if (std::abs(height) <= length / 2)
          add(height, carbon_.radius() * std::cos(angle), carbon_.radius() * std::sin(angle));
      }
    }
  }

 private:
  [[nodiscard]] double cells_along(int axis, double period) const {
    return std::max(1.0, std::round(problem_.axes[axis].length() / period));
  }

  /// The atoms of one period, as shares of the circumference and of the period. Counted in thirds of
  /// graphene's two lattice vectors, they are whole numbers, so none is lost or doubled on the seam.
  [[nodiscard]] std::vector<std::array<double, 2>> tube_sites() const {
    const int n = carbon_.n;
    const int m = carbon_.m;
    const int whole = 6 * (n * n + n * m + m * m);
    const int divisor = std::gcd(2 * n + m, 2 * m + n);
    const int reach = 9 * (n + m);
    std::vector<std::array<double, 2>> sites;
    // Of the three points on the long diagonal of a cell, two are atoms and one is a hexagon's center.
    for (const int basis : {carbon_.symmetric ? 2 : 0, 1}) {
      for (int i = basis - reach; i < reach; i += 3) {
        for (int j = basis - reach; j < reach; j += 3) {
          const int around = i * (2 * n + m) + j * (2 * m + n);
          const int along = (i * m - j * n) * divisor;
          if (around >= 0 && around < whole && along >= 0 && along < whole)
            sites.push_back({double(around) / whole, double(along) / whole});
        }
      }
    }
    return sites;
  }

  void make_room(double more) const {
    if (more + static_cast<double>(structure.atoms.size()) > limit::kAtoms)
      throw InputError(fmt::format("has more atoms than the limit of {:g}; check bond", limit::kAtoms));
  }

  void add(double height, double u, double v) {
    constexpr double kWeight = 12.011;
    Vector position = carbon_.center;
    position[carbon_.axis] += height;
    position[first_] += u;
    position[second_] += v;
    structure.atoms.push_back({position, entry_, kWeight, {'C'}});
  }

  const Problem& problem_;
  const Carbon& carbon_;
  int entry_;
  int first_, second_;  ///< The axes across.
};

}  // namespace

Structure build_carbon(const Problem& problem, const Shape& shape) {
  const Carbon& carbon = shape.carbon.value();
  const int entry = shape.radii[0].first.empty() ? 0 : entry_of(shape.radii, "C");
  if (entry < 0) throw InputError("is made of carbon, and the case's table by element lacks C");
  CarbonBuilder builder(problem, carbon, entry);
  if (!carbon.is_tube) {
    for (int i = 0; i < carbon.sheets; ++i)
      builder.add_sheet((i - (carbon.sheets - 1) / 2.0) * carbon.spacing, carbon.hole_radius, i % 2 == 1);
    return std::move(builder.structure);
  }
  builder.add_tube();
  if (carbon.sealed && std::isfinite(carbon.length)) {
    for (const double side : {-0.5, 0.5})
      builder.add_sheet(side * carbon.length, carbon.radius() + carbon.bond, false);
  }
  return std::move(builder.structure);
}

}  // namespace enskog
