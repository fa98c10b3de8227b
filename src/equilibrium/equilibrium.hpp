// The fluid at rest, where each species' chemical potential ln n + V is uniform.
#pragma once

#include <functional>

#include "geometry/scene.hpp"

namespace enskog {

template <class Device, class Real, int D>
class FluidState;

struct EquilibriumReport {
  bool converged = false;
  int iterations = 0;
  double residual = 0;
};

/// Told of each iteration. Returning false stops the solve.
using EquilibriumWatcher = std::function<bool(const EquilibriumReport&, double tolerance)>;

/// The fluid's density is the first guess, and becomes the result. The build instantiates this for each
/// device.
template <class Device, class Real, int D>
EquilibriumReport solve_equilibrium(FluidState<Device, Real, D>& fluid, const Problem& problem,
                                    const Survey& survey, const EquilibriumWatcher& watcher);

}  // namespace enskog
