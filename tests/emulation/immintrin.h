// Stands in for the compiler's header, so that the code for wide vectors runs on a machine without them. SIMDe
// has most of the instructions; the rest are here.
#pragma once

#define SIMDE_NO_NATIVE
#define SIMDE_ENABLE_NATIVE_ALIASES
#include <simde/x86/avx512/cmp.h>
#include <simde/x86/avx512/mov.h>
#include <simde/x86/avx512/test.h>

#include <cmath>

namespace emulation {

template <class Vector, class Function>
Vector map_or_zero(unsigned mask, Vector lanes, Function function) {
  for (unsigned lane = 0; lane < sizeof lanes / sizeof lanes[0]; ++lane)
    lanes[lane] = (mask >> lane & 1U) != 0 ? function(lanes[lane]) : 0;
  return lanes;
}

/// As rough as the instruction may be, so that its refinement is tested.
template <class Vector>
Vector rough_reciprocal(unsigned mask, Vector lanes) {
  return map_or_zero(mask, lanes, [](auto x) { return 1 / x * (1 - 0x1p-14F); });
}

template <class Vector>
Vector root(unsigned mask, Vector lanes) {
  return map_or_zero(mask, lanes, [](auto x) { return std::sqrt(x); });
}

template <class Real, class Vector>
void store(Real* target, unsigned mask, Vector lanes) {
  for (unsigned lane = 0; lane < sizeof lanes / sizeof lanes[0]; ++lane) {
    if ((mask >> lane & 1U) != 0) target[lane] = lanes[lane];
  }
}

}  // namespace emulation

#define _mm512_maskz_rcp14_pd emulation::rough_reciprocal
#define _mm512_maskz_rcp14_ps emulation::rough_reciprocal
#define _mm512_maskz_sqrt_pd emulation::root
#define _mm512_maskz_sqrt_ps emulation::root
#define _mm512_mask_storeu_pd emulation::store
#define _mm512_mask_storeu_ps emulation::store
