// The excess chemical potential as passes over nodes and wave numbers.
//
// Kernels that run inside a transform exchange fields through `work`: they read all their inputs from it
// before they write their outputs to it. One species needs only n2, n3 and v2; a mixture also n0, n1 and v1.
#pragma once

#include "grid.hpp"
#include "hard_spheres.hpp"

namespace enskog {

template <class Real>
struct Spheres {
  int count;
  Real diameter[kMaxSpecies];
};

/// Where each weighted density lies among the work fields.
template <int D>
struct MeasureSlots {
  static constexpr int kN2 = 0, kN3 = 1, kV2 = 2, kN0 = 2 + D, kN1 = 3 + D, kV1 = 4 + D;
  static constexpr int count(int species) { return species == 1 ? 2 + D : 4 + 2 * D; }
};

/// Copies fields into the transform.
template <class Real>
struct FeedFields {
  Field<Real> fields;
  int count;

  template <class Site, class Work>
  ENSKOG_INLINE void operator()(const Site& at, const Work& work) const {
    for (int i = 0; i < count; ++i) work.set(i, at.load(fields[i]));
  }
};

/// One species' weights at one wave number: w0 = surface, w1 = radius w0, w2 = area w0, w3 = volume; the
/// vector weights are -i k times `inner` and `volume`.
template <class Real, class Weight>
struct SphereWeights {
  Real radius, area;
  Weight surface, inner, volume;

  template <class Mode>
  ENSKOG_INLINE SphereWeights(const Mode& mode, Field<Real> tables, int species, Real diameter)
      : radius(diameter * Real(0.5)),
        area(Real(kPi) * diameter * diameter),
        surface(mode.weight(tables[2 * species])),
        inner(mode.weight(tables[2 * species + 1]) * (radius * radius * Real(1.0 / 3))),
        volume(inner * (Real(4 * kPi) * radius)) {}
};

/// Densities to weighted densities.
template <class Real, int D>
struct WeighDensities {
  Spheres<Real> spheres;
  Field<Real> tables;

  template <class Mode, class Work>
  ENSKOG_INLINE void operator()(const Mode& mode, const Work& work) const {
    using Slots = MeasureSlots<D>;
    using Complex = typename Mode::Complex;
    Complex n0{}, n1{}, n2{}, n3{}, inner{};
    for (int a = 0; a < spheres.count; ++a) {
      const SphereWeights<Real, typename Mode::Weight> w(mode, tables, a, spheres.diameter[a]);
      const Complex n = work.get(a);
      n0 += w.surface * n;
      n1 += (w.surface * w.radius) * n;
      n2 += (w.surface * w.area) * n;
      n3 += w.volume * n;
      inner += w.inner * n;
    }
    work.set(Slots::kN2, n2);
    work.set(Slots::kN3, n3);
    ENSKOG_UNROLL
    for (int i = 0; i < D; ++i) work.set(Slots::kV2 + i, -mode.odd_k(i) * times_i(n3));
    if (spheres.count == 1) return;
    work.set(Slots::kN0, n0);
    work.set(Slots::kN1, n1);
    ENSKOG_UNROLL
    for (int i = 0; i < D; ++i) work.set(Slots::kV1 + i, -mode.odd_k(i) * times_i(inner));
  }
};

/// Weighted densities to the free energy's slopes, over the padding too. Keeps n2 and n3 for the friction.
template <class Real, int D>
struct DifferentiateFreeEnergy {
  bool mixture;
  Real to_n1, to_n0;  ///< One species: n1 / n2 and n0 / n2.
  Real* n2;
  Real* n3;
  FaultLog faults;

  template <class Site, class Work>
  ENSKOG_INLINE void operator()(const Site& at, const Work& work) const {
    using V = typename Site::Value;
    using Slots = MeasureSlots<D>;
    Measures<V, D> m;
    m.n2 = work.get(Slots::kN2);
    m.n3 = work.get(Slots::kN3);
    m.n0 = mixture ? work.get(Slots::kN0) : to_n0 * m.n2;
    m.n1 = mixture ? work.get(Slots::kN1) : to_n1 * m.n2;
    ENSKOG_UNROLL
    for (int i = 0; i < D; ++i) {
      m.v2[i] = work.get(Slots::kV2 + i);
      m.v1[i] = mixture ? work.get(Slots::kV1 + i) : to_n1 * m.v2[i];
    }
    if (work.stored) {
      at.store(n2, m.n2);
      at.store(n3, m.n3);
      at.report(!(m.n3 < V(1)), faults, FaultLog::kOverpacked);
    }

    const auto slope = free_energy_slopes<Real>(m);
    work.set(Slots::kN3, slope.n3);
    work.set(Slots::kN2, mixture ? slope.n2 : slope.n2 + to_n1 * slope.n1 + to_n0 * slope.n0);
    ENSKOG_UNROLL
    for (int i = 0; i < D; ++i)
      work.set(Slots::kV2 + i, mixture ? slope.v2[i] : slope.v2[i] + to_n1 * slope.v1[i]);
    if (!mixture) return;
    work.set(Slots::kN0, slope.n0);
    work.set(Slots::kN1, slope.n1);
    ENSKOG_UNROLL
    for (int i = 0; i < D; ++i) work.set(Slots::kV1 + i, slope.v1[i]);
  }
};

/// The slopes to each species' excess chemical potential. The vector weights are odd, so their sign turns.
template <class Real, int D>
struct WeighSlopes {
  Spheres<Real> spheres;
  Field<Real> tables;

