// Maxwell walls and sliding walls. Streaming has bounced every wall link back; these kernels mend that, on a
// list of the nodes beside a wall.
#pragma once

#include "kernels/core/node_site.hpp"
#include "kernels/lattice/species_view.hpp"

namespace enskog {

/// How much of what hits a wall is bounced back, mirrored, or sent off diffusely.
template <class Real>
struct WallShares {
  Real bounce, specular, diffuse;

  /// From 0 for a mirror, through 1 for a diffuse wall, to 2 for bounce-back.
  ENSKOG_INLINE static WallShares of(Real accommodation) {
    return {larger(accommodation - 1, Real(0)), larger(1 - accommodation, Real(0)),
            smaller(accommodation, 2 - accommodation)};
  }
};

inline constexpr double kBounceBack = 2;

/// The lattice's flux onto a wall is n / 6 where the gas's is n sqrt(T / 2 pi), so a Maxwell wall's
/// accommodation is converted to the one that gives the same grip. A curved wall's staircase has too much
/// area, of which only `area_share` should grip.
inline double lattice_accommodation(double accommodation, double area_share) {
  const double grip = area_share * 6 * sqrt(kT / (2 * kPi)) * accommodation / (2 - accommodation);
  return 2 * grip / (1 + grip);
}

template <class Real>
struct WallNodes {
  Grid grid;
  const Index* nodes;
  /// By link: what comes back against it. Mirrors read neighbors, so it is kept aside.
  Field<Real> returned;
  Field<Real>
      accommodation;  ///< By link. Two links that mirror into each other have the same, or mass would leak.
  Field<Real> slide;  ///< By link: -H1_p[the wall's velocity].
};

template <class Real, int D>
struct ReflectAtWalls {
  SpeciesView<Real, D> s;
  Field<Real> slots;
  WallNodes<Real> walls;
  bool balanced;
  /// Momentum left with the wall, beyond what plain bounce-back of the result would leave.
  Field<Real> exchange;

  ENSKOG_INLINE void operator()(Index item) const {
    const auto at = NodeSite<Real>::at_index(walls.grid, walls.nodes[item]);
    const NodeLinks link = at.links(s.links);
    const auto drag = walls.slide ? wall_drag(at, item) : Vec<Real, kLinks<D>>::zero();
    Real pool = 0;
    Real pool_weight = 0;
    ENSKOG_UNROLL
    for (int p = 1; p < kLinks<D>; ++p) {
      if (link.open(p)) continue;
      // What a sliding wall adds along one link it takes from the pool, so it makes no mass.
      pool += shares_of(item, p).diffuse * at.load(slots[opposite(p)]) - drag[p];
      pool_weight += claim_on_pool(item, p);
    }
    auto extra = Vec<Real, D>::zero();
    ENSKOG_UNROLL
    for (int p = 1; p < kLinks<D>; ++p) {
      if (link.open(p)) continue;
      const Real sent = at.load(slots[opposite(p)]);
      const WallShares<Real> shares = shares_of(item, p);
      Real back = shares.bounce * sent + drag[p] + claim_on_pool(item, p) * pool / pool_weight;
      if (shares.specular > 0) back += shares.specular * mirrored(at, link, p);
      walls.returned[p][item] = back;
      add_along_link(p, sent - back, extra);
    }
    store_vec(at, exchange, extra);
  }

 private:
  [[nodiscard]] ENSKOG_INLINE WallShares<Real> shares_of(Index item, int p) const {
    return WallShares<Real>::of(walls.accommodation[p][item]);
  }

  /// A link gets back what it puts in at rest. Where no link puts in anything, the pool is a sliding wall's
  /// alone.
  [[nodiscard]] ENSKOG_INLINE Real claim_on_pool(Index item, int p) const {
    const Real diffuse = shares_of(item, p).diffuse;
    return weight<Real, D>(p) * (diffuse > 0 ? diffuse : 1);
  }

  /// It takes the density at the wall, half a link away. The node's own would make a layered fluid slip.
  ENSKOG_INLINE Vec<Real, kLinks<D>> wall_drag(const NodeSite<Real>& at, Index item) const {
    const Real n = at.load(s.density);
    const auto half_rise = Real(0.5 / kT) * s.conservative_force(at, n);
    Vec<Real, kLinks<D>> drag;
    ENSKOG_UNROLL
    for (int p = 0; p < kLinks<D>; ++p) {
      const WallShares<Real> shares = shares_of(item, p);
      drag[p] = (2 * shares.bounce + shares.diffuse) * (n + along_link(p, half_rise)) * walls.slide[p][item];
    }
    return drag;
  }

  /// On a flat face, what comes back against a diagonal link was sent by the neighbor along the wall, and
  /// takes the jump of the link between the two. Edges and corners bounce back.
  ENSKOG_INLINE Real mirrored(const NodeSite<Real>& at, NodeLinks link, int p) const {
    Real result = at.load(slots[opposite(p)]);
    if (squared_length(p) != 2) return result;
    ENSKOG_UNROLL
    for (int normal = 0; normal < D; ++normal) {
      ENSKOG_UNROLL
      for (int tangent = 0; tangent < D; ++tangent) {
        if (normal == tangent || direction(p, normal) * direction(p, tangent) == 0) continue;
        const int along = axis_link(tangent, direction(p, tangent));
        if (link.open(axis_link(normal, direction(p, normal))) || !link.open(along)) continue;
        // The two diagonals of a plane are adjacent in the list of links, each beside its opposite.
        const int first = normal + tangent == 1 ? 5 : normal + tangent == 2 ? 11 : 15;
        const int other = p < first + 2 ? first + 2 : first;
        result = at.load(slots[direction(other, tangent) == direction(p, tangent) ? other : other + 1],
                         hop(along));
        if (!balanced) continue;
        result += weight<Real, D>(p) / weight<Real, D>(along) *
                  s.jump(at, link, along, at.load(s.density), at.load(s.mu));
      }
    }
    return result;
  }
};

template <class Real, int D>
struct ReturnFromWalls {
  Field<Real> slots;
  const LinkBits* links;
  WallNodes<Real> walls;

  ENSKOG_INLINE void operator()(Index item) const {
    const Index node = walls.nodes[item];
    ENSKOG_UNROLL
    for (int p = 1; p < kLinks<D>; ++p) {
      if (!NodeLinks{links[node]}.open(p)) slots[opposite(p)][node] = walls.returned[p][item];
    }
  }
};

}  // namespace enskog
