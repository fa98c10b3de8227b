// The kernels in which the usual steps spend their time. None may spill a GPU's registers.
#pragma once

#include "kernels/core/launches.hpp"
#include "kernels/lattice/collide.hpp"
#include "kernels/lattice/moments.hpp"

namespace enskog::step_kernels {

template <class Real, int D>
using Plain = CollideAndStream<Real, D, Family::kPlain>;
template <class Real, int D>
using Balanced = CollideAndStream<Real, D, Family::kBalanced>;

template <class Real, int D>
using Kernels = TypeList<AtNodes<Real, Plain<Real, D>, Balanced<Real, D>, TakeMoments<Real, D>,
                                 GuessVelocity<Real, D, Family::kBalanced>>,
                         OnlyOnCpus<LaunchInTurn<Real, Plain<Real, D>, Plain<Real, D>>,
                                    LaunchInTurn<Real, Balanced<Real, D>, TakeMoments<Real, D>>>>;

}  // namespace enskog::step_kernels
