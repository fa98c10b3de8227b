// The kernels of the iteration toward the state of rest.
#pragma once

#include "grid.hpp"

namespace enskog {

/// n = exp(x) on open nodes.
template <class Real>
struct Exponentiate {
  const LinkBits* links;
  const Real* logarithm;
  Real* density;

  template <class Site>
  ENSKOG_INLINE void operator()(const Site& at) const {
    at.store(density, select(at.links(links).fluid(), exp(at.load(logarithm)), typename Site::Value(0)));
  }
};

/// The sum of exp(level - V) over open nodes: the number that the chemical potential `level` would give.
template <class Real>
struct SumBoltzmann {
  static constexpr int kSums = 1, kMaxima = 0;

  const LinkBits* links;
  const Real* potential;
  Real level;

  template <class Site>
  ENSKOG_INLINE auto operator()(const Site& at) const {
    using V = typename Site::Value;
    const V factor = exp(potential != nullptr ? level - at.load(potential) : V(level));
    return Vec<V, 1>{{select(at.links(links).fluid(), factor, V(0))}};
  }
};

/// level - V - ln n, which vanishes at rest.
template <class Real>
struct RestResidual {
  const LinkBits* links;
  const Real* potential;
  const Real* logarithm;
  Real level;
  Real* residual;

  template <class Site>
  ENSKOG_INLINE void operator()(const Site& at) const {
    using V = typename Site::Value;
    const V target = potential != nullptr ? level - at.load(potential) : V(level);
    at.store(residual, select(at.links(links).fluid(), target - at.load(logarithm), V(0)));
  }
};

/// Feeds the charge that a change `residual` of ln n would move.
template <class Real>
struct FeedMovedCharge {
  int count;
  Real valence[kMaxSpecies];
  Field<Real> density, residual;

  template <class Site, class Work>
  ENSKOG_INLINE void operator()(const Site& at, const Work& work) const {
    auto charge = typename Site::Value(0);
    for (int a = 0; a < count; ++a) charge += valence[a] * at.load(density[a]) * at.load(residual[a]);
    work.set(0, charge);
  }
};

}  // namespace enskog
