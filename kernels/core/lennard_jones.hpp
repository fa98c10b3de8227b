#pragma once

#include "kernels/core/portable.hpp"

namespace enskog {

/// The pair potential in units of epsilon, from (sigma / r)^2.
template <class V>
ENSKOG_INLINE V lennard_jones(const V& inverse_squared) {
  const V sixth = inverse_squared * inverse_squared * inverse_squared;
  return 4 * sixth * (sixth - 1);
}

}  // namespace enskog
