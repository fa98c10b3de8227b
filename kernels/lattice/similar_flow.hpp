// Turns the flow of an ideal gas into the one at another viscosity and the same Reynolds number.
//
// With two relaxation rates whose product rule is fixed, a steady state scales exactly, but for
// compressibility (d'Humieres and Ginzburg, Comput. Math. Appl. 58, 823, 2009). If the viscosity grows by r,
// so do the velocity and the even part of what a collision adds. The drive, the density's departure from its
// mean and the odd part grow by r squared.
#pragma once

#include "kernels/lattice/relaxation.hpp"

namespace enskog {

/// For populations at home. The view has the old drive.
template <class Real, int D>
struct RescaleFlow {
  SpeciesView<Real, D> s;
  bool balanced;
  Real mean_density;
  Real ratio;
  Rates<Real> old_rates, new_rates;

  template <IsSite<Real> Site>
  ENSKOG_INLINE void operator()(const Site& at) const {
    using V = typename Site::Value;
    const auto open = at.links(s.links).fluid();
    const Real squared = ratio * ratio;
    const V n = at.load(s.density);
    const V new_n = select(open, mean_density + squared * (n - mean_density), V(0));
    const auto u = load_vec<D>(at, s.velocity);
    const auto f = load_vec<kLinks<D>>(at, s.f.slots);
    const V mass = zeroth_moment(f);
    const V new_mass = balanced ? squared * mass : mass + (new_n - n);
    const auto before = target(mass, n, u, s.drive(at, n));
    const auto after = target(new_mass, new_n, V(ratio) * u, s.drive(at, squared * new_n));
    const Real even = ratio * old_rates.even / new_rates.even;
    const Real odd = squared * old_rates.odd / new_rates.odd;
    for (int p = 0; p < kLinks<D>; ++p) {
      const V even_gap = before.even(p) - Real(0.5) * (f[p] + f[opposite(p)]);
      const V odd_gap = before.odd(p) - Real(0.5) * (f[p] - f[opposite(p)]);
      at.store(s.f.slots[p],
               select(open, after.even(p) + after.odd(p) - even * even_gap - odd * odd_gap, f[p]));
    }
    at.store(s.density, new_n);
    store_vec(at, s.velocity, V(ratio) * u);
  }

 private:
  /// What a collision relaxes toward: feq - half S.
  template <class V>
  ENSKOG_INLINE Hermite<Real, V, D> target(const V& mass, const V& n, const Vec<V, D>& u,
                                           const Vec<V, D>& force) const {
    return {mass, n * u - V(s.half_step) * force, n * u - V(2 * s.half_step) * force, u};
  }
};

}  // namespace enskog
