// The free energy that hard spheres and a mean field miss in the uniform Lennard-Jones fluid, in a unit
// volume:
//
//   f = n a_LJ - f_hard_spheres + (16 pi sqrt(2) / 9) sum n_a n_b epsilon_ab sigma_ab^3
//
// The term is f of each species' density averaged over a ball of one diameter's radius. The last part takes
// out the mean field of the uncut tail, so a cutoff acts through the mean field alone.
#pragma once

#include "kernels/core/concepts.hpp"
#include "kernels/functionals/attraction/one_fluid.hpp"
#include "kernels/functionals/attraction_correlations/kolafa_nezbeda.hpp"
#include "kernels/functionals/hard_spheres/free_energy.hpp"

namespace enskog {

template <class Real>
struct MissingEnergy {
  /// Iterates may be denser than any fluid, where the fit runs wild. Its derivatives stay as they are at
  /// these limits.
  static constexpr double kDensest = 1.3, kTightest = 0.7;
  static constexpr double kMeanField = 16 * kPi * 1.4142135623730951 / 9;

  int count;
  const PairSize<Real>* pairs;
  const Real* diameters;  ///< 0 for a species without attraction, which takes no part.

  /// Turns the densities into the derivatives of f by them, and returns f.
  template <class V>
  ENSKOG_INLINE V differentiate(V* values) const {
    // A smoothed density rings around zero in a solid, so the mole fractions count only what is positive.
    V total = V(0);
    V positive = V(0);
    for (int a = 0; a < count; ++a) {
      if (diameters[a] > 0) total += values[a];
      values[a] = diameters[a] > 0 ? larger(values[a], V(Real(1e-30))) : V(0);
      positive += values[a];
    }
    WeightedDensities<V, 1> m{V(0), V(0), V(0), V(0), Vec<V, 1>::zero(), Vec<V, 1>::zero()};
    for (int a = 0; a < count; ++a) {
      values[a] = values[a] * reciprocal(positive);
      add_spheres(m, values[a], diameters[a]);
    }
    const PairSize<V> mean = mean_over_pairs(pairs, count, values);
    const V over_volume = reciprocal(mean.volume);
    const V over_energy = reciprocal(mean.energy);
    const V unlimited = total;
    total = smaller(total, smaller(Real(kDensest) * over_volume, Real(kTightest) * reciprocal(m.n3)));
    const auto whole = kolafa_nezbeda<Real>(total * mean.volume, mean.energy * over_volume);
    const WeightedDensities<V, 1> cores{total * m.n0, total * m.n1, total * m.n2, total * m.n3, m.v1, m.v2};
    const auto by = free_energy_derivatives<Real>(cores);
    V energy =
        total * (whole.value + Real(kMeanField) * total * mean.energy) - free_energy_density<Real>(cores);

    V results[kMaxSpecies];
    for (int a = 0; a < count; ++a) {
      const PairSize<V> own = mean_over_partners(pairs, count, values, a);
      const V volume = own.volume * over_volume;
      results[a] = whole.value + (2 * volume - 1) * whole.by_density +
                   2 * (own.energy * over_energy - volume) * whole.by_beta +
                   Real(2 * kMeanField) * total * own.energy - bulk_sphere_mu(by, diameters[a]);
      energy += (unlimited - total) * values[a] * results[a];
    }
    for (int a = 0; a < count; ++a) values[a] = diameters[a] > 0 ? results[a] : V(0);
    return energy;
  }

  template <IsLocalSite<Real> Site, IsWork Work>
  ENSKOG_INLINE void operator()(const Site& /*at*/, const Work& work) const {
    typename Site::Value values[kMaxSpecies];
    for (int a = 0; a < count; ++a) values[a] = work.get(a);
    differentiate(values);
    for (int a = 0; a < count; ++a) work.set(a, values[a]);
  }
};

/// Smoothed densities to f.
template <class Real>
struct MissingEnergyDensity {
  MissingEnergy<Real> missing;

  template <IsLocalSite<Real> Site, IsWork Work>
  ENSKOG_INLINE void operator()(const Site& /*at*/, const Work& work) const {
    typename Site::Value values[kMaxSpecies];
    for (int a = 0; a < missing.count; ++a) values[a] = work.get(a);
    work.set(0, missing.differentiate(values));
  }
};

}  // namespace enskog
