#pragma once

#include "kernels/functionals/hard_spheres/response.hpp"
#include "kernels/functionals/hard_spheres/weighted_densities.hpp"
#include "kernels/functionals/linearized.hpp"

namespace enskog::hard_spheres_kernels {

template <class Real, int D>
using Kernels = TypeList<

    InTermTransforms<Real, DifferentiateFreeEnergy<Real, D>>,
    AtTermModes<Real, WeighDensities<Real, D>, WeighDerivatives<Real, D>>,
    InTransforms<Real, SphereEnergy<Real, D>, FeedCrowding<Real>>, Weights<Real, StructureWeight>>;

}  // namespace enskog::hard_spheres_kernels
