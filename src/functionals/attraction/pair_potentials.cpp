#include "functionals/attraction/pair_potentials.hpp"

#include <algorithm>
#include <cmath>

#include "case/quadrature.hpp"
#include "kernels/core/lennard_jones.hpp"
#include "kernels/core/weights.hpp"

namespace enskog {

namespace {

/// Barker and Henderson's integral, of the potential plus `lift` out to `end`, in units of epsilon and sigma.
double excluded_distance(const PairTail& pair, double lift, double end) {
  return pair.sigma *
         integrate([&](double x) { return 1 - exp(-pair.epsilon * (lennard_jones(1 / (x * x)) + lift)); }, 0,
                   end, 400);
}

/// A point of the radial integral. Its phase, k radius, turns from one k to the next, since a sine for each
/// would take longer than a crystal's equilibrium.
struct RadialPoint {
  double radius, weight;
  double cosine, sine;
  double turn_cosine, turn_sine;
};

/// The sum of weight sin(k radius) / k.
double sum_and_turn(std::vector<RadialPoint>& points, double k) {
  double sum = 0;
  for (RadialPoint& point : points) {
    const double sine = point.sine;
    sum += point.weight * (k > 0 ? sine : point.radius);
    point.sine = sine * point.turn_cosine + point.cosine * point.turn_sine;
    point.cosine = point.cosine * point.turn_cosine - sine * point.turn_sine;
  }
  return k > 0 ? sum / k : sum;
}

}  // namespace

double barker_henderson_diameter(const PairTail& pair) { return excluded_distance(pair, 0, 1); }

double liquid_core_diameter(const PairTail& pair) {
  // Empirical: it was chosen on the structure factors of bulk fluids.
  constexpr double kRepulsiveShare = 0.6;
  return (1 - kRepulsiveShare) * barker_henderson_diameter(pair) +
         kRepulsiveShare * excluded_distance(pair, 1, kLennardJonesMinimum);
}

double attraction_range(const Attraction& attraction) {
  double range = 0;
  for (const PairTail& pair : attraction.pairs)
    range = std::max(range, attraction.cutoff.in_sigmas(pair.sigma) * pair.sigma);
  return range;
}

std::vector<double> tail_transforms(const Attraction& attraction, const PairTail& pair, double first,
                                    double spacing, int count) {
  const bool well = attraction.kind == Attraction::Kind::kSquareWell;
  const bool yukawa = attraction.kind == Attraction::Kind::kYukawa;
  const double cutoff = attraction.cutoff.in_sigmas(pair.sigma);
  // Every tail keeps its deepest value inside the core, as Weeks, Chandler and Andersen split the potential.
  const double core = well ? cutoff : yukawa ? 1 : kLennardJonesMinimum;
  const auto tail = [&](double x) {
    return yukawa ? -exp(attraction.screening * (1 - x)) / x : lennard_jones(1 / (x * x));
  };
  const auto wave_of = [&](int i) { return (first + i * spacing) * pair.sigma; };
  const auto panels_for = [&](int i) {
    return static_cast<int>((cutoff - core) * (16 + std::min(wave_of(i), 400.0) / 2)) + 1;
  };
  std::vector<double> transforms;
  std::vector<RadialPoint> points;
  for (int i = 0; i < count; ++i) {
    const double wave = wave_of(i);
    if (i == 0 || panels_for(i) != panels_for(i - 1)) {
      points.clear();
      for_gauss_points(core, cutoff, panels_for(i), [&](double x, double weight) {
        const double turn = spacing * pair.sigma * x;
        points.push_back({x, 4 * kPi * x * weight * tail(x), std::cos(wave * x), std::sin(wave * x),
                          std::cos(turn), std::sin(turn)});
      });
    }
    const auto ball = [&](double x) { return 4 * kPi / 3 * std::pow(x, 3) * ball_weight(wave, x); };
    const double shift = attraction.shifted ? tail(cutoff) * ball(cutoff) : 0;
    transforms.push_back(pair.epsilon * std::pow(pair.sigma, 3) *
                         (sum_and_turn(points, wave) - ball(core) - shift));
  }
  return transforms;
}

}  // namespace enskog
