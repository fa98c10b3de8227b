#pragma once

#include "kernels/functionals/charge/local_screening.hpp"
#include "kernels/functionals/linearized.hpp"

namespace enskog::charge_kernels {

template <class Real, int D>
using Kernels =
    TypeList<InTermTransforms<Real, FeedCharge<Real>>, Weights<Real, CoulombWeight, ScreenedWeight>,
             AtNodes<Real, BeginScreening<Real>, TurnScreening<Real>, StepScreening<Real>>,
             Sums<Real, ScreeningProducts<Real>>, AtItems<KeepTotal>>;

}  // namespace enskog::charge_kernels
