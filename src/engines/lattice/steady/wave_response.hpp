// A case's model of its long waves, with which the search for a steady state corrects them.
#pragma once

#include "geometry/scene.hpp"
#include "kernels/lattice/wave_decay.hpp"

namespace enskog::lattice {

struct WaveResponse : WaveDecay {
  /// Nothing where a correction could move what the steps conserve: the particles in each of several regions,
  /// or the momentum that no wall takes.
  static std::optional<WaveResponse> of(const Problem& problem, const Survey& survey, double similarity = 1);

  /// Collisions tie the species to each other. Without them each has its own waves.
  bool moves_together = true;
  /// The coming window uses a mixture's loss tensors and omega as they are at its start, which saves almost
  /// half of its transforms. That does not quite conserve momentum, so it needs walls that grip, as the
  /// correction does.
  bool holds_rates = false;
  std::vector<double> fractions;        ///< Of the species.
  std::vector<double> pressure_shares;  ///< What each adds to the pressure when all grow by the same factor.
};

/// In a very viscous ideal gas, shear waves ring for thousands of steps, and no extrapolation gets rid of
/// them. But its steady flow is similar to that of a thinner gas, which settles soon. This is that one's
/// viscosity over the case's, or 1 if there is no need or no similarity.
double similarity_for_guess(const Problem& problem);

}  // namespace enskog::lattice
