// A kernel's handle on a run of nodes in one row, one for each vector lane. See node_site.hpp.
#pragma once

#include "kernels/core/grid.hpp"
#include "kernels/devices/cpu/pack.hpp"

namespace enskog::cpu {

template <class Real>
struct LaneLinks {
  using Mask = LaneMask<Real>;
  using Flags = typename Mask::Flags;
  Flags bits;

  [[nodiscard]] ENSKOG_INLINE Mask fluid() const { return open(0); }
  [[nodiscard]] ENSKOG_INLINE Mask open(int link) const {
    return Mask::share_a_flag(bits, Flags{} + (1 << link));
  }
  [[nodiscard]] ENSKOG_INLINE bool all_open(int count) const {
    return !any(Mask::share_a_flag(~bits, Flags{} + ((1 << count) - 1)));
  }
};

/// Neighbors along the row are one unaligned load away. At the ends of a periodic row the lane that wraps
/// around is mended afterwards. Without `kMayWrap` a site skips that, and must keep off those ends.
template <class Real, bool kMayWrap = true>
class LaneSite {
 public:
  using Value = Pack<Real>;
  using Mask = LaneMask<Real>;
  static constexpr bool kInner = !kMayWrap;
  static constexpr int kWidth = kLanes<Real>;

  ENSKOG_INLINE LaneSite(const Grid& grid, int row, int plane)
      : start_(grid.index(0, row, plane)),
        neighbors_(grid, 1, -1, row, plane),
        row_axis_(grid.axis_of[0]),
        length_(grid.length),
        wraps_(grid.wrap_rows) {}

  ENSKOG_INLINE void move_to(int x) {
    x_ = x;
    index_ = start_ + x;
    at_edge_ = wraps_ && (x == 0 || x + kWidth >= length_);
  }

  ENSKOG_INLINE Value load(const Real* field) const {
    prefetch(field, {0, 0, 0});
    return Value::load(address(field));
  }

  /// A kernel reads more arrays than the hardware's prefetcher follows.
  template <class T>
  ENSKOG_INLINE void prefetch(const T* field, Hop hop, bool hops = true) const {
    __builtin_prefetch(address(field + (hops ? neighbors_.offset(hop) : 0)) + kPrefetchAhead, 0, 3);
  }
  ENSKOG_INLINE void store(Real* field, Value value) const { value.store(address(field)); }

  ENSKOG_INLINE Value load_single(const float* field) const {
    prefetch(field, {0, 0, 0});
    return Value::load_single(address(field));
  }
  ENSKOG_INLINE void store_single(float* field, Value value) const { value.store_single(address(field)); }

  ENSKOG_INLINE Value load(const Real* field, Hop hop) const {
    const Real* source = address(field, hop);
    // A stencil's other rows were read for the row before.
    if (hop.x == 0 && hop.y == 1) prefetch(field, hop);
    const Value value = Value::load(source);
    if (!wraps(hop)) return value;
    const int lane = wrapping_lane(hop);
    return select(Mask::only(lane), Value(source[wrapped(lane, hop)]), value);
  }

  ENSKOG_INLINE void store(Real* field, Hop hop, Value value) const {
    if (wraps(hop)) return store_if(!Mask{}, field, hop, value);
    value.store(address(field, hop));
  }

  ENSKOG_INLINE void store_if(Mask mask, Real* field, Hop hop, Value value) const {
    Real* target = address(field, hop);
    if (!wraps(hop)) return value.store_if(mask, target);
    const int lane = wrapping_lane(hop);
    value.store_if(mask && !Mask::only(lane), target);
    value.store_if(mask && Mask::only(lane), target + wrapped(0, hop));
  }

  ENSKOG_INLINE Value load_either(Mask open, const Real* far, Hop hop, const Real* near) const {
    return select(open, load(far, hop), Value::load(address(near)));
  }

  ENSKOG_INLINE void store_either(Mask open, Real* far, Hop hop, Real* near, Value value) const {
    store_if(open, far, hop, value);
    value.store_if(!open, address(near));
  }

  ENSKOG_INLINE LaneLinks<Real> links(const LinkBits* field) const {
    prefetch(field, {0, 0, 0});
    return {Mask::load_flags(address(field))};
  }

  ENSKOG_INLINE void report(Mask mask, const FaultLog& log, FaultLog::Kind kind) const {
    if (__builtin_expect(!any(mask), 1)) return;
    int lane = 0;
    while (!any(mask && Mask::only(lane))) ++lane;
    if (x_ + lane < length_) log.note(kind, index_ + lane);
  }

 private:
  static constexpr int kPrefetchAhead = 192 / sizeof(Real);

  template <class T>
  ENSKOG_INLINE T* address(T* field, Hop hop = {}) const {
    T* origin = field + neighbors_.offset(hop);
    // Keeps this sum whole, so that it is formed once for a run of sites and not anew at each.
    if constexpr (!kMayWrap) asm("" : "+r"(origin));
    return origin + index_;
  }

  [[nodiscard]] ENSKOG_INLINE int along_row(Hop hop) const { return hop.along(row_axis_); }

  [[nodiscard]] ENSKOG_INLINE bool wraps(Hop hop) const {
    if (!kMayWrap || __builtin_expect(!at_edge_, 1)) return false;
    return along_row(hop) < 0 ? x_ == 0 : along_row(hop) > 0 && x_ + kWidth >= length_;
  }

  [[nodiscard]] ENSKOG_INLINE int wrapping_lane(Hop hop) const {
    return along_row(hop) < 0 ? 0 : length_ - 1 - x_;
  }
  [[nodiscard]] ENSKOG_INLINE int wrapped(int lane, Hop hop) const { return lane - along_row(hop) * length_; }

  Index start_;
  Index index_ = 0;
  Neighbors neighbors_;
  int row_axis_;
  int length_;
  int x_ = 0;
  bool wraps_;
  bool at_edge_ = false;
};

}  // namespace enskog::cpu
