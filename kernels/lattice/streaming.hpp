// Streaming in place, with bounce-back half-way along wall links (the AA pattern of Bailey et al., 2009).
//
// A node writes what it sends along a link to the slot from which it read what came in along that link, so no
// two nodes touch one slot. At home, slot p of a node holds the population arriving there in direction p. One
// step later that population is still in its sender's opposite slot. A wall link stays in its node's slot.
#pragma once

#include "kernels/lattice/lattice.hpp"

namespace enskog {

template <class Real, int D>
struct Populations {
  static constexpr int kCount = kLinks<D>;

  Field<Real> slots;
  bool home;

  /// Unlike other loads, this fetches nothing ahead: see `prefetch`.
  template <class Site, class Links>
  [[nodiscard]] ENSKOG_INLINE auto receive(const Site& at, const Links& links) const {
    Vec<typename Site::Value, kCount> f;
    f[0] = at.load(slots[0]);
    if (home) {
      ENSKOG_UNROLL
      for (int p = 1; p < kCount; ++p) f[p] = at.load(slots[p], hop(0));
    } else if (links.all_open(kCount)) {
      ENSKOG_UNROLL
      for (int p = 1; p < kCount; ++p) f[opposite(p)] = at.load(slots[p], hop(p));
    } else {
      ENSKOG_UNROLL
      for (int p = 1; p < kCount; ++p)
        f[opposite(p)] = at.load_either(links.open(p), slots[p], hop(p), slots[opposite(p)]);
    }
    return f;
  }

  /// Asks for one link's populations at the coming nodes. Kernels spread these requests over their
  /// arithmetic: made all at once, they fill the processor's queue, and it waits.
  template <class Site>
  ENSKOG_INLINE void prefetch(const Site& at, int p) const {
    at.prefetch(slots[p], hop(p), !home);
  }

  template <class Site>
  ENSKOG_INLINE void prefetch_all(const Site& at) const {
    ENSKOG_UNROLL
    for (int p = 1; p < kCount; ++p) prefetch(at, p);
  }

  template <class Site, class Links>
  ENSKOG_INLINE void send(const Site& at, const Links& links,
                          const Vec<typename Site::Value, kCount>& f) const {
    at.store(slots[0], f[0]);
    if (home) {
      ENSKOG_UNROLL
      for (int p = 1; p < kCount; ++p) at.store(slots[opposite(p)], f[p]);
    } else if (links.all_open(kCount)) {
      ENSKOG_UNROLL
      for (int p = 1; p < kCount; ++p) at.store(slots[p], hop(p), f[p]);
    } else {
      ENSKOG_UNROLL
      for (int p = 1; p < kCount; ++p)
        at.store_either(links.open(p), slots[p], hop(p), slots[opposite(p)], f[p]);
    }
  }
};

/// Brings the populations home without a step, by swapping the two slots of each open link.
template <class Real, int D>
struct BringHome {
  Field<Real> slots;
  const LinkBits* links;

  template <IsSite<Real> Site>
  ENSKOG_INLINE void operator()(const Site& at) const {
    const auto link = at.links(links);
    ENSKOG_UNROLL
    for (int p = 1; p < kLinks<D>; p += 2) {
      const auto here = at.load(slots[p + 1]);
      at.store(slots[p + 1], select(link.open(p), at.load(slots[p], hop(p)), here));
      at.store_if(link.open(p), slots[p], hop(p), here);
    }
  }
};

/// Takes over what another rank's nodes wrote into their ghost copy of one slot of an edge plane.
template <class Real>
struct AcceptPlane {
  Real* slot;
  const Real* received;
  const LinkBits* links;
  int link;  ///< The link that leads to the writer.

  ENSKOG_INLINE void operator()(Index node) const {
    if ((links[node] >> link & 1U) != 0) slot[node] = received[node];
  }
};

}  // namespace enskog
