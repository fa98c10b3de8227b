// One species' fields as the step's kernels see them, and the forces that follow from them.
#pragma once

#include "kernels/lattice/streaming.hpp"

namespace enskog {

/// The schemes are variations of one kernel. Euler and trapezoidal stepping differ only in the number
/// `half_step`.
enum class Family {
  kPlain,         ///< sd for a force-free ideal gas: a node needs nothing but its populations.
  kSingle,        ///< sd.
  kBalanced,      ///< wb.
  kDouble,        ///< dd, with the pressure integrated along links.
  kDoubleMoment,  ///< dd, with the pressure as g's zeroth moment.
};

/// f streams as the departure from the local rest state, not from a uniform one.
ENSKOG_INLINE constexpr bool is_balanced(Family family) {
  return family == Family::kBalanced || family == Family::kDouble;
}

ENSKOG_INLINE constexpr bool has_g(Family family) {
  return family == Family::kDouble || family == Family::kDoubleMoment;
}

/// The stored populations e are small, which is what keeps single precision accurate:
///   balanced:  f_p = e_p + w_p (n - change) - H1_p[previous_force] / 2, with the density and Kc of the step
///   before; otherwise: f_p = e_p + w_p reference.
/// Only dd stores `change` and `previous_force`. In wb they follow from the moments of e, n and the velocity.
template <class Real, int D>
struct SpeciesView {
  const LinkBits* links;
  Populations<Real, D> f, g;
  Real* density;
  Real* change;  ///< Of the density, over the last step.
  Field<Real> velocity;
  Field<Real> previous_force;  ///< Kc of the step before.
  Field<Real> friction;
  Field<Real> predictor;  ///< What the friction's predictor remembers of the velocity.
  Field<Real> loss;       ///< Of a mixture; one species has no need to store it.
  const Real* mu;         ///< ln n + V.
  const Real* potential;  ///< V = mu_ex + U.
  const Real* external;   ///< U.
  Field<Real> contact_force;
  Field<Real> mixture_velocity;
  const Real* drive_shape;
  Real acceleration[D];
  Real reference;
  Real half_step;  ///< 1/2 for trapezoidal steps, and 0 for Euler's.

  /// -T grad of a potential, which is the force on one particle.
  template <class Site>
  ENSKOG_INLINE static auto pull(const Site& at, const Real* field) {
    using V = typename Site::Value;
    return field != nullptr ? V(Real(-kT)) * gradient<D>(at, field) : Vec<V, D>::zero();
  }

  /// Kc. With the contact closure, `potential` leaves out the hard spheres.
  template <class Site, class V>
  [[nodiscard]] ENSKOG_INLINE Vec<V, D> conservative_force(const Site& at, const V& n) const {
    const auto force = n * pull(at, potential);
    return contact_force ? force + load_vec<D>(at, contact_force) : force;
  }

  /// The part of Kc in the current that gives the velocity: g feels the rest as pressure.
  template <Family kFamily, class Site, class V>
  [[nodiscard]] ENSKOG_INLINE Vec<V, D> felt_force(const Site& at, const V& n) const {
    if constexpr (kFamily == Family::kDoubleMoment) return n * pull(at, external);
    if constexpr (kFamily == Family::kSingle || kFamily == Family::kBalanced)
      return conservative_force(at, n);
    return Vec<V, D>::zero();
  }

  template <class Site, class V>
  [[nodiscard]] ENSKOG_INLINE Vec<V, D> drive(const Site& at, const V& n) const {
    const V amount = drive_shape != nullptr ? n * at.load(drive_shape) : n;
    Vec<V, D> force;
    ENSKOG_UNROLL
    for (int i = 0; i < D; ++i) force[i] = amount * acceleration[i];
    return force;
  }

  template <class Site, class V>
  [[nodiscard]] ENSKOG_INLINE Vec<V, D> drive_and_friction(const Site& at, const V& n) const {
    return friction ? drive(at, n) + load_vec<D>(at, friction) : drive(at, n);
  }

  /// w_p (Pi(x + c_p) - Pi(x)): n dmu integrated along the link, and zero on a wall link. It is odd in the
  /// two nodes, so it moves mass without making any, and it vanishes where mu is uniform.
  template <class Site, class Links, class V>
  [[nodiscard]] ENSKOG_INLINE V jump(const Site& at, const Links& link, int p, const V& n,
                                     const V& mu_here) const {
    const V there = at.load(density, hop(p));
    const V value =
        (2 * weight<Real, D>(p)) * (n * there * reciprocal(n + there)) * (at.load(mu, hop(p)) - mu_here);
    return select(link.open(p), value, V(0));
  }

  /// What g arriving against link p still has to receive: the link's mean change of density, without which
  /// sound is wrong, and the part of the jump that falls after streaming.
  template <class Site, class Links, class V>
  [[nodiscard]] ENSKOG_INLINE V arrival(const Site& at, const Links& link, int p, const V& link_jump) const {
    const V here = at.load(change);
    const V there = select(link.open(p), at.load(change, hop(p)), here);
    return half_step * link_jump - (weight<Real, D>(p) / 2) * (here + there);
  }
};

/// The part of wb's current that its populations do not carry. It waits in the velocity's place while they
/// stream.
template <class V, int D>
ENSKOG_INLINE Vec<V, D> current_aside(const Vec<V, D>& conservative_force) {
  return V(-0.5F) * conservative_force;
}

/// 1 / n, and 0 on solid nodes.
template <class V>
ENSKOG_INLINE V inverse_density(const V& n) {
  return select(n > V(0), reciprocal(n), V(0));
}

template <class Real, class Site, class Links, class V>
ENSKOG_INLINE void check_density(const Site& at, const Links& link, const V& n, const FaultLog& faults) {
  at.report(link.fluid() && !(n > V(0) && n < V(Real(1e30))), faults, FaultLog::kBadDensity);
}

}  // namespace enskog
