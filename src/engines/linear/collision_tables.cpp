#include "engines/linear/collision_tables.hpp"

#include <map>
#include <mutex>

namespace enskog::linear {
namespace {

/// Among moments_up_to.
constexpr int place_in_list(const Powers& powers) {
  const int degree = powers[0] + powers[1] + powers[2];
  return degree * (degree + 1) * (degree + 2) / 6 + powers[0] * (2 * degree + 3 - powers[0]) / 2 + powers[1];
}

Matrix square(std::size_t size) { return Matrix(size, std::vector<double>(size)); }

/// [source][degree of the row][degree of the column], for the velocities along the line of centers.
///
/// In units of their thermal speeds, the sphere has p w + q x and its partner -q w + p x. Here w is the
/// relative velocity, which a collision reverses, and x that of the center of mass.
std::array<Matrix, 2> collisions_along_line(int order, double mass, double partner_mass) {
  const double p = std::sqrt(partner_mass / (mass + partner_mass));
  const double q = std::sqrt(mass / (mass + partner_mass));
  const std::array<std::array<double, 2>, 2> shares{{{p, q}, {-q, p}}};
  const Quadrature whole = gaussian_rule(order + 2);
  // The part of each polynomial that is even (1) or odd (-1) in w.
  const auto part = [&](int parity, const std::array<double, 2>& share, double w, double x) {
    std::vector<double> values = hermite(order, share[0] * w + share[1] * x);
    const std::vector<double> reversed = hermite(order, -share[0] * w + share[1] * x);
    for (int m = 0; m <= order; ++m) values[m] = (values[m] + parity * reversed[m]) / 2;
    return values;
  };

  std::array<Matrix, 2> result{square(order + 1), square(order + 1)};
  const auto add = [&](int parity, double w, double weight) {
    for (const QuadraturePoint& center : whole) {
      const std::vector<double> row = part(parity, shares[0], w, center.x);
      for (int source = 0; source < 2; ++source) {
        const std::vector<double> column = part(-1, shares[source], w, center.x);
        for (int m = 0; m <= order; ++m) {
          for (int n = 0; n <= order; ++n)
            result[source][m][n] += weight * center.weight * row[m] * column[n] / (std::sqrt(mass) * p);
        }
      }
    }
  };
  for (const auto& [w, weight] : flux_rule(order + 1)) add(-1, w, weight);
  for (const auto& [w, weight] : whole) add(1, w, -weight * w);
  // This part makes up the mean force, which the change of the chemical potential has taken out of the
  // equation.
  for (int m = 0; m < order; ++m) result[CollisionTables::kOwn][m][m + 1] += std::sqrt((m + 1) / mass);
  return result;
}

/// turn[p][i] is the share of the moment i in the moment p of the turned velocity. Hermite polynomials turn
/// as the monomials x^a y^b z^c / sqrt(a! b! c!) do.
Matrix turned_moments(const std::vector<Powers>& moments, const std::array<Vector, 3>& frame) {
  Matrix turn = square(moments.size());
  turn[0][0] = 1;
  for (std::size_t p = 1; p < moments.size(); ++p) {
    const int axis = moments[p][0] > 0 ? 0 : moments[p][1] > 0 ? 1 : 2;
    const std::vector<double>& lower =
        turn[place_in_list(with_power(moments[p], axis, moments[p][axis] - 1))];
    for (std::size_t i = 0; i < moments.size(); ++i) {
      for (int along = 0; along < 3 && lower[i] != 0; ++along) {
        const int power = moments[i][along] + 1;
        turn[p][place_in_list(with_power(moments[i], along, power))] +=
            lower[i] * frame[axis][along] * std::sqrt(double(power) / moments[p][axis]);
      }
    }
  }
  return turn;
}

}  // namespace

/// What turning the line of centers to all directions makes of a pair of moments. No mass enters it.
class CollisionTables::Overlaps {
 public:
  static const Overlaps& of(int order) {
    static std::mutex guard;
    static std::map<int, Overlaps> known;
    const std::lock_guard lock(guard);
    return known.try_emplace(order, order).first->second;
  }

