#pragma once

#include "kernels/functionals/charge_correlations/screening.hpp"
#include "kernels/functionals/linearized.hpp"

namespace enskog::charge_correlations_kernels {

template <class Real, int D>
using Kernels = TypeList<InTermTransforms<Real, FeedScreenedCharge<Real>, CollectScreenedCharge<Real>>,
                         AtTermModes<Real, WeighScreenedCharge<Real>>,
                         InTransforms<Real, ScreeningEnergy<Real>>, Weights<Real, CoreWeight>>;

}  // namespace enskog::charge_correlations_kernels
