#include "engines/lattice/scheme.hpp"

#include "engines/bulk.hpp"
#include "functionals/hard_spheres/term.hpp"
#include "kernels/collisions/enskog.hpp"

namespace enskog::lattice {

double bulk_omega(const Problem& problem, const std::vector<double>& density) {
  if (scheme_of(problem).omega > 0) return scheme_of(problem).omega;
  const auto m = bulk_weighted_densities(problem, density);
  std::vector<double> diameters;
  std::vector<double> fractions;
  for (int a = 0; a < problem.species_count(); ++a) {
    diameters.push_back(problem.species[a].diameter);
    fractions.push_back(density[a] / m.n0);
  }
  return kT * m.n0 /
         kinetic_viscosity<kMaxSpecies>(problem.species_count(), diameters.data(), fractions.data(), m.n3);
}

double bulk_viscosity(const Problem& problem, const std::vector<double>& density) {
  const double collisional = 4 * kPi / 15 * kCollisionSpeed * contact_moment(problem, density, 4);
  const double euler_offset = scheme_of(problem).omega > 0 && !scheme_of(problem).trapezoidal ? 0.5 : 0;
  return collisional + bulk_weighted_densities(problem, density).n0 * kT *
                           (1 / bulk_omega(problem, density) - euler_offset);
}

}  // namespace enskog::lattice
