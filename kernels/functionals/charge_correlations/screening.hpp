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

#include "kernels/functionals/charge/coulomb.hpp"

namespace enskog {

template <class V>
struct Screening {
  V h, slope;  ///< The slope is dh/dI.
  V energy;    ///< f
};

template <class Real, class V>
ENSKOG_INLINE Screening<V> screening(const V& strength, Real bjerrum_length, Real diameter) {
  const V kappa = sqrt(Real(4 * kPi) * bjerrum_length * larger(strength, V(Real(1e-30))));
  const V gamma = kappa * reciprocal(1 + sqrt(1 + 2 * diameter * kappa));
  const V over = reciprocal(1 + diameter * gamma);
  return {
      gamma * over,
      Real(kPi / 2) * bjerrum_length * over * over * over * reciprocal(gamma * (1 + 2 * diameter * gamma)),
      Real(1 / (3 * kPi)) * gamma * gamma * gamma - bjerrum_length * gamma * over * strength};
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
struct ScreenedIons : FeedCharge<Real> {
  Real bjerrum_length, diameter;
  Real* strength;  ///< The smoothed one, kept between the passes.
};

/// From the smoothed I to q, q h and df/dI, or f itself. The last reaches into the padding.
template <class Real>
struct FeedScreenedCharge {
  ScreenedIons<Real> ions;
  bool with_energy;

  template <IsLocalSite<Real> Site, IsWork Work>
  ENSKOG_INLINE void operator()(const Site& at, const Work& work) const {
    using V = typename Site::Value;
    const V strength = work.get(0);
    const auto local = screening(strength, ions.bjerrum_length, ions.diameter);
    const V charge = work.stored ? work.without_filler(ions.charge(at)) : V(0);
    if (work.stored) at.store(ions.strength, strength);
    work.set(0, charge);
    work.set(1, charge * local.h);
    work.set(2, with_energy ? local.energy : -ions.bjerrum_length * local.h);
  }
};

/// From q and q h to the derivatives of the double integral by q h and by q. It also smooths df/dI.
template <class Real>
struct WeighScreenedCharge {
  Field<Real> cores;  ///< By rising power.
  const Real* ball;

  template <IsMode<Real> Mode, IsWork Work>
  ENSKOG_INLINE void operator()(const Mode& mode, const Work& work) const {
    const typename Mode::Complex plain = work.get(0);
    const typename Mode::Complex screened = work.get(1);
    work.set(0, mode.weight(cores[1]) * plain - mode.weight(cores[2]) * screened);
    work.set(1, mode.weight(cores[1]) * screened - mode.weight(cores[0]) * plain);
    work.set(2, mode.weight(ball) * work.get(2));
  }
};

/// Adds those to the potential, and feeds the derivative of the double integral by the smoothed I.
template <class Real>
struct CollectScreenedCharge {
  ScreenedIons<Real> ions;
  Field<Real> base, potential;

  template <IsLocalSite<Real> Site, IsWork Work>
  ENSKOG_INLINE void operator()(const Site& at, const Work& work) const {
    using V = typename Site::Value;
    if (!work.stored) return work.set(0, V(0));
    const auto local = screening(at.load(ions.strength), ions.bjerrum_length, ions.diameter);
    const V by_screened = work.get(0);
    const V by_charge = local.h * by_screened + work.get(1);
    for (int a = 0; a < ions.count; ++a)
      at.store(potential[a], ions.valence[a] * (by_charge + ions.valence[a] * work.get(2)) +
                                 (base ? at.load(base[a]) : V(0)));
    work.set(0, work.without_filler(ions.charge(at) * by_screened * local.slope));
  }
};

/// From the derivatives of the double integral, which is quadratic, and from f, to the integrand of F.
template <class Real>
struct ScreeningEnergy {
  ScreenedIons<Real> ions;

  template <IsLocalSite<Real> Site, IsWork Work>
  ENSKOG_INLINE void operator()(const Site& at, const Work& work) const {
    if (!work.stored) return work.set(0, work.get(2));
    const auto h = screening(at.load(ions.strength), ions.bjerrum_length, ions.diameter).h;
    const auto pairs = Real(0.5) * ions.charge(at) * (h * work.get(0) + work.get(1));
    work.set(0, work.get(2) + work.without_filler(pairs));
  }
};

}  // namespace enskog
