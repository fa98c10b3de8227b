// Vector algebra of Anderson's iteration, and the residuals that it drives to zero.
#pragma once

#include "species_view.hpp"

namespace enskog {

inline constexpr int kMaxHistory = 64;

/// result = x_factor x + y_factor y. The result may be either input.
template <class Real>
struct Combine {
  Field<Real> result;
  Real x_factor;
  Field<Real> x;
  Real y_factor;
  Field<Real> y;
  int components;

  template <class Site>
  ENSKOG_INLINE void operator()(const Site& at) const {
    for (int c = 0; c < components; ++c)
      at.store(result[c], x_factor * at.load(x[c]) + y_factor * at.load(y[c]));
  }
};

template <class Real>
struct Copy {
  Field<Real> target, source;
  int components;

  template <class Site>
  ENSKOG_INLINE void operator()(const Site& at) const {
    for (int c = 0; c < components; ++c) at.store(target[c], at.load(source[c]));
  }
};

template <class Real>
struct SubtractHistory {
  Real* value;
  int count;
  const Real* columns[kMaxHistory];
  Real weights[kMaxHistory];

  template <class Site>
  ENSKOG_INLINE void operator()(const Site& at) const {
    auto step = typename Site::Value(0);
    for (int j = 0; j < count; ++j) step += weights[j] * at.load(columns[j]);
    at.store(value, at.load(value) - step);
  }
};

/// Products of a few columns with two vectors, in one sweep.
template <class Real>
struct DotProducts {
  static constexpr int kColumns = 6;
  static constexpr int kSums = 2 * kColumns, kMaxima = 0;

  Field<Real> first, second;
  Field<Real> columns[kColumns];
  int components;

  template <class Site>
  ENSKOG_INLINE auto operator()(const Site& at) const {
    auto sums = Vec<typename Site::Value, kSums>::zero();
    for (int c = 0; c < components; ++c) {
      const auto a = at.load(first[c]);
      const auto b = at.load(second[c]);
      ENSKOG_UNROLL
      for (int j = 0; j < kColumns; ++j) {
        const auto column = at.load(columns[j][c]);
        sums[2 * j] += a * column;
        sums[2 * j + 1] += b * column;
      }
    }
    return sums;
  }
};

/// The squared length and the largest entry of x - y, or of x alone. A NaN shows in the first.
template <class Real>
struct Distance {
  static constexpr int kSums = 1, kMaxima = 1;

  Field<Real> x, y;
  int components;

  template <class Site>
  ENSKOG_INLINE auto operator()(const Site& at) const {
    auto result = Vec<typename Site::Value, 2>::zero();
    for (int c = 0; c < components; ++c) {
      const auto gap = y ? at.load(x[c]) - at.load(y[c]) : at.load(x[c]);
      result[0] += gap * gap;
      result[1] = larger(abs(gap), result[1]);
    }
    return result;
  }
};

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

template <class Real>
struct FillOpenNodes {
  const LinkBits* links;
  Real value;
  Real* field;

  template <class Site>
  ENSKOG_INLINE void operator()(const Site& at) const {
    using V = typename Site::Value;
    at.store(field, select(at.links(links).fluid(), V(value), V(0)));
  }
};

template <class Real>
struct ClearSolidNodes {
  const LinkBits* links;
  Real* field;

  template <class Site>
  ENSKOG_INLINE void operator()(const Site& at) const {
    at.store(field, select(at.links(links).fluid(), at.load(field), typename Site::Value(0)));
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

/// The density and current of one species as speeds, so that a change in either counts alike.
template <class Real, int D>
struct SteadyProbe {
  const Real* density;
  Field<Real> velocity;
  Real over_mean_density;
  Field<Real> probe;

  template <class Site>
  ENSKOG_INLINE void operator()(const Site& at) const {
    const auto share = over_mean_density * at.load(density);
    at.store(probe[D], Real(kThermalSpeed) * share);
    store_vec(at, probe, share * load_vec<D>(at, velocity));
  }
};

}  // namespace enskog
