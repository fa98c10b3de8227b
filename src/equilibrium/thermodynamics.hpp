// What the free energy says of the fluid's present density. All is in lattice units, and energies are in kT.
#pragma once

#include "equilibrium/equilibrium.hpp"

namespace enskog {

template <class T>
struct Owned;

struct Energies {
  double free_energy = 0;
  std::vector<double> mu;  ///< Each species' ln n + V, as a mean over its particles.
};

/// The same case with all energies a little smaller, as a higher temperature makes them.
struct WarmerCase {
  const Problem& problem;
  const HostFields& external;  ///< Its U.
};

template <class Real>
Energies energies_of(FluidState<Real>& fluid, const Problem& problem);

template <class Real>
Energies energies_of(MirroredFluid<Real>& mirrored, const Problem& problem);

/// By how much the potential energy rises for one more particle of each species, in an equilibrium with a
/// reservoir. Empty if the fluid's response was not found.
template <class Real>
std::vector<double> partial_energies(MirroredFluid<Real>& mirrored, const Problem& problem,
                                     const Survey& survey, const WarmerCase& warmer);

/// Entry [a][b] is the slope of the sum of b's density over the nodes, with a's chemical potential in kT.
/// Empty if the fluid's response was not found.
template <class Real>
std::vector<std::vector<double>> susceptibilities(FluidState<Real>& whole, const Problem& problem,
                                                  const Survey& survey);

/// In kT per volume: the sum of n (1 + mu_ex - a), where a is a particle's own share of the excess free
/// energy.
template <class Real>
Owned<Real> local_pressure(FluidState<Real>& fluid, const Problem& problem);

}  // namespace enskog
