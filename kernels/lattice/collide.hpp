// The fused kernel: one species collides and streams, with both of its populations in the dd schemes.
//
//   f* = f + S + even_rate gap_even + odd_rate gap_odd,   gap = feq - f - half S,   S = H1[K] + 2 H2[K, u_a]
//
// All of f* but the relaxed old populations is one Hermite polynomial, which is built once for each node.
#pragma once

#include "kernels/lattice/relaxation.hpp"

namespace enskog {

template <class Real, int D, Family kFamily>
struct CollideAndStream {
  static constexpr int kCount = kLinks<D>;
  /// Worth a second copy of the code, for the nodes that need no periodic wrap.
  static constexpr bool kHot = kFamily != Family::kSingle && kFamily != Family::kDoubleMoment;

  SpeciesView<Real, D> s;
  Relaxation<Real> relaxation;
  Rates<Real> given_rates;  ///< For a given omega.
  FaultLog faults;

  template <class V>
  struct Node {
    V n;
    Vec<V, D> own;           ///< This species' velocity.
    Vec<V, D> conservative;  ///< Kc.
    Vec<V, D> other;         ///< Drive and friction.
    Rates<V> rates;
  };

  template <IsSite<Real> Site>
  ENSKOG_INLINE void operator()(const Site& at) const {
    using V = typename Site::Value;
    const auto link = at.links(s.links);
    if (!any(link.fluid())) return;
    auto f = s.f.receive(at, link);
    const V mass = zeroth_moment(f);
    const Node<V> node = read_node(at, link, f, mass);
    const auto force = node.conservative + node.other;

    if constexpr (kFamily == Family::kBalanced) {
      const V change = node.n - (node.n - mass);
      // The velocity has told the first moment, so what relaxation keeps of the populations' own is taken
      // out.
      const auto aside = current_aside(node.conservative);
      const auto current =
          node.n * node.own + V(1 - s.half_step) * force + aside - (1 - node.rates.odd) * first_moment<D>(f);
      store_vec(at, s.velocity, aside);
      relax(at, s.f, f, polynomial(at, node, (node.rates.even - 1) * change, current), node.rates,
            mass - change);
      stream_balanced(at, link, node, f);
    } else if constexpr (kFamily == Family::kDouble) {
      const V change = at.load(s.change);
      const auto mean_force =
          V(Real(0.5)) * ((1 - node.rates.odd) * load_vec<D>(at, s.previous_force) + node.conservative);
      store_vec(at, s.previous_force, node.conservative);
      relax(at, s.f, f,
            polynomial(at, node, (node.rates.even - 1) * change, momentum(node, force) - mean_force),
            node.rates, mass - change);
      stream_balanced(at, link, node, f);
    } else {
      relax(at, s.f, f, polynomial(at, node, node.rates.even * mass, momentum(node, force)), node.rates,
            mass);
      s.f.send(at, link, f);
    }
    if constexpr (kFamily == Family::kDoubleMoment) advance_moment_g(at, link, node);
  }

 private:
  template <class Site, class Links, class V>
  ENSKOG_INLINE Node<V> read_node(const Site& at, const Links& link, const Vec<V, kCount>& f,
                                  const V& mass) const {
    Node<V> node;
    node.rates = {V(given_rates.even), V(given_rates.odd)};
    if constexpr (kFamily == Family::kPlain) {
      node.n = select(link.fluid(), s.reference + mass, V(0));
      check_density<Real>(at, link, node.n, faults);
      node.conservative = Vec<V, D>::empty_sum();
      node.other = s.drive(at, node.n);
      // For the CPU: the even-numbered populations are prefetched here, and the odd ones while relaxing.
      // Issuing all of them there stalls this kernel's short loop.
      ENSKOG_UNROLL
      for (int p = 2; p < kCount; p += 2) s.f.prefetch(at, p);
      node.own = inverse_density(node.n) * (first_moment<D>(f) + V(s.half_step) * node.other);
    } else {
      node.n = at.load(s.density);
      node.own = load_vec<D>(at, s.velocity);
      node.conservative = s.conservative_force(at, node.n);
      node.other = s.drive_and_friction(at, node.n);
      if (relaxation.omega == 0) node.rates = relaxation.rates(local_omega(at, node), s.half_step);
    }
    return node;
  }

