// What long waves of flow and density would still do, if the fluid were uniform and the walls a uniform drag.
//
// Such a wave decays as dx/dt = -A (x - steady). If it changed by r over a window of W steps, the change
// still to come is r / (exp(A W) - 1). Adding that spares the steps that sound and shear need to cross a wide
// domain. It vanishes with r, so the steady state is the same however rough the model is.
#pragma once

#include "scene.hpp"

namespace enskog {

struct WaveResponse {
  /// Nothing where a correction could move what the steps conserve: the particles in each of several regions,
  /// or the momentum that no wall takes. It also needs the transforms of hard spheres, and a balanced scheme.
  static std::optional<WaveResponse> of(const Problem& problem, const Survey& survey);

  /// With w = k . (change of the current), the change to come is
  ///   current: shear current + k (along w + i sound^2 cross density),   density: density density + i cross
  ///   w.
  struct Factors {
    double shear = 0, along = 0, cross = 0, density = 0;
  };
  [[nodiscard]] Factors at(double wave_number) const;

  std::vector<double> fractions;  ///< Of the species.
  double viscosity = 0;           ///< Kinematic.
  double sound_squared = 0;
  double drag = 0;
  std::int64_t window = 0;
};

}  // namespace enskog
