#pragma once

#include "kernels/functionals/attraction/mean_field.hpp"
#include "kernels/functionals/linearized.hpp"

namespace enskog::attraction_kernels {

template <class Real, int D>
using Kernels = TypeList<AtTermModes<Real, WeighAttraction<Real>>, Weights<Real, AttractionWeight>>;

}  // namespace enskog::attraction_kernels
