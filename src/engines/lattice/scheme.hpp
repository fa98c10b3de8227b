// The lattice engine's keys of [method]. docs/numerics/lattice.md explains each.
#pragma once

#include "case/problem.hpp"

namespace enskog::lattice {

struct Scheme {
  enum class Distribution { kBalanced, kDouble, kSingle };

  Distribution distribution = Distribution::kBalanced;
  bool trapezoidal = true;
  bool two_rates = true;
  double omega = 0;  ///< 0 is Enskog's local value.
  bool moment_pressure = false;
  bool contact_closure = false;
  bool predicted_friction = true;

  /// Whether a fluid in equilibrium stays at rest, without a spurious current.
  [[nodiscard]] bool rests() const {
    return trapezoidal && distribution != Distribution::kSingle && !moment_pressure;
  }
};

inline const Scheme& scheme_of(const Problem& problem) {
  return std::any_cast<const Scheme&>(problem.method.settings);
}

/// The relaxation frequency of the uniform fluid: the given one, or else the one that gives Enskog's
/// viscosity.
double bulk_omega(const Problem& problem, const std::vector<double>& density);

/// Its shear viscosity at long wavelengths: the populations' part and the collisions'.
double bulk_viscosity(const Problem& problem, const std::vector<double>& density);

}  // namespace enskog::lattice
