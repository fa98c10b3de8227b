// The relaxation frequency and the two rates that follow from it.
#pragma once

#include "functional.hpp"
#include "species_view.hpp"

namespace enskog {

/// The range of frequencies that is tested. Enskog's local value is held within it.
inline constexpr double kLowestOmega = 0.01, kHighestOmega = 10;

template <class V>
struct Rates {
  V even, odd;
};

template <class Real>
struct Relaxation {
  Real omega;  ///< 0 asks for Enskog's local value.
  bool two_rates;
  const Real* omega_field;  ///< A mixture's local value. One species finds its own in passing.
  const Real* n3;
  Real diameter;

  template <class V>
  [[nodiscard]] ENSKOG_INLINE Rates<V> rates(const V& frequency, Real half) const {
    const V time = reciprocal(frequency) + half;
    const V even = reciprocal(time);
    if (!two_rates) return {even, even};
    // 3/16 puts bounce-back walls half-way along links. The floor stops period-two ringing when dense.
    const V odd_time = Real(3.0 / 16) * reciprocal(time - Real(0.5));
    return {even, reciprocal(Real(0.5) + (omega > 0 ? odd_time : larger(odd_time, V(Real(0.25)))))};
  }
};

/// |grad V|^2 from Kc.
template <class V, int D>
ENSKOG_INLINE V steepness(const Vec<V, D>& conservative_force, const V& n) {
  const auto slope = (3 * inverse_density(n)) * conservative_force;
  return dot(slope, slope);
}

/// The frequency that gives Enskog's viscosity, with the guards that keep deep density troughs stable.
template <int Capacity, class Real, class V>
ENSKOG_INLINE V enskog_omega(int count, const Real* diameter, const V* fractions, const V& total_density,
                             const V& n3, const V& steepest) {
  const V viscosity = kinetic_viscosity<Capacity>(count, diameter, fractions, larger(n3, V(Real(1e-9))));
  const V omega = larger(Real(kT) * total_density * reciprocal(viscosity), Real(0.2) * steepest);
  return smaller(larger(omega, V(Real(kLowestOmega))), V(Real(kHighestOmega)));
}

/// Up to this many species, MixtureOmega's work arrays fit the kilobyte of stack that a GPU thread has
/// anyway.
inline constexpr int kFewSpecies = 8;

/// The numbers in those arrays: the matrix and two vectors of kinetic_viscosity, and the mole fractions.
constexpr int mixture_omega_stack(int capacity) { return capacity * (capacity + 3); }

template <class Real, int D, int Capacity>
struct MixtureOmega {
  Spheres<Real> spheres;
  Field<Real> density, potential, contact_force;
  const Real* n3;
  Real* omega;

  template <class Site>
  ENSKOG_INLINE void operator()(const Site& at) const {
    using V = typename Site::Value;
    V total = V(0);
    V steepest = V(0);
    for (int a = 0; a < spheres.count; ++a) {
      SpeciesView<Real, D> s{};
      s.potential = potential.from(a).data;
      s.contact_force = contact_force.from(a * D);
      const V n = at.load(density[a]);
      total += n;
      steepest = larger(steepness(s.conservative_force(at, n), n), steepest);
    }
    // A trace of each species keeps the viscosity finite where only points are.
    const V trace = V(Real(sizeof(Real) == 4 ? 1e-7 : 1e-15));
    V fractions[Capacity];
    for (int a = 0; a < spheres.count; ++a)
      fractions[a] = larger(at.load(density[a]) * inverse_density(total), trace);
    at.store(omega, enskog_omega<Capacity>(spheres.count, spheres.diameter, fractions, total, at.load(n3),
                                           steepest));
  }
};

}  // namespace enskog
