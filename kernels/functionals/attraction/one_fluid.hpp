// Van der Waals' one-fluid rule: a Lennard-Jones mixture is like one fluid whose sigma^3 and epsilon sigma^3
// are the means over all pairs of particles.
#pragma once

#include "kernels/core/portable.hpp"

namespace enskog {

template <class V>
struct PairSize {
  V volume;  ///< sigma^3.
  V energy;  ///< epsilon sigma^3, in kT.
};

/// The mean over the partners of species `a`, for the mole fractions `x`. `pairs` go by pair_index.
template <class Real, class V>
ENSKOG_INLINE PairSize<V> mean_over_partners(const PairSize<Real>* pairs, int count, const V* x, int a) {
  PairSize<V> mean{V(0), V(0)};
  for (int b = 0; b < count; ++b) {
    mean.volume += pairs[pair_index(a, b)].volume * x[b];
    mean.energy += pairs[pair_index(a, b)].energy * x[b];
  }
  return mean;
}

template <class Real, class V>
ENSKOG_INLINE PairSize<V> mean_over_pairs(const PairSize<Real>* pairs, int count, const V* x) {
  PairSize<V> mean{V(0), V(0)};
  for (int a = 0; a < count; ++a) {
    const PairSize<V> own = mean_over_partners(pairs, count, x, a);
    mean.volume += x[a] * own.volume;
    mean.energy += x[a] * own.energy;
  }
  return mean;
}

}  // namespace enskog
