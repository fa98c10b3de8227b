// The kernels of the schemes sd and dd, which few cases use.
#pragma once

#include "kernels/collisions/contact_force.hpp"
#include "kernels/core/launches.hpp"
#include "kernels/lattice/collide.hpp"
#include "kernels/lattice/moments.hpp"
#include "kernels/lattice/observables.hpp"

namespace enskog::schemes_kernels {

template <class Real, int D, Family... kFamily>
using OfFamilies = AtNodes<Real, CollideAndStream<Real, D, kFamily>..., GuessVelocity<Real, D, kFamily>...>;

template <class Real, int D>
using Kernels = TypeList<
    OfFamilies<Real, D, Family::kSingle, Family::kDouble, Family::kDoubleMoment>,
    AtNodes<Real, GuessVelocity<Real, D, Family::kPlain>, TakeCurrentOfG<Real, D>, MomentPressure<Real, D>>,
    AtModes<Real, WeighPush<Real, D>>, InTransforms<Real, CollectPush<Real, D>>>;

}  // namespace enskog::schemes_kernels
