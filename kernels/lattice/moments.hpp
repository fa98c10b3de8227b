// From populations to density and velocity, and back at the start of a run.
#pragma once

#include "kernels/collisions/friction.hpp"
#include "kernels/lattice/species_view.hpp"

namespace enskog {

/// Leaves the new density and, unless g carries it, the bare current in the place of the velocity.
template <class Real, int D>
struct TakeMoments {
  static constexpr bool kHot = true;

  SpeciesView<Real, D> s;
  Family family;
  FaultLog faults;

  template <IsSite<Real> Site>
  ENSKOG_INLINE void operator()(const Site& at) const {
    using V = typename Site::Value;
    const auto link = at.links(s.links);
    if (!any(link.fluid())) return;
    const auto f = s.f.receive(at, link);
    s.f.prefetch_all(at);
    const V before = is_balanced(family) ? at.load(s.density) : select(link.fluid(), V(s.reference), V(0));
    const V n = before + zeroth_moment(f);
    check_density<Real>(at, link, n, faults);
    at.store(s.density, n);
    // What rounding kept out of n stays in the populations, so even single precision loses no mass.
    if (family == Family::kDouble) at.store(s.change, n - before);
    if (has_g(family)) return;

    auto current = first_moment<D>(f);
    if (family == Family::kBalanced) current = current + load_vec<D>(at, s.velocity);  // see current_aside
    store_vec(at, s.velocity, current);
  }
};

/// The bare current of the dd schemes. A CPU's prefetcher follows some 32 arrays, so g has a pass of its own.
template <class Real, int D>
struct TakeCurrentOfG {
  static constexpr bool kHot = true;

  SpeciesView<Real, D> s;

  template <IsSite<Real> Site>
  ENSKOG_INLINE void operator()(const Site& at) const {
    const auto link = at.links(s.links);
    if (!any(link.fluid())) return;
    store_vec(at, s.velocity, first_moment<D>(s.g.receive(at, link)));
    s.g.prefetch_all(at);
  }
};

/// Turns the current into the velocity without friction, and guesses the velocity that the friction acts on.
/// A prediction that needs a loss tensor which is not stored is left to BeginFriction.
template <class Real, int D, Family kFamily>
struct GuessVelocity {
  static constexpr bool kHot = kFamily == Family::kDouble;

  SpeciesView<Real, D> s;
  bool predicted;

  template <IsSite<Real> Site>
  ENSKOG_INLINE void operator()(const Site& at) const {
    using V = typename Site::Value;
    const auto link = at.links(s.links);
    if (!any(link.fluid())) return;
    const V n = at.load(s.density);
    auto current = load_vec<D>(at, s.velocity);
    if constexpr (kFamily == Family::kDouble) {
      const V mu = at.load(s.mu);
      ENSKOG_UNROLL
      for (int p = 1; p < kLinks<D>; ++p) {
        add_along_link(opposite(p), s.arrival(at, link, p, s.jump(at, link, p, n, mu)), current);
      }
    }
    const V over = inverse_density(n);
    const auto u =
        over * (current + V(s.half_step) * (s.template felt_force<kFamily>(at, n) + s.drive(at, n)));
    store_vec(at, s.velocity, u);
    if (!s.predictor) return;
    if (!predicted) return store_vec(at, s.predictor, over * current);
    if (!s.loss) return;
    store_vec(at, s.predictor, predict<Real>(u, load_vec<D>(at, s.predictor), load_vec<D>(at, s.loss)));
  }
};

/// Populations at home whose moments give back the stored density and velocity.
template <class Real, int D>
struct StartPopulations {
  SpeciesView<Real, D> s;
  Family family;

  template <IsSite<Real> Site>
  ENSKOG_INLINE void operator()(const Site& at) const {
    using V = typename Site::Value;
    const auto link = at.links(s.links);
    if (!any(link.fluid())) return;
    const V n = at.load(s.density);
    const auto own = load_vec<D>(at, s.velocity);
    const auto u = s.mixture_velocity ? load_vec<D>(at, s.mixture_velocity) : own;
    const auto conservative = s.conservative_force(at, n);
    const auto current = n * own - V(s.half_step) * s.drive_and_friction(at, n);
    const auto convected = n * (V(2) * own - u);

    const bool balanced = is_balanced(family);
    const V excess = balanced ? V(0) : select(link.fluid(), n - s.reference, V(0));
    const V kick_share = V((balanced ? Real(0.5) : Real(0)) - s.half_step);
    const Hermite<Real, V, D> f(excess, current + kick_share * conservative, convected, u);
    ENSKOG_UNROLL
    for (int p = 0; p < kLinks<D>; ++p) at.store(s.f.slots[p], f.even(p) + f.odd(p));
    if (family == Family::kBalanced) store_vec(at, s.velocity, current_aside(conservative));
    if (family == Family::kDouble) store_vec(at, s.previous_force, conservative);
    if (!has_g(family)) return;

    const auto felt = balanced ? Vec<V, D>::zero() : s.template felt_force<Family::kDoubleMoment>(at, n);
    const Hermite<Real, V, D> g(V(0), current - V(s.half_step) * felt, convected, u);
    for (int p = 0; p < kLinks<D>; ++p) {
      const V pending = balanced ? s.half_step * s.jump(at, link, opposite(p), n, at.load(s.mu)) : V(0);
      at.store(s.g.slots[p], g.even(p) + g.odd(p) - pending);
    }
  }
};

}  // namespace enskog
