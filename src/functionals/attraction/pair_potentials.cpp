#include "functionals/attraction/pair_potentials.hpp"

#include <algorithm>
#include <array>

#include "kernels/core/weights.hpp"

namespace enskog {
namespace {

/// `x` is r / sigma, and the result is in units of epsilon.
double lennard_jones(double x) {
  const double sixth = 1 / (x * x * x * x * x * x);
  return 4 * sixth * (sixth - 1);
}

}  // namespace

double integrate(const std::function<double(double)>& function, double from, double to, int panels) {
  constexpr std::array<std::pair<double, double>, 2> kRule{
      {{0.3399810435848563, 0.6521451548625461}, {0.8611363115940526, 0.3478548451374538}}};
  const double half = (to - from) / (2 * panels);
  double sum = 0;
  for (int panel = 0; panel < panels; ++panel) {
    const double middle = from + (2 * panel + 1) * half;
    for (const auto& [point, weight] : kRule) {
      sum += weight * (function(middle - point * half) + function(middle + point * half));
    }
  }
  return sum * half;
}

double barker_henderson_diameter(const PairTail& pair) {
  return pair.sigma *
         integrate([&](double x) { return 1 - exp(-pair.epsilon * lennard_jones(x)); }, 0, 1, 400);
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
  const auto shell = [&](double x) {
    const double tail = yukawa ? -exp(attraction.screening * (1 - x)) / x : lennard_jones(x);
    return 4 * kPi * x * x * tail * surface_weight(wave, x);
  };
  const int panels = static_cast<int>((attraction.cutoff - core) * (16 + std::min(wave, 400.0) / 2)) + 1;
  const double inside = -4 * kPi / 3 * std::pow(core, 3) * ball_weight(wave, core);
  return pair.epsilon * std::pow(pair.sigma, 3) *
         (inside + integrate(shell, core, attraction.cutoff, panels));
}

}  // namespace enskog
