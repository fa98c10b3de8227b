// One vector register of reals, with the operators and functions that the kernels use on a scalar.
#pragma once

#include "kernels/devices/cpu/lane_mask.hpp"

namespace enskog::cpu {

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

  /// From and to single precision.
  ENSKOG_INLINE static Pack load_single(const float* source) {
    Singles singles;
    std::memcpy(&singles, source, sizeof singles);
#if ENSKOG_VECTOR_BYTES == 32
    // GCC would widen each half by itself.
    if constexpr (kDouble) return Pack(_mm256_cvtps_pd(singles));
#endif
    return Pack(__builtin_convertvector(singles, Raw));
  }
  ENSKOG_INLINE void store_single(float* target) const {
    const auto singles = __builtin_convertvector(raw, Singles);
    std::memcpy(target, &singles, sizeof singles);
  }
  ENSKOG_INLINE friend Pack round_to_single(Pack a) {
    float singles[kLanes<Real>];
    a.store_single(singles);
    return load_single(singles);
  }

  /// Leaves the other lanes' memory untouched, for it may belong to another thread.
  ENSKOG_INLINE void store_if(Mask mask, Real* target) const { mask.store(raw, target); }

  ENSKOG_INLINE friend Pack operator+(Pack a, Pack b) { return Pack(a.raw + b.raw); }
  ENSKOG_INLINE friend Pack operator-(Pack a, Pack b) { return Pack(a.raw - b.raw); }
  ENSKOG_INLINE friend Pack operator*(Pack a, Pack b) { return Pack(a.raw * b.raw); }
  ENSKOG_INLINE friend Pack operator-(Pack a) { return Pack(-a.raw); }
  ENSKOG_INLINE Pack& operator+=(Pack other) { return *this = *this + other; }
  ENSKOG_INLINE Pack& operator-=(Pack other) { return *this = *this - other; }
  ENSKOG_INLINE friend Mask operator<(Pack a, Pack b) { return Mask::less(a.raw, b.raw); }
  ENSKOG_INLINE friend Mask operator>(Pack a, Pack b) { return b < a; }
  ENSKOG_INLINE friend Pack select(Mask mask, Pack yes, Pack no) { return Pack(mask.pick(yes.raw, no.raw)); }
  /// Zero from the lane `count` on.
  [[nodiscard]] ENSKOG_INLINE Pack first_lanes(int count) const {
    return count >= kLanes<Real> ? *this : select(Mask::first(count), *this, Pack(0));
  }
  ENSKOG_INLINE friend Pack abs(Pack a) { return from_bits(a.bits() & ~Pack(Real(-0.0)).bits()); }

  /// Good to the last bit or two. AVX-512 divides so slowly that refining its estimate wins.
  ENSKOG_INLINE friend Pack reciprocal(Pack a) {
#if ENSKOG_VECTOR_BYTES == 64
    Pack x;
    if constexpr (kDouble) x.raw = _mm512_maskz_rcp14_pd(0xff, a.raw);
    if constexpr (!kDouble) x.raw = _mm512_maskz_rcp14_ps(0xffff, a.raw);
    const Pack error = 1 - a * x;
    const Pack better = x + x * error;
    // An estimate of zero or infinity is exact, and its error is not a number.
    return select(error > -1, kDouble ? better + better * (error * error) : better, x);
#else
    return Pack(1 / a.raw);
#endif
  }

  ENSKOG_INLINE friend Pack sqrt(Pack a) {
#if ENSKOG_VECTOR_BYTES == 64
    if constexpr (kDouble) a.raw = _mm512_maskz_sqrt_pd(0xff, a.raw);
    if constexpr (!kDouble) a.raw = _mm512_maskz_sqrt_ps(0xffff, a.raw);
#else
    for (int lane = 0; lane < kLanes<Real>; ++lane) a.raw[lane] = std::sqrt(a.raw[lane]);
#endif
    return a;
  }

  /// For positive, normal numbers: a = 2^k m with m near 1, and ln m = 2 atanh((m - 1) / (m + 1)).
  ENSKOG_INLINE friend Pack log(Pack a) {
    a = abs(a);  // a diverging run's negative numbers would overflow the integers below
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
    // The shift keeps only the low bits, which hold k. A product would overflow for a NaN.
    const auto biased = shifted.bits() + (Pack(1).bits() >> kMantissa);
    return series * from_bits(biased << kMantissa);
  }

  /// Lane i of the result is lane Pick::lane(i) of a and b laid end to end.
  template <class Pick>
  ENSKOG_INLINE static Pack shuffle(Pack a, Pack b) {
    return shuffle<Pick>(a, b, std::make_index_sequence<kLanes<Real>>());
  }

 private:
  typedef Real Unaligned __attribute__((vector_size(kVectorBytes), aligned(sizeof(Real))));  // NOLINT
  using Singles = typename VectorOf<float, sizeof(float) * kLanes<Real>>::Type;
  using Bits = typename VectorOf<IntegerLike<Real>>::Type;
  static constexpr int kMantissa = kDouble ? 52 : 23;
  static constexpr auto kUnit = IntegerLike<Real>(1) << kMantissa;
  /// Adding this leaves a small number's integer part in the low bits.
  static constexpr Real kRounder = Real(1.5) * Real(kUnit);
  static constexpr Real kLn2High = Real(0.693359375);
  static constexpr Real kLn2Low = Real(-2.121944400546905827679e-4);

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
