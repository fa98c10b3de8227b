// The viscosity of the Lennard-Jones fluid, from published fits to its bulk. Units are sigma, epsilon and the
// mass.
#pragma once

namespace enskog {

/// The collisions that attraction adds, as a part of the contact value. It makes the dilute gas's viscosity
/// right.
double extra_collisions(double temperature, double diameter);

/// The true viscosity over that of Enskog's spheres with those extra collisions and the cage factor.
double viscosity_over_enskog(double temperature, double density, double diameter);

/// The true viscosity.
double lennard_jones_viscosity(double temperature, double density, double diameter);

}  // namespace enskog
