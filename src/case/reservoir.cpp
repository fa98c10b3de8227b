#include "case/reservoir.hpp"

#include <fmt/format.h>

#include "case/quadrature.hpp"
#include "kernels/core/portable.hpp"

namespace enskog {
namespace {

/// Beyond it, no model here describes a fluid.
constexpr double kDensestPacking = 0.6;

/// A uniform fluid of fixed mole fractions, against its total density. Energies are in kT.
class Isotherm {
 public:
  Isotherm(const Problem& problem, ExcessMu excess_mu, std::vector<double> fractions)
      : problem_(problem), excess_mu_(excess_mu), fractions_(std::move(fractions)) {
    for (const double fraction : fractions_) total_ += fraction;
  }

  [[nodiscard]] std::vector<double> densities(double n) const {
    std::vector<double> all = fractions_;
    for (double& one : all) one *= n / total_;
    return all;
  }

  /// Of a particle, up to a constant.
  [[nodiscard]] double gibbs_energy(double n) const { return std::log(n) + mean_excess_mu(n); }

  /// By Gibbs and Duhem's relation. The square takes out the root with which ions start.
  [[nodiscard]] double pressure(double n) const {
    const double free_energy =
        integrate([&](double s) { return 2 * s * mean_excess_mu(n * s * s); }, 0, 1, 32);
    return n * (1 + mean_excess_mu(n) - free_energy);
  }

 private:
  [[nodiscard]] double mean_excess_mu(double n) const {
    const std::vector<double> mu = excess_mu_(problem_, densities(n));
    double sum = 0;
    for (std::size_t a = 0; a < mu.size(); ++a) sum += fractions_[a] * mu[a];
    return sum / total_;
  }

  const Problem& problem_;
  ExcessMu excess_mu_;
  std::vector<double> fractions_;
  double total_ = 0;
};

/// The ranges of density in which the pressure rises.
std::vector<std::array<double, 2>> rising_branches(const Isotherm& isotherm, double lowest, double highest) {
  constexpr int kSamples = 1000;
  std::vector<std::array<double, 2>> branches{{lowest, lowest}};
  double last = lowest;
  double last_energy = isotherm.gibbs_energy(lowest);
  for (int i = 1; i <= kSamples; ++i) {
    const double n = lowest + (highest - lowest) * std::pow(double(i) / kSamples, 2);
    const double energy = isotherm.gibbs_energy(n);
    if (energy > last_energy) {
      if (branches.back()[1] != last) branches.push_back({last, last});
      branches.back()[1] = n;
    }
    last = n;
    last_energy = energy;
  }
  return branches;
}

std::optional<double> density_on(const Isotherm& isotherm, std::array<double, 2> branch, double pressure) {
  if (!(isotherm.pressure(branch[0]) <= pressure && pressure <= isotherm.pressure(branch[1])))
    return std::nullopt;
  for (int halving = 0; halving < 60; ++halving) {
    const double middle = std::sqrt(branch[0] * branch[1]);
    branch[isotherm.pressure(middle) < pressure ? 0 : 1] = middle;
  }
  return branch[0];
}

/// Whether a gas or a liquid of another composition has a lower grand potential at the same chemical
/// potentials.
bool would_separate(const Problem& problem, ExcessMu excess_mu, double pressure, double highest) {
  std::vector<double> mu = excess_mu(problem, problem.densities());
  for (int a = 0; a < problem.species_count(); ++a) mu[a] += std::log(problem.species[a].density);
  for (const double start : {1e-6 * highest, 0.7 * highest}) {
    std::vector<double> n = Isotherm(problem, excess_mu, problem.densities()).densities(start);
    std::vector<double> gap(n.size());
    for (int step = 0; step < 2000; ++step) {
      const std::vector<double> excess = excess_mu(problem, n);
      for (std::size_t a = 0; a < n.size(); ++a) {
        gap[a] = mu[a] - excess[a] - std::log(n[a]);
        n[a] *= std::exp(std::clamp(0.02 * gap[a], -0.02, 0.02));
      }
    }
    double total = 0;
    double gain = 0;
    for (std::size_t a = 0; a < n.size(); ++a) {
      total += n[a];
      gain += n[a] * gap[a];
    }
    if (Isotherm(problem, excess_mu, n).pressure(total) + gain > pressure + 1e-4 * total) return true;
  }
  return false;
}

}  // namespace

void fill_reservoir(Section& fluid, ExcessMu excess_mu, Problem& problem) {
  const double given = fluid.quantity("pressure", dimension::kPressure, Range::kPositive);
  const double pressure = given / kT;
  const Isotherm isotherm(problem, excess_mu, problem.densities());
  const double highest =
      problem.has_spheres() ? kDensestPacking * problem.total_density() / problem.packing() : 10 * pressure;
  const auto branches = rising_branches(isotherm, 1e-6 * std::min(pressure, highest), highest);
  std::optional<double> stable;
  for (std::size_t i = 0; i < branches.size(); ++i) {
    const auto n = density_on(isotherm, branches[i], pressure);
    if (!n || (stable && isotherm.gibbs_energy(*n) >= isotherm.gibbs_energy(*stable))) continue;
    stable = n;
    problem.bulk_phase = {branches.size() == 1 ? "supercritical" : i == 0 ? "gas" : "liquid", given};
  }
  if (!stable) {
    fluid.refuse(
        "pressure",
        fmt::format("is more than any fluid of these species has: it would need a packing fraction above {}",
                    kDensestPacking));
  }
  const std::vector<double> densities = isotherm.densities(*stable);
  for (int a = 0; a < problem.species_count(); ++a) problem.species[a].density = densities[a];
  if (problem.species_count() > 1 && problem.has_spheres() &&
      would_separate(problem, excess_mu, pressure, highest)) {
    problem.warnings.push_back(fluid.origin("pressure") +
                               ": this mixture would separate into two phases; the reservoir is kept as one, "
                               "which is only metastable");
  }
}

}  // namespace enskog