  template <class Site, class V>
  ENSKOG_INLINE V local_omega(const Site& at, const Node<V>& node) const {
    if (relaxation.omega_field != nullptr) return at.load(relaxation.omega_field);
    const V pure = V(1);
    const Real diameter = relaxation.diameter;
    return guarded_omega<Real>(enskog_omega<1>(1, &diameter, &pure, node.n, at.load(relaxation.n3)),
                               steepness(node.conservative, node.n));
  }

  /// The first moment that relaxation and the force bring.
  template <class V>
  ENSKOG_INLINE Vec<V, D> momentum(const Node<V>& node, const Vec<V, D>& force) const {
    return (node.rates.odd * node.n) * node.own + (1 - s.half_step * node.rates.odd) * force;
  }

  /// Completes the zeroth and first moments with the second, which f and g share.
  template <class Site, class V>
  ENSKOG_INLINE Hermite<Real, V, D> polynomial(const Site& at, const Node<V>& node, const V& zeroth,
                                               const Vec<V, D>& first) const {
    const V relaxed = node.rates.even * node.n;
    const auto forced = (2 - 2 * s.half_step * node.rates.even) * (node.conservative + node.other);
    Hermite<Real, V, D> result(zeroth, first, relaxed * node.own + forced, node.own);
    if (kFamily != Family::kPlain && s.mixture_velocity) {
      // H2[2 u_a - u, u] = H2[u_a, u_a] - H2[u_a - u, u_a - u]
      const auto slip = node.own - load_vec<D>(at, s.mixture_velocity);
      result.add_second(-relaxed * slip, slip);
    }
    return result;
  }

  /// The population at rest takes what remains of `mass`, so that rounded weights cannot leak any.
  template <class Site, class V>
  ENSKOG_INLINE static void relax(const Site& at, const Populations<Real, D>& stored, Vec<V, kCount>& f,
                                  const Hermite<Real, V, D>& added, const Rates<V>& rates, const V& mass) {
    const V keep_even = Real(0.5) * (1 - rates.even);
    const V keep_odd = Real(0.5) * (1 - rates.odd);
    V moving = -V(0);
    ENSKOG_UNROLL
    for (int p = 1; p < kCount; p += 2) {
      stored.prefetch(at, p);
      if constexpr (kFamily != Family::kPlain) stored.prefetch(at, p + 1);
      const V even = keep_even * (f[p] + f[p + 1]) + added.even(p);
      const V odd = keep_odd * (f[p] - f[p + 1]) + added.odd(p);
      f[p] = even + odd;
      f[p + 1] = even - odd;
      moving += even;
    }
    f[0] = mass - 2 * moving;
  }

  /// f takes each link's pressure jump on its way. In dd, g takes the same jumps, around its own collision.
  template <class Site, class Links, class V>
  ENSKOG_INLINE void stream_balanced(const Site& at, const Links& link, const Node<V>& node,
                                     Vec<V, kCount>& f) const {
    const V mu = at.load(s.mu);
    Vec<V, kCount> jumps;
    ENSKOG_UNROLL
    for (int p = 1; p < kCount; ++p) {
      jumps[p] = s.jump(at, link, p, node.n, mu);
      f[p] -= jumps[p];
    }
    s.f.send(at, link, f);
    if constexpr (kFamily == Family::kDouble) {
      auto g = s.g.receive(at, link);
      g[0] += s.arrival(at, link, 0, V(0));
      ENSKOG_UNROLL
      for (int p = 1; p < kCount; ++p) g[opposite(p)] += s.arrival(at, link, p, jumps[p]);
      relax(at, s.g, g, polynomial(at, node, V(0), momentum(node, node.other)), node.rates,
            (1 - node.rates.even) * zeroth_moment(g));
      ENSKOG_UNROLL
      for (int p = 1; p < kCount; ++p) g[p] -= (1 - s.half_step) * jumps[p];
      s.g.send(at, link, g);
    }
  }

  /// The paper's printed form: the mean force enters g only through the work that it does on the pressure.
  template <class Site, class Links, class V>
  ENSKOG_INLINE void advance_moment_g(const Site& at, const Links& link, const Node<V>& node) const {
    auto g = s.g.receive(at, link);
    const auto external = s.template felt_force<kFamily>(at, node.n);
    const V work = 3 * dot(node.conservative - external, node.own);
    const V pressure = zeroth_moment(g);
    relax(at, s.g, g,
          polynomial(at, node, node.rates.even * pressure + work, momentum(node, node.other + external)),
          node.rates, pressure + work);
    s.g.send(at, link, g);
  }
};

}  // namespace enskog
