// Totals over the grid, and fields that only output asks for.
#pragma once

#include "kernels/lattice/species_view.hpp"

namespace enskog {

/// The force of one species on walls and external potentials: the momentum exchanged on wall links, and the
/// conservative forces, whose parts between particles cancel in the sum over species.
template <class Real, int D>
struct SumWallForce {
  static constexpr int kSums = D, kMaxima = 0;

  SpeciesView<Real, D> s;
  Family family;
  Field<Real> exchange;

  template <IsSite<Real> Site>
  ENSKOG_INLINE auto operator()(const Site& at) const {
    using V = typename Site::Value;
    auto force = Vec<V, D>::zero();
    const auto link = at.links(s.links);
    if (!any(link.fluid())) return force;
    const V n = at.load(s.density);
    const Field<Real> slots = has_g(family) ? s.g.slots : s.f.slots;
    for (int p = 1; p < kLinks<D>; ++p) {
      add_along_link(p, select(link.open(p), V(0), 2 * at.load(slots[opposite(p)])), force);
      if (is_balanced(family)) add_along_link(p, s.jump(at, link, p, n, at.load(s.mu)), force);
    }
    if (family == Family::kSingle) force = force - s.template felt_force<Family::kSingle>(at, n);
    if (family == Family::kDoubleMoment) force = force - s.template felt_force<Family::kDoubleMoment>(at, n);
    return exchange ? force + load_vec<D>(at, exchange) : force;
  }
};

/// Pi of the moment pressure: g's zeroth moment with half a step of the mean force's work.
template <class Real, int D>
struct MomentPressure {
  SpeciesView<Real, D> s;
  Real* result;

  template <IsSite<Real> Site>
  ENSKOG_INLINE void operator()(const Site& at) const {
    const auto n = at.load(s.density);
    const auto mean_force = s.conservative_force(at, n) - s.template felt_force<Family::kDoubleMoment>(at, n);
    const auto work = 3 * dot(mean_force, load_vec<D>(at, s.velocity));
    at.store(result, zeroth_moment(load_vec<kLinks<D>>(at, s.g.slots)) + s.half_step * work);
  }
};

}  // namespace enskog