  template <class Mode, class Work>
  ENSKOG_INLINE void operator()(const Mode& mode, const Work& work) const {
    using Slots = MeasureSlots<D>;
    using Complex = typename Mode::Complex;
    const bool mixture = spheres.count > 1;
    const Complex n0 = mixture ? work.get(Slots::kN0) : Complex{};
    const Complex n1 = mixture ? work.get(Slots::kN1) : Complex{};
    const Complex n2 = work.get(Slots::kN2);
    Complex v1{}, v2{};
    ENSKOG_UNROLL
    for (int i = 0; i < D; ++i) {
      v2 += mode.odd_k(i) * work.get(Slots::kV2 + i);
      if (mixture) v1 += mode.odd_k(i) * work.get(Slots::kV1 + i);
    }
    const Complex n3 = work.get(Slots::kN3) + times_i(v2);
    for (int a = 0; a < spheres.count; ++a) {
      const SphereWeights<Real, typename Mode::Weight> w(mode, tables, a, spheres.diameter[a]);
      work.set(a, w.surface * (n0 + w.radius * n1 + w.area * n2) + w.volume * n3 + w.inner * times_i(v1));
    }
  }
};

/// Densities to the mean fields of attraction and charge. Outputs follow the inputs among the work fields.
template <class Real>
struct WeighMeanFields {
  int count;
  Real valence[kMaxSpecies];
  Field<Real> attraction;  ///< A table for each pair of species.
  const Real* coulomb;

  template <class Mode, class Work>
  ENSKOG_INLINE void operator()(const Mode& mode, const Work& work) const {
    using Complex = typename Mode::Complex;
    Complex voltage{};
    if (coulomb != nullptr) {
      for (int a = 0; a < count; ++a) voltage += (mode.weight(coulomb) * valence[a]) * work.get(a);
    }
    for (int a = 0; a < count; ++a) {
      Complex sum = valence[a] * voltage;
      for (int b = 0; attraction && b < count; ++b)
        sum += mode.weight(attraction[pair_index(a, b)]) * work.get(b);
      work.set(count + a, sum);
    }
    for (int a = 0; a < count; ++a) work.set(a, work.get(count + a));
  }
};

/// Multiplies the first work field by a table.
template <class Real>
struct WeighField {
  const Real* table;

  template <class Mode, class Work>
  ENSKOG_INLINE void operator()(const Mode& mode, const Work& work) const {
    work.set(0, mode.weight(table) * work.get(0));
  }
};

/// Takes fields out of the transform: result = base + factor work.
template <class Real>
struct AddFields {
  Field<Real> result;
  Field<Real> base;
  int count;
  Real factor[kMaxSpecies];
  bool one_source;  ///< Every result draws on the first work field.

  /// Each result is its base plus its own work field.
  static AddFields each(Field<Real> result, Field<Real> base, int count) {
    AddFields add{result, base, count, {}, false};
    for (Real& one : add.factor) one = 1;
    return add;
  }

  template <class Site, class Work>
  ENSKOG_INLINE void operator()(const Site& at, const Work& work) const {
    for (int a = 0; a < count; ++a) {
      const auto part = factor[a] * work.get(one_source ? 0 : a);
      at.store(result[a], base ? at.load(base[a]) + part : part);
    }
  }
};

/// mu = ln n + V on open nodes, and 0 on solid ones.
template <class Real>
struct ChemicalPotential {
  Real* mu;
  const Real* density;
  const Real* potential;

  template <class Site>
  ENSKOG_INLINE void operator()(const Site& at) const {
    using V = typename Site::Value;
    const V n = at.load(density);
    const auto open = n > V(0);
    const V ideal = log(select(open, n, V(1)));
    at.store(mu, potential != nullptr ? select(open, ideal + at.load(potential), V(0)) : ideal);
  }
};

}  // namespace enskog
