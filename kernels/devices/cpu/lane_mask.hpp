// The machine's vector registers, and a truth value for each of their lanes.
#pragma once

// A test's build may define the width itself, and emulate the instructions.
#ifndef ENSKOG_VECTOR_BYTES
#if defined(__AVX512DQ__) && defined(__AVX512VL__)
#define ENSKOG_VECTOR_BYTES 64
#elif defined(__AVX__)
#define ENSKOG_VECTOR_BYTES 32
#else
#define ENSKOG_VECTOR_BYTES 16
#endif
#endif

#if ENSKOG_VECTOR_BYTES > 16
#include <immintrin.h>
#endif

#include <cstring>
#include <type_traits>
#include <utility>

#include "kernels/core/portable.hpp"

namespace enskog::cpu {

inline constexpr int kVectorBytes = ENSKOG_VECTOR_BYTES;

template <class Real>
inline constexpr int kLanes = kVectorBytes / sizeof(Real);

template <class T, int Bytes = kVectorBytes>
struct VectorOf {
  typedef T Type __attribute__((vector_size(Bytes)));  // NOLINT(modernize-use-using): GCC needs a typedef
};

template <class Real>
using IntegerLike = std::conditional_t<sizeof(Real) == 8, std::int64_t, std::int32_t>;

#if ENSKOG_VECTOR_BYTES == 64

/// A bit for each lane, in a mask register. GCC would keep the result of a plain comparison as a whole
/// vector.
template <class Real>
struct LaneMask {
  static constexpr bool kDouble = sizeof(Real) == 8;
  using Raw = std::conditional_t<kDouble, std::uint8_t, std::uint16_t>;
  using Reals = typename VectorOf<Real>::Type;
  /// 32 flags for each lane.
  using Flags = typename VectorOf<std::int32_t, 4 * kLanes<Real>>::Type;
  Raw raw;

  ENSKOG_INLINE static LaneMask only(int lane) { return {Raw(1U << lane)}; }
  ENSKOG_INLINE static LaneMask first(int count) { return {Raw((1U << count) - 1)}; }
  ENSKOG_INLINE static LaneMask less(Reals a, Reals b) {
    if constexpr (kDouble) return {_mm512_cmp_pd_mask(a, b, _CMP_LT_OQ)};
    if constexpr (!kDouble) return {_mm512_cmp_ps_mask(a, b, _CMP_LT_OQ)};
  }
  ENSKOG_INLINE static Flags load_flags(const std::uint32_t* source) {
    Flags flags;
    std::memcpy(&flags, source, sizeof flags);
    return flags;
  }
  ENSKOG_INLINE static LaneMask share_a_flag(Flags a, Flags b) {
    if constexpr (kDouble) return {_mm256_test_epi32_mask(__m256i(a), __m256i(b))};
    if constexpr (!kDouble) return {_mm512_test_epi32_mask(__m512i(a), __m512i(b))};
  }

  ENSKOG_INLINE friend LaneMask operator!(LaneMask a) { return {Raw(~a.raw)}; }
  ENSKOG_INLINE friend LaneMask operator&&(LaneMask a, LaneMask b) { return {Raw(a.raw & b.raw)}; }
  ENSKOG_INLINE friend bool any(LaneMask mask) { return mask.raw != 0; }

  [[nodiscard]] ENSKOG_INLINE Reals pick(Reals yes, Reals no) const {
    if constexpr (kDouble) return _mm512_mask_mov_pd(no, raw, yes);
    if constexpr (!kDouble) return _mm512_mask_mov_ps(no, raw, yes);
  }
  ENSKOG_INLINE void store(Reals value, Real* target) const {
    if constexpr (kDouble) _mm512_mask_storeu_pd(target, raw, value);
    if constexpr (!kDouble) _mm512_mask_storeu_ps(target, raw, value);
  }
};

#else

/// A vector whose lanes have all bits set, or none.
template <class Real>
struct LaneMask {
  using Raw = typename VectorOf<IntegerLike<Real>>::Type;
  using Reals = typename VectorOf<Real>::Type;
  using Flags = Raw;
  Raw raw;

  ENSKOG_INLINE static LaneMask only(int lane) {
    return {numbers(std::make_index_sequence<kLanes<Real>>()) == lane};
  }
  ENSKOG_INLINE static LaneMask first(int count) {
    return {numbers(std::make_index_sequence<kLanes<Real>>()) < count};
  }
  ENSKOG_INLINE static LaneMask less(Reals a, Reals b) { return {a < b}; }
  ENSKOG_INLINE static Flags load_flags(const std::uint32_t* source) {
    typename VectorOf<std::int32_t, 4 * kLanes<Real>>::Type flags;
    std::memcpy(&flags, source, sizeof flags);
    return __builtin_convertvector(flags, Flags);
  }
  ENSKOG_INLINE static LaneMask share_a_flag(Flags a, Flags b) { return {(a & b) != 0}; }

  ENSKOG_INLINE friend LaneMask operator!(LaneMask a) { return {~a.raw}; }
  ENSKOG_INLINE friend LaneMask operator&&(LaneMask a, LaneMask b) { return {a.raw & b.raw}; }
  ENSKOG_INLINE friend bool any(LaneMask mask) {
#if ENSKOG_VECTOR_BYTES == 32
    return _mm256_testz_si256(__m256i(mask.raw), __m256i(mask.raw)) == 0;
#else
    IntegerLike<Real> sum = 0;
    for (int lane = 0; lane < kLanes<Real>; ++lane) sum |= mask.raw[lane];
    return sum != 0;
#endif
  }

  [[nodiscard]] ENSKOG_INLINE Reals pick(Reals yes, Reals no) const { return raw ? yes : no; }
  ENSKOG_INLINE void store(Reals value, Real* target) const {
#if ENSKOG_VECTOR_BYTES == 32
    if constexpr (sizeof(Real) == 8) _mm256_maskstore_pd(target, __m256i(raw), value);
    if constexpr (sizeof(Real) == 4) _mm256_maskstore_ps(target, __m256i(raw), value);
#else
    for (int lane = 0; lane < kLanes<Real>; ++lane) {
      if (raw[lane] != 0) target[lane] = value[lane];
    }
#endif
  }

 private:
  template <std::size_t... kLane>
  ENSKOG_INLINE static Raw numbers(std::index_sequence<kLane...> /*lanes*/) {
    return Raw{IntegerLike<Real>(kLane)...};
  }
};

#endif

}  // namespace enskog::cpu
