// The precisions and numbers of axes that this build has.
#pragma once

#include <string>
#include <type_traits>

#include "enskog/errors.hpp"
#include "generated/variants.hpp"

namespace enskog {

/// Returns make(std::integral_constant<int, D>()) for that number of axes. Refuses one that the build lacks.
template <class Real, class Result, class Make>
Result with_axes(int dimensions, Make make) {
  constexpr bool kSingle = std::is_same_v<Real, float>;
  if constexpr (kSingle ? ENSKOG_HAS_FLOAT_2D : ENSKOG_HAS_DOUBLE_2D) {
    if (dimensions == 2) return make(std::integral_constant<int, 2>());
  }
  if constexpr (kSingle ? ENSKOG_HAS_FLOAT_3D : ENSKOG_HAS_DOUBLE_3D) {
    if (dimensions == 3) return make(std::integral_constant<int, 3>());
  }
  throw ResourceError(std::string("this enskog was built without ") + (kSingle ? "float_" : "double_") +
                      std::to_string(dimensions) + "d in ENSKOG_VARIANTS");
}

}  // namespace enskog
