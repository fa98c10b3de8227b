// The kernels of the way to a steady state: its probe, and the correction of wave_decay.hpp.
// The correction's work fields are a velocity, followed by a relative change of each species' density.
#pragma once

#include "kernels/lattice/species_view.hpp"
#include "kernels/lattice/wave_decay.hpp"

namespace enskog {

/// The density and current of one species as speeds, so that a change in either counts alike.
template <class Real, int D>
struct SteadyProbe {
  const Real* density;
  Field<Real> velocity;
  Real over_mean_density;
  Field<Real> probe;

  template <IsSite<Real> Site>
  ENSKOG_INLINE void operator()(const Site& at) const {
    const auto share = over_mean_density * at.load(density);
    at.store(probe[D], Real(kThermalSpeed) * share);
    store_vec(at, probe, share * load_vec<D>(at, velocity));
  }
};

/// The squared lengths that judge a window, from the probes at its two ends and the change over the one
/// before.
template <class Real, int D>
struct SumWindowNorms {
  static constexpr int kChange = 0, kDifference = 1, kSum = 2, kFlow = 3;
  static constexpr int kSums = 4, kMaxima = 0;
  Field<Real> end, start, last_change;
  int components;

  template <IsSite<Real> Site>
  ENSKOG_INLINE auto operator()(const Site& at) const {
    auto sums = Vec<typename Site::Value, kSums>::zero();
    for (int c = 0; c < components; ++c) {
      const auto now = at.load(end[c]);
      const auto change = now - at.load(start[c]);
      const auto before = at.load(last_change[c]);
      sums[kChange] += change * change;
      sums[kDifference] += (change - before) * (change - before);
      sums[kSum] += (change + before) * (change + before);
      if (c % (D + 1) < D) sums[kFlow] += now * now;
    }
    return sums;
  }
};

/// From the species' changes, which are given as in SteadyProbe.
template <class Real, int D>
struct FeedChange {
  int count;
  Real fraction[kMaxSpecies];
  Field<Real> change;

  template <IsSite<Real> Site, IsWork Work>
  ENSKOG_INLINE void operator()(const Site& at, const Work& work) const {
    using V = typename Site::Value;
    auto current = Vec<V, D>::zero();
    for (int a = 0; a < count; ++a) {
      current = current + V(fraction[a]) * load_vec<D>(at, change.from(a * (D + 1)));
      work.set(D + a, Real(1 / kThermalSpeed) * at.load(change[a * (D + 1) + D]));
    }
    ENSKOG_UNROLL
    for (int i = 0; i < D; ++i) work.set(i, current[i]);
  }
};

/// From the change over a window to all the change that is still to come.
template <class Real, int D>
struct WeighChange {
  Field<Real> tables;
  Real sound_squared;
  int count;
  Real pressure_share[kMaxSpecies];

  template <IsMode<Real> Mode, IsWork Work>
  ENSKOG_INLINE void operator()(const Mode& mode, const Work& work) const {
    typename Mode::Complex along{};
    ENSKOG_UNROLL
    for (int i = 0; i < D; ++i) along += mode.odd_k(i) * work.get(i);
    typename Mode::Complex density{};
    for (int a = 0; a < count; ++a) density += typename Mode::Weight(pressure_share[a]) * work.get(D + a);
    const auto cross = mode.weight(tables[WaveDecay::kCross]);
    const auto push =
        mode.weight(tables[WaveDecay::kAlong]) * along + (cross * sound_squared) * times_i(density);
    ENSKOG_UNROLL
    for (int i = 0; i < D; ++i)
      work.set(i, mode.weight(tables[WaveDecay::kShear]) * work.get(i) + mode.odd_k(i) * push);
    const auto common = mode.weight(tables[WaveDecay::kDensity]) * density + cross * times_i(along);
    if (count == 1) return work.set(D, common);
    for (int a = 0; a < count; ++a)
      work.set(D + a, common + mode.weight(tables[WaveDecay::kComposition]) * (work.get(D + a) - density));
  }
};

/// The sums of n and of n times a field.
template <class Real>
struct SumByDensity {
  static constexpr int kSums = 2, kMaxima = 0;

  const Real* density;
  const Real* field;

  template <IsSite<Real> Site>
  ENSKOG_INLINE auto operator()(const Site& at) const {
    const auto n = at.load(density);
    return Vec<typename Site::Value, 2>{{n, n * at.load(field)}};
  }
};

/// For populations at home.
template <class Real, int D>
struct AddCorrection {
  SpeciesView<Real, D> s;
  bool balanced;  ///< Then their part at rest follows the density by itself.
  Field<Real> of_velocity;
  const Real* of_density;
  const double* sums;  ///< SumByDensity of the density's correction, which must not change the number.

  template <IsSite<Real> Site>
  ENSKOG_INLINE void operator()(const Site& at) const {
    using V = typename Site::Value;
    const V n = at.load(s.density);
    const auto velocity = select(n > V(0), V(1), V(0)) * load_vec<D>(at, of_velocity);
    const auto mean = static_cast<Real>(sums[1] / sums[0]);
    const V gained = n * (at.load(of_density) - mean);
    at.store(s.density, n + gained);
    store_vec(at, s.velocity, load_vec<D>(at, s.velocity) + velocity);
    const Hermite<Real, V, D> added(V(0), n * velocity, Vec<V, D>::zero(), Vec<V, D>::zero());
    ENSKOG_UNROLL
    for (int p = 1; p < kLinks<D>; ++p) {
      at.store(s.f.slots[p], at.load(s.f.slots[p]) + added.odd(p));
      if (s.g.slots) at.store(s.g.slots[p], at.load(s.g.slots[p]) + added.odd(p));
    }
    for (int p = 0; p < kLinks<D> && !balanced; ++p)
      at.store(s.f.slots[p], at.load(s.f.slots[p]) + weight<Real, D>(p) * gained);
  }
};

}  // namespace enskog
