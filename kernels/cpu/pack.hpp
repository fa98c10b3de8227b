// One vector register of reals, with the operators and functions that the kernels use on a scalar.
#pragma once

#if defined(__x86_64__)
#include <immintrin.h>
#endif

#include <cstring>
#include <type_traits>
#include <utility>

#include "portable.hpp"

namespace enskog::cpu {

#if defined(__AVX512F__)
inline constexpr int kVectorBytes = 64;
#elif defined(__AVX__)
inline constexpr int kVectorBytes = 32;
#else
inline constexpr int kVectorBytes = 16;
#endif

template <class Real>
inline constexpr int kLanes = kVectorBytes / sizeof(Real);

template <class T, int Bytes = kVectorBytes>
struct VectorOf {
  typedef T Type __attribute__((vector_size(Bytes)));  // NOLINT(modernize-use-using): GCC needs a typedef
};

template <class Real>
struct LaneMask {
  using Integer = std::conditional_t<sizeof(Real) == 8, std::int64_t, std::int32_t>;
  using Raw = typename VectorOf<Integer>::Type;
  Raw raw;

  ENSKOG_INLINE static LaneMask only(int lane) {
    return {numbers(std::make_index_sequence<kLanes<Real>>()) == lane};
  }
  ENSKOG_INLINE friend LaneMask operator!(LaneMask a) { return {~a.raw}; }
  ENSKOG_INLINE friend LaneMask operator&&(LaneMask a, LaneMask b) { return {a.raw & b.raw}; }

  ENSKOG_INLINE friend bool any(LaneMask mask) {
#if defined(__AVX512F__)
    return _mm512_test_epi64_mask(__m512i(mask.raw), __m512i(mask.raw)) != 0;
#elif defined(__AVX__)
    return _mm256_testz_si256(__m256i(mask.raw), __m256i(mask.raw)) == 0;
#else
    Integer sum = 0;
    for (int lane = 0; lane < kLanes<Real>; ++lane) sum |= mask.raw[lane];
    return sum != 0;
#endif
  }

 private:
  template <std::size_t... kLane>
  ENSKOG_INLINE static Raw numbers(std::index_sequence<kLane...> /*lanes*/) {
    return Raw{Integer(kLane)...};
  }
};

template <class Real>
struct Pack {
  using Raw = typename VectorOf<Real>::Type;
  using Mask = LaneMask<Real>;
  static constexpr bool kDouble = sizeof(Real) == 8;
  Raw raw;

  Pack() = default;
  ENSKOG_INLINE Pack(Real value) : raw(value - Raw{}) {}  // NOLINT(google-explicit-constructor)
  ENSKOG_INLINE explicit Pack(Raw value) : raw(value) {}

  ENSKOG_INLINE static Pack load(const Real* source) {
    return Pack(*reinterpret_cast<const Unaligned*>(source));
  }
  ENSKOG_INLINE void store(Real* target) const { *reinterpret_cast<Unaligned*>(target) = raw; }

  /// Leaves the other lanes' memory untouched, for it may belong to another thread.
  ENSKOG_INLINE void store_if(Mask mask, Real* target) const {
#if defined(__AVX512F__)
    const auto bits = __m512i(mask.raw);
    if constexpr (kDouble) _mm512_mask_storeu_pd(target, _mm512_test_epi64_mask(bits, bits), raw);
    if constexpr (!kDouble) _mm512_mask_storeu_ps(target, _mm512_test_epi32_mask(bits, bits), raw);
#elif defined(__AVX__)
    if constexpr (kDouble) _mm256_maskstore_pd(target, __m256i(mask.raw), raw);
    if constexpr (!kDouble) _mm256_maskstore_ps(target, __m256i(mask.raw), raw);
#else
    for (int lane = 0; lane < kLanes<Real>; ++lane) {
      if (mask.raw[lane] != 0) target[lane] = raw[lane];
    }
#endif
  }

  ENSKOG_INLINE friend Pack operator+(Pack a, Pack b) { return Pack(a.raw + b.raw); }
  ENSKOG_INLINE friend Pack operator-(Pack a, Pack b) { return Pack(a.raw - b.raw); }
  ENSKOG_INLINE friend Pack operator*(Pack a, Pack b) { return Pack(a.raw * b.raw); }
  ENSKOG_INLINE friend Pack operator-(Pack a) { return Pack(-a.raw); }
  ENSKOG_INLINE Pack& operator+=(Pack other) { return *this = *this + other; }
  ENSKOG_INLINE Pack& operator-=(Pack other) { return *this = *this - other; }
  ENSKOG_INLINE friend Mask operator<(Pack a, Pack b) { return {a.raw < b.raw}; }
  ENSKOG_INLINE friend Mask operator>(Pack a, Pack b) { return {a.raw > b.raw}; }
  ENSKOG_INLINE friend Pack select(Mask mask, Pack yes, Pack no) { return Pack(mask.raw ? yes.raw : no.raw); }
  ENSKOG_INLINE friend Pack abs(Pack a) { return from_bits(a.bits() & ~Pack(Real(-0.0)).bits()); }

  /// Good to the last bit or two. AVX-512 divides so slowly that refining its estimate wins.
  ENSKOG_INLINE friend Pack reciprocal(Pack a) {
#if defined(__AVX512F__)
    Pack x;
    if constexpr (kDouble) x.raw = _mm512_maskz_rcp14_pd(0xff, a.raw);
    if constexpr (!kDouble) x.raw = _mm512_maskz_rcp14_ps(0xffff, a.raw);
    const Pack error = 1 - a * x;
    x += x * error;
    return kDouble ? x + x * (error * error) : x;
#else
    return Pack(1 / a.raw);
#endif
  }

