// A case's model of its long waves, with which the search for a steady state corrects them.
#pragma once

#include "scene.hpp"
#include "wave_decay.hpp"

namespace enskog {

struct WaveResponse : WaveDecay {
  /// Nothing where a correction could move what the steps conserve: the particles in each of several regions,
  /// or the momentum that no wall takes. It also needs the transforms of hard spheres, and a balanced scheme.
  static std::optional<WaveResponse> of(const Problem& problem, const Survey& survey);

  std::vector<double> fractions;  ///< Of the species.
};

}  // namespace enskog
