// The kernels of attraction and charge in Fourier space.
#pragma once

#include <functional>

#include "problem.hpp"
#include "weights.hpp"

namespace enskog {

using WeightFunction = std::function<double(const WaveVector&)>;

WeightFunction attraction_weight(const Problem& problem, int pair);

/// 4 pi l_B / L(k), cut across closed axes so that periodic images are not felt. For neutral charges.
WeightFunction coulomb_weight(const Problem& problem);

}  // namespace enskog
