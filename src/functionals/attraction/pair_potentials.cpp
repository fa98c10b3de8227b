#include "functionals/attraction/pair_potentials.hpp"

#include <algorithm>

#include "case/quadrature.hpp"
#include "kernels/core/lennard_jones.hpp"
#include "kernels/core/weights.hpp"

namespace enskog {

double barker_henderson_diameter(const PairTail& pair) {
  return pair.sigma *
         integrate([&](double x) { return 1 - exp(-pair.epsilon * lennard_jones(1 / (x * x))); }, 0, 1, 400);
}

double attraction_range(const Attraction& attraction) {
  double range = 0;
  for (const PairTail& pair : attraction.pairs) range = std::max(range, attraction.cutoff * pair.sigma);
  return range;
}

// Every tail keeps its deepest value inside the core, as Weeks, Chandler and Andersen split the potential.
double tail_transform(const Attraction& attraction, const PairTail& pair, double k) {
  const bool well = attraction.kind == Attraction::Kind::kSquareWell;
  const bool yukawa = attraction.kind == Attraction::Kind::kYukawa;
  const double core = well ? attraction.cutoff : yukawa ? 1 : kLennardJonesMinimum;
  const double wave = k * pair.sigma;
  const auto tail = [&](double x) {
    return yukawa ? -exp(attraction.screening * (1 - x)) / x : lennard_jones(1 / (x * x));
  };
  const auto shell = [&](double x) { return 4 * kPi * x * x * tail(x) * surface_weight(wave, x); };
  const auto ball = [&](double x) { return 4 * kPi / 3 * std::pow(x, 3) * ball_weight(wave, x); };
  const int panels = static_cast<int>((attraction.cutoff - core) * (16 + std::min(wave, 400.0) / 2)) + 1;
  const double shift = attraction.shifted ? tail(attraction.cutoff) * ball(attraction.cutoff) : 0;
  return pair.epsilon * std::pow(pair.sigma, 3) *
         (integrate(shell, core, attraction.cutoff, panels) - ball(core) - shift);
}

}  // namespace enskog
