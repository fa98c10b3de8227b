#include "levels.hpp"

#include "bulk.hpp"

namespace enskog {

Levels::Levels(const Problem& problem, const Survey& survey) : problem_(problem), survey_(survey) { reset(); }

void Levels::reset() {
  const std::vector<double> density = problem_.densities();
  levels_ = bulk_excess_mu(problem_, density);
  for (int a = 0; a < problem_.species_count(); ++a) levels_[a] += std::log(density[a]);
}

void Levels::update(const std::vector<double>& numbers) {
  const int count = problem_.species_count();
  if (!problem_.reservoir) {
    for (int a = 0; a < count; ++a) levels_[a] += std::log(survey_.species[a].number / numbers[a]);
    return;
  }
  if (!problem_.has_charges()) return;
  const auto net_charge = [&](double voltage) {
    double net = survey_.fixed_charge;
    for (int a = 0; a < count; ++a) {
      const double valence = problem_.species[a].valence;
      net += valence * numbers[a] * std::exp(-valence * voltage);
    }
    return net;
  };
  double low = -60;
  double high = 60;
  for (int halving = 0; halving < 64; ++halving)
    (net_charge((low + high) / 2) > 0 ? low : high) = (low + high) / 2;
  for (int a = 0; a < count; ++a) levels_[a] -= problem_.species[a].valence * low;
}

// Too long a screening length overshoots where the ions crowd, and then the iteration fails; too short a one
// only helps less. So this takes the density at the most charged wall, by the contact theorem, with a margin.
double Levels::screening() const {
  constexpr double kMargin = 3;
  double strength = 0;
  double largest_valence = 0;
  for (int a = 0; a < problem_.species_count(); ++a) {
    const OpenSpace& space = survey_.species[a];
    const double valence = problem_.species[a].valence;
    const double counter_charge = problem_.reservoir ? std::max(0.0, -valence * survey_.fixed_charge) : 0;
    strength += (valence * valence * space.number + counter_charge) / space.nodes;
    largest_valence = std::max(largest_valence, std::abs(valence));
  }
  double charge_density = 0;
  for (const Surface& surface : problem_.surfaces()) {
    // A total charge may sit on a surface of any size, down to a single cell's.
    charge_density =
        std::max({charge_density, std::abs(surface.charge_density), std::abs(surface.total_charge)});
  }
  const double at_wall = 2 * kPi * problem_.bjerrum_length * std::pow(largest_valence * charge_density, 2);
  return 4 * kPi * problem_.bjerrum_length * (kMargin * strength + at_wall);
}

}  // namespace enskog
