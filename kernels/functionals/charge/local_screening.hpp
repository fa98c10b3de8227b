// Conjugate gradients for the potential psi of a charge among ions that screen it as strongly as they locally
// do:
//
//   (M + excess) psi = charge,   M = -lap / (4 pi l_B) + mean strength,   excess = sum z^2 n - mean strength
//
// M is inverted by a convolution. The iteration's scalars stay on the device, so that the host never waits.
#pragma once

#include "kernels/functionals/charge/coulomb.hpp"

namespace enskog {

template <class Real>
struct ScreeningFields {
  static constexpr int kCount = 6;

  Real *excess, *psi, *residual, *preconditioned, *direction;
  Real* image;  ///< M times the direction.

  template <class Site>
  [[nodiscard]] ENSKOG_INLINE typename Site::Value applied(const Site& at) const {
    return at.load(image) + at.load(excess) * at.load(direction);
  }
};

template <class Real>
struct BeginScreening {
  ScreeningFields<Real> fields;
  FeedCharge<Real> ions;
  Real mean_strength;

  template <IsSite<Real> Site>
  ENSKOG_INLINE void operator()(const Site& at) const {
    using V = typename Site::Value;
    V strength = V(0);
    for (int a = 0; a < ions.count; ++a)
      strength += ions.valence[a] * ions.valence[a] * at.load(ions.density[a]);
    at.store(fields.excess, select(strength > V(0), strength - mean_strength, V(0)));
    at.store(fields.residual, ions.charge(at));
    at.store(fields.psi, V(0));
    at.store(fields.direction, V(0));
    at.store(fields.image, V(0));
  }
};

/// The residual times its preconditioned form, and the direction times its own product with the operator.
template <class Real>
struct ScreeningProducts {
  static constexpr int kSums = 2, kMaxima = 0;

  ScreeningFields<Real> fields;

  template <IsSite<Real> Site>
  ENSKOG_INLINE auto operator()(const Site& at) const {
    return Vec<typename Site::Value, 2>{{at.load(fields.residual) * at.load(fields.preconditioned),
                                         at.load(fields.direction) * fields.applied(at)}};
  }
};

/// Keeps a total for later kernels.
struct KeepTotal {
  double* kept;
  const double* total;

  ENSKOG_INLINE void operator()(Index /*item*/) const { *kept = *total; }
};

ENSKOG_INLINE double ratio_or_zero(double above, double below) { return below > 0 ? above / below : 0; }

template <class Real>
struct TurnScreening {
  ScreeningFields<Real> fields;
  const double *products, *last_product;

  template <IsSite<Real> Site>
  ENSKOG_INLINE void operator()(const Site& at) const {
    const auto beta = Real(ratio_or_zero(products[0], *last_product));
    at.store(fields.direction, at.load(fields.preconditioned) + beta * at.load(fields.direction));
    at.store(fields.image, at.load(fields.residual) + beta * at.load(fields.image));
  }
};

template <class Real>
struct StepScreening {
  ScreeningFields<Real> fields;
  const double* products;

  template <IsSite<Real> Site>
  ENSKOG_INLINE void operator()(const Site& at) const {
    const auto alpha = Real(ratio_or_zero(products[0], products[1]));
    at.store(fields.psi, at.load(fields.psi) + alpha * at.load(fields.direction));
    at.store(fields.residual, at.load(fields.residual) - alpha * fields.applied(at));
  }
};

}  // namespace enskog
