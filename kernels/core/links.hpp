// The links from a node to itself and to its 18 nearest neighbors. The first nine lie in the x-y plane.
#pragma once

#include "kernels/core/grid.hpp"

namespace enskog {

template <int D>
inline constexpr int kLinks = D == 3 ? 19 : 9;

ENSKOG_INLINE constexpr int direction(int link, int axis) {
  // A string, because an array constant cannot be indexed on both devices. Opposite links are adjacent.
  const char sign =
      "000 +00 -00 0+0 0-0 ++0 --0 +-0 -+0 00+ 00- +0+ -0- +0- -0+ 0++ 0-- 0+- 0-+"[4 * link + axis];
  return sign == '+' ? 1 : sign == '-' ? -1 : 0;
}

ENSKOG_INLINE constexpr Hop hop(int link) {
  return {direction(link, 0), direction(link, 1), direction(link, 2)};
}

ENSKOG_INLINE constexpr int opposite(int link) { return link == 0 ? 0 : link % 2 == 1 ? link + 1 : link - 1; }

/// 0 for the link at rest, 1 along an axis and 2 along a diagonal.
ENSKOG_INLINE constexpr int squared_length(int link) {
  return (direction(link, 0) != 0) + (direction(link, 1) != 0) + (direction(link, 2) != 0);
}

/// The link along `axis` with the given sign.
ENSKOG_INLINE constexpr int axis_link(int axis, int sign) {
  return (axis == 0 ? 1 : axis == 1 ? 3 : 9) + (sign > 0 ? 0 : 1);
}

}  // namespace enskog