  ENSKOG_INLINE friend Pack sqrt(Pack a) {
#if defined(__AVX512F__)
    if constexpr (kDouble) a.raw = _mm512_maskz_sqrt_pd(0xff, a.raw);
    if constexpr (!kDouble) a.raw = _mm512_maskz_sqrt_ps(0xffff, a.raw);
#else
    for (int lane = 0; lane < kLanes<Real>; ++lane) a.raw[lane] = std::sqrt(a.raw[lane]);
#endif
    return a;
  }

  /// For positive, normal numbers: a = 2^k m with m near 1, and ln m = 2 atanh((m - 1) / (m + 1)).
  ENSKOG_INLINE friend Pack log(Pack a) {
    const auto exponent = (a.bits() - Pack(Real(0.70710678118654752)).bits()) >> kMantissa;
    const Pack m = from_bits(a.bits() - exponent * kUnit);
    const Pack s = (m - 1) * reciprocal(m + 1);
    Pack series = 0;
    ENSKOG_UNROLL
    for (int j = kDouble ? 21 : 9; j > 1; j -= 2) series = (series + Real(2.0 / j)) * (s * s);
    const Pack k = from_bits(exponent + Pack(kRounder).bits()) - kRounder;
    return k * kLn2High + (2 * s + (s * series + k * kLn2Low));
  }

  /// Saturates short of overflow and underflow.
  ENSKOG_INLINE friend Pack exp(Pack a) {
    constexpr Real kLimit = kDouble ? 700 : 80;
    a = select(a > kLimit, Pack(kLimit), select(a < -kLimit, Pack(-kLimit), a));
    const Pack shifted = a * Real(1.4426950408889634) + kRounder;
    const Pack k = shifted - kRounder;
    const Pack rest = a - k * kLn2High - k * kLn2Low;
    Pack series = 1;
    ENSKOG_UNROLL
    for (int j = kDouble ? 13 : 7; j > 0; --j) series = 1 + series * (rest * Real(1.0 / j));
    return series * from_bits((shifted.bits() - Pack(kRounder).bits()) * kUnit + Pack(1).bits());
  }

  /// Lane i of the result is lane Pick::lane(i) of a and b laid end to end.
  template <class Pick>
  ENSKOG_INLINE static Pack shuffle(Pack a, Pack b) {
    return shuffle<Pick>(a, b, std::make_index_sequence<kLanes<Real>>());
  }

  // In transforms a pack holds complex numbers, each real part beside its imaginary part.
  ENSKOG_INLINE static Pack pairs(Real real, Real imaginary) { return shuffle<Alternate>(real, imaginary); }
  ENSKOG_INLINE friend Pack swap_parts(Pack a) { return shuffle<Swap>(a, a); }
  ENSKOG_INLINE friend Pack times_i(Pack a) { return swap_parts(a) * pairs(-1, 1); }
  /// Times cos - i sin if `kForward`, else cos + i sin, for the cosine and sine at `root`.
  template <bool kForward>
  ENSKOG_INLINE Pack rotated(const Real* root) const {
    const Pack cosine = root[0];
    const Pack across = swap_parts(*this) * root[1];
#if defined(__AVX512F__)
    if constexpr (kDouble) {
      return Pack(kForward ? _mm512_fmsubadd_pd(raw, cosine.raw, across.raw)
                           : _mm512_fmaddsub_pd(raw, cosine.raw, across.raw));
    } else {
      return Pack(kForward ? _mm512_fmsubadd_ps(raw, cosine.raw, across.raw)
                           : _mm512_fmaddsub_ps(raw, cosine.raw, across.raw));
    }
#else
    return *this * cosine + across * (kForward ? pairs(1, -1) : pairs(-1, 1));
#endif
  }
  /// Half a pack of real factors, one for each complex number. Reads a whole pack.
  ENSKOG_INLINE static Pack load_doubled(const Real* source) { return shuffle<Double>(load(source), 0); }

 private:
  typedef Real Unaligned __attribute__((vector_size(kVectorBytes), aligned(sizeof(Real))));  // NOLINT
  using Bits = typename Mask::Raw;
  static constexpr int kMantissa = kDouble ? 52 : 23;
  static constexpr auto kUnit = typename Mask::Integer(1) << kMantissa;
  /// Adding this leaves a small number's integer part in the low bits.
  static constexpr Real kRounder = Real(1.5) * Real(kUnit);
  static constexpr Real kLn2High = Real(0.693359375);
  static constexpr Real kLn2Low = Real(-2.121944400546905827679e-4);

  struct Alternate {
    static constexpr int lane(int i) { return i % 2 == 0 ? i : i + kLanes<Real>; }
  };
  struct Swap {
    static constexpr int lane(int i) { return i ^ 1; }
  };
  struct Double {
    static constexpr int lane(int i) { return i / 2; }
  };

  [[nodiscard]] ENSKOG_INLINE Bits bits() const { return Bits(raw); }
  ENSKOG_INLINE static Pack from_bits(Bits bits) { return Pack(Raw(bits)); }

  template <class Pick, std::size_t... kLane>
  ENSKOG_INLINE static Pack shuffle(Pack a, Pack b, std::index_sequence<kLane...> /*lanes*/) {
#ifdef __clang__
    return Pack(__builtin_shufflevector(a.raw, b.raw, Pick::lane(kLane)...));
#else
    return Pack(__builtin_shuffle(a.raw, b.raw, Bits{Pick::lane(kLane)...}));
#endif
  }
};

}  // namespace enskog::cpu
