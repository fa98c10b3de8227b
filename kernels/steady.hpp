// The kernels of the way to a steady state: its probe, and the correction of src/solver/wave_response.hpp.
// The correction's work fields are a velocity, followed by a relative change of the density.
#pragma once

#include "species_view.hpp"

namespace enskog {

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

/// Adds up the species' changes, which are given as in SteadyProbe.
template <class Real, int D>
struct FeedTotalChange {
  int count;
  Real fraction[kMaxSpecies];
  Field<Real> change;

  template <class Site, class Work>
  ENSKOG_INLINE void operator()(const Site& at, const Work& work) const {
    auto total = Vec<typename Site::Value, D + 1>::zero();
    for (int a = 0; a < count; ++a)
      total = total + typename Site::Value(fraction[a]) * load_vec<D + 1>(at, change.from(a * (D + 1)));
    total[D] = Real(1 / kThermalSpeed) * total[D];
    ENSKOG_UNROLL
    for (int i = 0; i <= D; ++i) work.set(i, total[i]);
  }
};

/// From the change over a window to all the change that is still to come.
template <class Real, int D>
struct WeighChange {
  enum { kShear, kAlong, kCross, kDensity };

  Field<Real> tables;
  Real sound_squared;

  template <class Mode, class Work>
  ENSKOG_INLINE void operator()(const Mode& mode, const Work& work) const {
    typename Mode::Complex along{};
    ENSKOG_UNROLL
    for (int i = 0; i < D; ++i) along += mode.odd_k(i) * work.get(i);
    const auto density = work.get(D);
    const auto cross = mode.weight(tables[kCross]);
    const auto push = mode.weight(tables[kAlong]) * along + (cross * sound_squared) * times_i(density);
    ENSKOG_UNROLL
    for (int i = 0; i < D; ++i) work.set(i, mode.weight(tables[kShear]) * work.get(i) + mode.odd_k(i) * push);
    work.set(D, mode.weight(tables[kDensity]) * density + cross * times_i(along));
  }
};

/// The sums of n and of n times a field.
template <class Real>
struct SumByDensity {
  static constexpr int kSums = 2, kMaxima = 0;

  const Real* density;
  const Real* field;

  template <class Site>
  ENSKOG_INLINE auto operator()(const Site& at) const {
    const auto n = at.load(density);
    return Vec<typename Site::Value, 2>{{n, n * at.load(field)}};
  }
};

/// For balanced populations at home, whose part at rest follows the density by itself.
template <class Real, int D>
struct AddCorrection {
  SpeciesView<Real, D> s;
  Field<Real> correction;
  Real mean;  ///< Of the density's correction, which must not change the number of particles.

  template <class Site>
  ENSKOG_INLINE void operator()(const Site& at) const {
    using V = typename Site::Value;
    const V n = at.load(s.density);
    const auto velocity = select(n > V(0), V(1), V(0)) * load_vec<D>(at, correction);
    at.store(s.density, n + n * (at.load(correction[D]) - mean));
    store_vec(at, s.velocity, load_vec<D>(at, s.velocity) + velocity);
    const Hermite<Real, V, D> added(V(0), n * velocity, Vec<V, D>::zero(), Vec<V, D>::zero());
    ENSKOG_UNROLL
    for (int p = 1; p < kLinks<D>; ++p) {
      at.store(s.f.slots[p], at.load(s.f.slots[p]) + added.odd(p));
      if (s.g.slots) at.store(s.g.slots[p], at.load(s.g.slots[p]) + added.odd(p));
    }
  }
};

}  // namespace enskog
