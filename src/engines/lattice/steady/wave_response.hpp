// A case's model of its long waves, with which the search for a steady state corrects them.
#pragma once

#include "geometry/scene.hpp"
#include "kernels/lattice/wave_decay.hpp"

namespace enskog::lattice {

struct WaveResponse : WaveDecay {
  /// Nothing where a correction could move what the steps conserve: the particles in each of several regions,
  /// or the momentum that no wall takes.
  static std::optional<WaveResponse> of(const Problem& problem, const Survey& survey, double similarity = 1);

  bool moves_together =
      true;  ///< Collisions tie the species to each other. Without them each has its own waves.
  std::vector<double> fractions;  ///< Of the species.
};

/// In a very viscous ideal gas, shear waves ring for thousands of steps, and no extrapolation gets rid of
/// them. But its steady flow is similar to that of a thinner gas, which settles soon. This is that one's
/// viscosity over the case's, or 1 if there is no need or no similarity.
double similarity_for_guess(const Problem& problem);

}  // namespace enskog::lattice
