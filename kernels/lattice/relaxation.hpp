// The relaxation frequency and the two rates that follow from it.
#pragma once

#include "kernels/collisions/enskog.hpp"
#include "kernels/functionals/hard_spheres/weighted_densities.hpp"
#include "kernels/lattice/species_view.hpp"

namespace enskog {

/// The range of frequencies that is tested. Enskog's local value is held within it.
inline constexpr double kLowestOmega = 0.01, kHighestOmega = 10;
/// An empirical guard: omega is at least this times |grad V|^2, which keeps deep density troughs stable.
inline constexpr double kOmegaPerSteepness = 0.2;
/// The product of the two relaxation times that puts bounce-back walls half-way along links.
inline constexpr double kMagicProduct = 3.0 / 16;
/// An empirical guard that stops period-two ringing in dense fluids. The viscosity does not depend on it.
inline constexpr double kShortestOddTime = 0.25;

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
  [[nodiscard]] ENSKOG_INLINE Rates<V> rates(const V& frequency, Real half_step) const {
    const V time = reciprocal(frequency) + half_step;
    const V even = reciprocal(time);
    if (!two_rates) return {even, even};
    const V odd_time = Real(kMagicProduct) * reciprocal(time - Real(0.5));
    return {even,
            reciprocal(Real(0.5) + (omega > 0 ? odd_time : larger(odd_time, V(Real(kShortestOddTime)))))};
  }
};

/// |grad V|^2 from Kc.
template <class V, int D>
ENSKOG_INLINE V steepness(const Vec<V, D>& conservative_force, const V& n) {
  const auto slope = (3 * inverse_density(n)) * conservative_force;
  return dot(slope, slope);
}

/// The frequency that gives Enskog's viscosity.
template <int Capacity, class Real, class V>
ENSKOG_INLINE V enskog_omega(int count, const Real* diameter, const V* fractions, const V& total_density,
                             const V& n3) {
  const V viscosity = kinetic_viscosity<Capacity>(count, diameter, fractions, larger(n3, V(Real(1e-9))));
  return Real(kT) * total_density * reciprocal(viscosity);
}

/// Where a guard acts, the viscosity is no longer Enskog's.
template <class Real, class V>
ENSKOG_INLINE V guarded_omega(const V& omega, const V& steepest) {
  const V stable = larger(omega, Real(kOmegaPerSteepness) * steepest);
  return smaller(larger(stable, V(Real(kLowestOmega))), V(Real(kHighestOmega)));
}

/// Up to this many species, MixtureOmega's work arrays fit the kilobyte of stack that a GPU thread has
/// anyway.
inline constexpr int kFewSpecies = 8;

/// The numbers in those arrays: the matrix and two vectors of kinetic_viscosity, and the mole fractions.
constexpr int mixture_omega_stack(int capacity) { return capacity * (capacity + 3); }

template <class V>
struct LocalOmega {
  V wanted, allowed;  ///< Before and after the guards.
  V density;          ///< Of all species together.
};

/// The local frequency of any number of species.
template <class Real, int D, int Capacity>
struct MixtureOmega {
  Spheres<Real> spheres;
  Field<Real> density, potential, contact_force;
  const Real* n3;
  Real* omega;

  template <IsSite<Real> Site>
  ENSKOG_INLINE void operator()(const Site& at) const {
    at.store(omega, local(at).allowed);
  }

  template <class Site>
  [[nodiscard]] ENSKOG_INLINE LocalOmega<typename Site::Value> local(const Site& at) const {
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
    const V wanted = enskog_omega<Capacity>(spheres.count, spheres.diameter, fractions, total, at.load(n3));
    return {wanted, guarded_omega<Real>(wanted, steepest), total};
  }
};

/// The number of particles at nodes where a guard acts, and of all particles.
template <class Real, int D, int Capacity>
struct SumGuarded {
  static constexpr int kSums = 2, kMaxima = 0;

  MixtureOmega<Real, D, Capacity> omega;

  template <IsSite<Real> Site>
  ENSKOG_INLINE auto operator()(const Site& at) const {
    using V = typename Site::Value;
    const auto local = omega.local(at);
    const auto guarded = abs(local.allowed - local.wanted) > Real(1e-6) * local.allowed;
    return Vec<V, 2>{{select(guarded, local.density, V(0)), local.density}};
  }
};

}  // namespace enskog
