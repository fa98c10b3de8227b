// The fluid at rest, where each species' chemical potential ln n + V is uniform.
#pragma once

#include <functional>

#include "geometry/scene.hpp"

namespace enskog {

template <class Real>
class FluidState;
template <class Real>
class MirroredFluid;

/// On the largest residual.
template <class Real>
inline constexpr double kEquilibriumTolerance = sizeof(Real) == 4 ? 1e-5 : 1e-12;

struct EquilibriumReport {
  bool converged = false;
  int iterations = 0;
  double residual = 0;
};

/// Told of each iteration. Returning false stops the solve.
using EquilibriumWatcher = std::function<bool(const EquilibriumReport&, double tolerance)>;

/// The fluid's density is the first guess, unless the case names a branch, and becomes the result. V is left
/// out of date.
template <class Real>
EquilibriumReport solve_equilibrium(MirroredFluid<Real>& mirrored, const Problem& problem,
                                    const Survey& survey, const EquilibriumWatcher& watcher);

}  // namespace enskog
