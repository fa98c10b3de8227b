#include "engines/bulk.hpp"

#include <fmt/format.h>

#include <numeric>

#include "functionals/hard_spheres/term.hpp"
#include "kernels/collisions/enskog.hpp"

namespace enskog {
namespace {

/// n_a dp/dn_a of each species.
std::vector<double> pressure_slopes(const Problem& problem, const std::vector<double>& density) {
  const auto pressure = [&](int species, double factor) {
    std::vector<double> scaled = density;
    scaled[species] *= factor;
    return kT *
           (bulk_weighted_densities(problem, scaled).n0 + 2 * kPi / 3 * contact_moment(problem, scaled, 3));
  };
  constexpr double kStep = 1e-4;
  std::vector<double> slopes(density.size());
  for (int a = 0; a < problem.species_count(); ++a)
    slopes[a] = (pressure(a, 1 + kStep) - pressure(a, 1 - kStep)) / (2 * kStep);
  return slopes;
}

double total(const std::vector<double>& values) { return std::accumulate(values.begin(), values.end(), 0.0); }

}  // namespace

double contact_moment(const Problem& problem, const std::vector<double>& density, int power) {
  const auto m = bulk_weighted_densities(problem, density);
  double sum = 0;
  for (int a = 0; a < problem.species_count(); ++a) {
    for (int b = 0; b < problem.species_count(); ++b) {
      const double one = problem.species[a].diameter;
      const double other = problem.species[b].diameter;
      sum += density[a] * density[b] * contact_value(m.n2, m.n3, contact_length(one, other)) *
             std::pow((one + other) / 2, power);
    }
  }
  return sum;
}

double hard_sphere_sound_squared(const Problem& problem, const std::vector<double>& density) {
  return total(pressure_slopes(problem, density)) / total(density);
}

std::vector<double> hard_sphere_pressure_shares(const Problem& problem, const std::vector<double>& density) {
  std::vector<double> shares = pressure_slopes(problem, density);
  const double sum = total(shares);
  for (double& share : shares) share /= sum;
  return shares;
}

double friction_frequency(const Problem& problem, const std::vector<double>& density) {
  return 8 * kPi / 3 * kCollisionSpeed * contact_moment(problem, density, 2) / total(density);
}

double sphere_free_path(const Problem& problem, const std::vector<double>& density) {
  return total(density) / (std::sqrt(2.0) * kPi * contact_moment(problem, density, 2));
}

double knudsen_number(const Problem& problem, const Survey& survey, const std::vector<Vector>& accelerations,
                      double path) {
  double width = survey.channel_width();
  const int commonest = survey.commonest_species();
  const double diameter = problem.species[commonest].diameter;
  // Only a gas flies through an opening, and a window between atoms has no sharp edge.
  for (int i = 0; i < 3 && path > diameter && !problem.has_atom_walls(); ++i) {
    const double opening = survey.species[commonest].opening[i];
    const auto pushes = [i](const Vector& one) { return one[i] != 0; };
    if (opening > 0 && std::ranges::any_of(accelerations, pushes))
      width = std::min(width, opening + (problem.walls.excludes_surfaces ? diameter : 0));
  }
  if (problem.drive.modulated_axis >= 0) width = problem.drive.wavelength / 2;
  return width > 0 ? path / width : 0;
}

double estimated_mobility(const Problem& problem, const Survey& survey, double viscosity) {
  const auto density = survey.mean_densities();
  double total = 0;
  for (int a = 0; a < problem.species_count(); ++a) total += problem.species[a].mass * density[a];
  const double longest = problem.longest_axis();
  const double walled = survey.channel_width() > 0 ? std::min(survey.channel_width(), longest) : longest;
  const double width =
      problem.drive.modulated_axis >= 0 ? std::min(walled, problem.drive.wavelength / 2) : walled;
  return total * width * width / (8 * viscosity);
}

void warn_of_coarse_spheres(const Problem& problem, std::vector<std::string>& warnings) {
  constexpr double kFewestNodes = 4;
  for (const Species& species : problem.species) {
    if (species.diameter == 0 || species.diameter >= kFewestNodes - 1e-9) continue;
    warnings.push_back(
        fmt::format("\"{}\" has only {:.3g} nodes across its diameter; raise the resolution to give it "
                    "{} at least, and 8 for errors under 1%",
                    species.name, species.diameter, kFewestNodes));
  }
}

}  // namespace enskog
