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
  if constexpr (kIsBuilt<Real, 2>) {
    if (dimensions == 2) return make(std::integral_constant<int, 2>());
  }
  if constexpr (kIsBuilt<Real, 3>) {
    if (dimensions == 3) return make(std::integral_constant<int, 3>());
  }
  throw ResourceError(std::string("this enskog was built without ") +
                      (std::is_same_v<Real, float> ? "float_" : "double_") + std::to_string(dimensions) +
                      "d in ENSKOG_VARIANTS");
}

}  // namespace enskog
