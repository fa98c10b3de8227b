#pragma once

#include "kernels/functionals/attraction_correlations/missing_energy.hpp"
#include "kernels/functionals/linearized.hpp"

namespace enskog::attraction_correlations_kernels {

template <class Real, int D>
using Kernels =
    TypeList<InTermTransforms<Real, MissingEnergy<Real>>, InTransforms<Real, MissingEnergyDensity<Real>>>;

}  // namespace enskog::attraction_correlations_kernels
