// The contact closure's force between spheres, as passes for one ordered pair of species.
#pragma once

#include "kernels/collisions/friction.hpp"

namespace enskog {

/// The contact closure's kernel, P = (4 pi / 3) s_ab^3 i k ball(k s_ab).
template <class Real, int D>
struct WeighPush {
  const Real* shell_identity;
  Real distance;

  template <IsMode<Real> Mode, IsWork Work>
  ENSKOG_INLINE void operator()(const Mode& mode, const Work& work) const {
    const auto push = (mode.weight(shell_identity) * (distance * distance * distance)) * times_i(work.get(0));
    ENSKOG_UNROLL
    for (int i = 0; i < D; ++i) work.set(i, mode.odd_k(i) * push);
  }
};

/// C^mf_a = -T n_a sum_b r [ P * (r n_b) ]. It is no gradient, so it has no true state of rest.
template <class Real, int D>
struct CollectPush {
  Contact<Real> contact;
  const Real* density;
  Field<Real> force;
  bool first;

  template <IsSite<Real> Site, IsWork Work>
  ENSKOG_INLINE void operator()(const Site& at, const Work& work) const {
    const auto factor = Real(-kT) * at.load(density) * contact.root(at);
    ENSKOG_UNROLL
    for (int i = 0; i < D; ++i) {
      at.store(force[i], first ? factor * work.get(i) : factor * work.get(i) + at.load(force[i]));
    }
  }
};

}  // namespace enskog
