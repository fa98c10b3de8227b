#include "functionals/attraction/viscosity.hpp"

#include <algorithm>

#include "kernels/collisions/enskog.hpp"

namespace enskog {
namespace {

/// Omega(2,2): Neufeld, Janzen and Aziz, J. Chem. Phys. 57, 1100 (1972).
double collision_integral(double t) {
  return 1.16145 * std::pow(t, -0.14874) + 0.52487 * exp(-0.7732 * t) + 2.16178 * exp(-2.43787 * t);
}

/// Of the fluid cut and shifted at 2.5: Lautenschlaeger and Hasse, Fluid Phase Equilib. 482, 38 (2019).
double fitted_viscosity(double t, double n) {
  const double dense = 0.5736 * n * exp(1.38 * n + (2.438 * std::pow(n, 4) - n) / t);
  return dense + 0.1786 + 0.06529 * t - 1.158 * n + 1.347 * n * n + 0.3194 * n / t;
}

double enskog_viscosity(double t, double n, double diameter) {
  const double packing = std::min(kPi / 6 * n * std::pow(diameter, 3), 0.7);
  const double contact =
      cage_factor<double>(packing) * contact_value(6 * packing, packing, 0.5) + extra_collisions(t, diameter);
  const double dilute = 5.0 / 16 * sqrt(t / kPi) / (diameter * diameter);
  const double y = 4 * packing * contact;
  return dilute / contact * (1.016 * std::pow(1 + 0.4 * y, 2) + 48 / (25 * kPi) * y * y);
}

}  // namespace

double extra_collisions(double temperature, double diameter) {
  return collision_integral(temperature) / (diameter * diameter) - 1;
}

double viscosity_over_enskog(double temperature, double density, double diameter) {
  // Beyond the range of the fit, the ratio keeps its last value.
  const double t = std::clamp(temperature, 0.6, 10.0);
  const double n = std::min(density, 1.2);
  // The fit fails in a gas, where Enskog's theory is exact.
  const double trust = std::clamp(n / 0.15 - 1, 0.0, 1.0);
  return 1 + trust * (fitted_viscosity(t, n) / enskog_viscosity(t, n, diameter) - 1);
}

double lennard_jones_viscosity(double temperature, double density, double diameter) {
  return enskog_viscosity(temperature, density, diameter) *
         viscosity_over_enskog(temperature, density, diameter);
}

}  // namespace enskog
