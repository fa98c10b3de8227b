// Correlations between ions in the mean spherical approximation (Waisman and Lebowitz, J. Chem. Phys. 56,
// 3086, 1972), with a screening that follows the local ionic strength I = sum z^2 n, averaged over a ball of
// one diameter's radius:
//
//   F = integral of f(I) + (l_B / 2) double integral over r < d of q(x) q(y) [h(x) + h(y) - h(x) h(y) r - 1 /
//   r]
//
// q is the charge density, df/dI = -l_B h, and h = Gamma / (1 + Gamma d) for Blum's screening parameter
// Gamma.
#pragma once

#include "kernels/core/concepts.hpp"
#include "kernels/core/weights.hpp"

namespace enskog {

template <class V>
struct Screening {
  V h, slope;  ///< The slope is dh/dI.
};

template <class Real, class V>
ENSKOG_INLINE Screening<V> screening(const V& strength, Real bjerrum_length, Real diameter) {
  const V kappa = sqrt(Real(4 * kPi) * bjerrum_length * larger(strength, V(Real(1e-30))));
  const V gamma = kappa * reciprocal(1 + sqrt(1 + 2 * diameter * kappa));
  const V over = reciprocal(1 + diameter * gamma);
  return {gamma * over, Real(kPi / 2) * bjerrum_length * over * over * over *
                            reciprocal(gamma * (1 + 2 * diameter * gamma))};
}

/// l_B r^power within one diameter, for the powers -1, 0 and 1.
struct CoreWeight {
  int power;
  double bjerrum_length, diameter;

  ENSKOG_INLINE double operator()(const WaveVector& k) const {
    const double x = length_of(k) * diameter;
    const double half = scaled_bessel(0, x / 2);
    const double shape = power < 0    ? half * half / (2 * diameter)
                         : power == 0 ? scaled_bessel(1, x)
                                      : diameter * (scaled_bessel(1, x) - half * scaled_bessel(1, x / 2) / 4);
    return 4 * kPi * bjerrum_length * diameter * diameter * diameter * shape * voxel_filter(k);
  }
};

/// What the passes of the term share.
template <class Real>
struct ScreenedIons {
  int count;
  Real valence[kMaxSpecies];
  Real bjerrum_length, diameter;
  Field<Real> density;
  Real* strength;  ///< The smoothed one, kept between the passes.

  template <class Site>
  [[nodiscard]] ENSKOG_INLINE typename Site::Value charge(const Site& at) const {
    auto sum = typename Site::Value(0);
    for (int a = 0; a < count; ++a) sum += valence[a] * at.load(density[a]);
    return sum;
  }
};

/// From the smoothed I to q and q h.
template <class Real>
struct FeedScreenedCharge {
  ScreenedIons<Real> ions;

  template <IsSite<Real> Site, IsWork Work>
  ENSKOG_INLINE void operator()(const Site& at, const Work& work) const {
    const typename Site::Value strength = work.get(0);
    const auto charge = ions.charge(at);
    at.store(ions.strength, strength);
    work.set(0, charge);
    work.set(1, charge * screening(strength, ions.bjerrum_length, ions.diameter).h);
  }
};

/// From q and q h to the derivatives of the double integral by q h, and by q.
template <class Real>
struct WeighScreenedCharge {
  Field<Real> cores;  ///< By rising power.

  template <IsMode<Real> Mode, IsWork Work>
  ENSKOG_INLINE void operator()(const Mode& mode, const Work& work) const {
    const typename Mode::Complex plain = work.get(0);
    const typename Mode::Complex screened = work.get(1);
    work.set(0, mode.weight(cores[1]) * plain - mode.weight(cores[2]) * screened);
    work.set(1, mode.weight(cores[1]) * screened - mode.weight(cores[0]) * plain);
  }
};

/// Adds the part of the potential that goes with the valence, and feeds the derivative of F by the smoothed
/// I.
template <class Real>
struct CollectScreenedCharge {
  ScreenedIons<Real> ions;
  Field<Real> base, potential;

  template <IsSite<Real> Site, IsWork Work>
  ENSKOG_INLINE void operator()(const Site& at, const Work& work) const {
    using V = typename Site::Value;
    const auto local = screening(at.load(ions.strength), ions.bjerrum_length, ions.diameter);
    const V by_screened = work.get(0);
    const V by_charge = local.h * by_screened + work.get(1);
    for (int a = 0; a < ions.count; ++a)
      at.store(potential[a], ions.valence[a] * by_charge + (base ? at.load(base[a]) : V(0)));
    work.set(0, ions.charge(at) * by_screened * local.slope - ions.bjerrum_length * local.h);
  }
};

}  // namespace enskog
