// What lets one formula compile for a GPU thread, where a value is a scalar, and for CPU vector lanes.
#pragma once

#include <cmath>
#include <cstdint>

#ifdef __CUDACC__
#define ENSKOG_INLINE __host__ __device__ __forceinline__
#elif defined(__OPTIMIZE__) && !defined(__SANITIZE_ADDRESS__)
#define ENSKOG_INLINE inline __attribute__((always_inline))
#else
#define ENSKOG_INLINE inline
#endif

#if defined(__OPTIMIZE__) && !defined(__SANITIZE_ADDRESS__)
#define ENSKOG_INLINE_LAMBDA __attribute__((always_inline))
#else
#define ENSKOG_INLINE_LAMBDA
#endif

#ifdef __CUDA_ARCH__
#define ENSKOG_UNROLL _Pragma("unroll")
#elif defined(__CUDACC__) || defined(__SANITIZE_ADDRESS__)
#define ENSKOG_UNROLL
#else
#define ENSKOG_UNROLL _Pragma("GCC unroll 32")
#endif

#ifdef __CUDA_ARCH__
#define ENSKOG_ROLLED _Pragma("unroll 1")
#else
#define ENSKOG_ROLLED
#endif

namespace enskog {

using Index = std::int64_t;

inline constexpr double kPi = 3.14159265358979323846;
/// kT in lattice units, which is also the square of the thermal speed v_T.
inline constexpr double kT = 1.0 / 3;
inline constexpr double kThermalSpeed = 0.57735026918962576451;
/// sqrt(kT / pi), the speed in Enskog's collision frequency.
inline constexpr double kCollisionSpeed = 0.32573500793527994772;
inline constexpr int kMaxSpecies = 32;

using std::abs;
using std::exp;
using std::log;
using std::sqrt;

// The scalar forms. Vector lanes bring their own through argument-dependent lookup.
ENSKOG_INLINE double select(bool mask, double yes, double no) { return mask ? yes : no; }
ENSKOG_INLINE float select(bool mask, float yes, float no) { return mask ? yes : no; }
ENSKOG_INLINE double reciprocal(double x) { return 1 / x; }
ENSKOG_INLINE float reciprocal(float x) { return 1 / x; }
ENSKOG_INLINE double round_to_single(double x) { return static_cast<float>(x); }
ENSKOG_INLINE float round_to_single(float x) { return x; }
ENSKOG_INLINE bool any(bool mask) { return mask; }

template <class V>
ENSKOG_INLINE V larger(const V& a, const V& b) {
  return select(a > b, a, b);
}

template <class V>
ENSKOG_INLINE V smaller(const V& a, const V& b) {
  return select(a < b, a, b);
}

constexpr Index round_up(Index value, Index multiple) { return (value + multiple - 1) / multiple * multiple; }

/// A fixed-size vector that stays in registers.
template <class V, int N>
struct Vec {
  V items[N];

  ENSKOG_INLINE V& operator[](int i) { return items[i]; }
  ENSKOG_INLINE const V& operator[](int i) const { return items[i]; }

  ENSKOG_INLINE static Vec filled(const V& value) {
    Vec result;
    ENSKOG_UNROLL
    for (int i = 0; i < N; ++i) result[i] = value;
    return result;
  }

  ENSKOG_INLINE static Vec zero() { return filled(V(0)); }
  /// Minus zero, which is the only number whose addition a compiler may leave out.
  ENSKOG_INLINE static Vec empty_sum() { return filled(-V(0)); }

  ENSKOG_INLINE friend Vec operator+(const Vec& a, const Vec& b) {
    Vec result;
    ENSKOG_UNROLL
    for (int i = 0; i < N; ++i) result[i] = a[i] + b[i];
    return result;
  }

  ENSKOG_INLINE friend Vec operator-(const Vec& a, const Vec& b) {
    Vec result;
    ENSKOG_UNROLL
    for (int i = 0; i < N; ++i) result[i] = a[i] - b[i];
    return result;
  }

  ENSKOG_INLINE friend Vec operator*(const V& factor, const Vec& a) {
    Vec result;
    ENSKOG_UNROLL
    for (int i = 0; i < N; ++i) result[i] = factor * a[i];
    return result;
  }

  ENSKOG_INLINE friend V dot(const Vec& a, const Vec& b) {
    V sum = a[0] * b[0];
    ENSKOG_UNROLL
    for (int i = 1; i < N; ++i) sum += a[i] * b[i];
    return sum;
  }
};

/// Components of a symmetric tensor: the diagonal first, then xy, xz, yz.
template <int D>
inline constexpr int kTensorSize = (D + 1) * D / 2;

template <int D>
ENSKOG_INLINE constexpr int tensor_index(int i, int j) {
  return i == j ? i : D + i + j - 1;
}

/// Place of the unordered species pair (a, b) in a packed triangle.
ENSKOG_INLINE constexpr int pair_index(int a, int b) {
  return a > b ? a * (a + 1) / 2 + b : b * (b + 1) / 2 + a;
}

}  // namespace enskog