  explicit Overlaps(int order);

  /// Of the two moments' parts that have this degree across the line, weighted by a harmonic.
  [[nodiscard]] double at(int harmonic, int across, const Powers& row, const Powers& column) const {
    const int i = place_in_list(row);
    const int j = place_in_list(column);
    return tables_[harmonic][across][std::max(i, j)][std::min(i, j)];
  }

 private:
  void add_direction(const std::array<Vector, 3>& frame, double weight);

  std::vector<Powers> moments_;
  std::vector<std::vector<Matrix>> tables_;  ///< They are symmetric, and only the lower half is filled.
};

CollisionTables::Overlaps::Overlaps(int order)
    : moments_(moments_up_to(order)), tables_(kHarmonics, std::vector(kFarDegree + 1, square(kMostFar + 1))) {
  tables_[0].assign(order + 1, square(moments_.size()));
  // These directions integrate a polynomial of this degree over the sphere exactly.
  const int degree = std::max(2 * order, 2 * kFarDegree + kTopHarmonic);
  for (const auto& [z, weight] : legendre_rule(degree / 2 + 1)) {
    for (int step = 0; step <= degree; ++step) {
      const double radius = std::sqrt(1 - z * z);
      const double x = std::cos(2 * kPi * step / (degree + 1));
      const double y = std::sin(2 * kPi * step / (degree + 1));
      add_direction({{{z * x, z * y, -radius}, {-y, x, 0}, {radius * x, radius * y, z}}},
                    2 * kPi * weight / (degree + 1));
    }
  }
}

void CollisionTables::Overlaps::add_direction(const std::array<Vector, 3>& frame, double weight) {
  const Matrix turn = turned_moments(moments_, frame);
  const auto harmonics = solid_harmonics<double>(frame[2][0], frame[2][1], frame[2][2]);
  for (std::size_t i = 1; i < moments_.size(); ++i) {
    for (std::size_t j = 1; j <= i; ++j) {
      const bool far = is_far(moments_[i]) && is_far(moments_[j]);
      if (!far && (parity_of(moments_[i]) != parity_of(moments_[j]) || !is_near(moments_[i], moments_[j])))
        continue;
      const int row = degree_of(moments_[i]);
      const int column = degree_of(moments_[j]);
      for (int across = 0; across <= std::min(row, column); ++across) {
        double overlap = 0;
        for (int x = 0; x <= across; ++x)
          overlap += turn[place_in_list({x, across - x, row - across})][i] *
                     turn[place_in_list({x, across - x, column - across})][j];
        for (int h = 0; h < (far ? kHarmonics : 1); ++h)
          tables_[h][across][i][j] += weight * harmonics[h] * overlap;
      }
    }
  }
}

const CollisionTables& CollisionTables::of(int order, double mass, double partner_mass) {
  static std::mutex guard;
  static std::map<std::tuple<int, double, double>, CollisionTables> known;
  const std::lock_guard lock(guard);
  return known.try_emplace({order, mass, partner_mass}, order, mass, partner_mass).first->second;
}

CollisionTables::CollisionTables(int order, double mass, double partner_mass)
    : overlaps_(Overlaps::of(order)), along_line_(collisions_along_line(order, mass, partner_mass)) {}

double CollisionTables::alignment(int harmonic, const Powers& row, const Powers& column) const {
  return overlaps_.at(harmonic, 0, row, column);
}

double CollisionTables::entry(Source source, int harmonic, const Powers& row, const Powers& column) const {
  if (harmonic > 0 && !(is_far(row) && is_far(column))) return 0;
  // The degrees across the line pass through a collision unchanged. Of the partner's, only 0 leaves a trace.
  const int most = source == kOwn ? std::min(degree_of(row), degree_of(column)) : 0;
  double value = 0;
  for (int across = 0; across <= most; ++across) {
    value += overlaps_.at(harmonic, across, row, column) *
             along_line_[source][degree_of(row) - across][degree_of(column) - across];
  }
  // What symmetry makes zero comes out as rounding.
  return std::abs(value) > 1e-11 ? value : 0;
}

}  // namespace enskog::linear
