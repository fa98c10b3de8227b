// Discrete Fourier transforms of a few packs, held in registers.
#pragma once

#include "kernels/devices/cpu/pack.hpp"

namespace enskog::cpu {

/// `roots` holds the cosine and sine of 2 pi j / Radix at entry j * Apart.
template <int Radix, bool kForward, int Apart, class Real>
ENSKOG_INLINE void butterfly(Vec<Pack<Real>, Radix>& a, const Real* roots);

/// Makes swap_parts a product by -i for a forward transform, and by i for an inverse one.
template <bool kForward, class Real>
ENSKOG_INLINE Pack<Real> quarter_turn() {
  return kForward ? Pack<Real>::pairs(1, -1) : Pack<Real>::pairs(-1, 1);
}

/// From the transforms of the even and the odd inputs.
template <int Radix, bool kForward, int Apart, class Real>
ENSKOG_INLINE void halving_butterfly(Vec<Pack<Real>, Radix>& a, const Real* roots) {
  constexpr int kHalf = Radix / 2;
  Vec<Pack<Real>, kHalf> even, odd;
  ENSKOG_UNROLL
  for (int j = 0; j < kHalf; ++j) {
    even[j] = a[2 * j];
    odd[j] = a[2 * j + 1];
  }
  butterfly<kHalf, kForward, 2 * Apart>(even, roots);
  butterfly<kHalf, kForward, 2 * Apart>(odd, roots);
  ENSKOG_UNROLL
  for (int j = 0; j < kHalf; ++j) {
    const auto turned = j == 0           ? odd[j]
                        : 2 * j == kHalf ? swap_parts(odd[j]) * quarter_turn<kForward, Real>()
                                         : odd[j].template rotated<kForward>(roots + 2 * Apart * j);
    a[j] = even[j] + turned;
    a[j + kHalf] = even[j] - turned;
  }
}

/// Good's mapping for coprime factors, which needs no twiddle factors between them.
template <int First, int Second, bool kForward, int Apart, class Real>
ENSKOG_INLINE void coprime_butterfly(Vec<Pack<Real>, First * Second>& a, const Real* roots) {
  constexpr int kRadix = First * Second;
  Vec<Vec<Pack<Real>, Second>, First> grid;
  ENSKOG_UNROLL
  for (int j = 0; j < Second; ++j) {
    Vec<Pack<Real>, First> column;
    ENSKOG_UNROLL
    for (int i = 0; i < First; ++i) column[i] = a[(i * Second + j * First) % kRadix];
    butterfly<First, kForward, Apart * Second>(column, roots);
    ENSKOG_UNROLL
    for (int i = 0; i < First; ++i) grid[i][j] = column[i];
  }
  ENSKOG_UNROLL
  for (int i = 0; i < First; ++i) butterfly<Second, kForward, Apart * First>(grid[i], roots);
  ENSKOG_UNROLL
  for (int k = 0; k < kRadix; ++k) a[k] = grid[k % First][k % Second];
}

/// The defining sum, with inputs j and -j taken together.
template <int Radix, bool kForward, int Apart, class Real>
ENSKOG_INLINE void odd_butterfly(Vec<Pack<Real>, Radix>& a, const Real* roots) {
  using P = Pack<Real>;
  constexpr int kHalf = Radix / 2;
  Vec<P, kHalf> sum, difference;
  const P first = a[0];
  ENSKOG_UNROLL
  for (int j = 0; j < kHalf; ++j) {
    sum[j] = a[j + 1] + a[Radix - 1 - j];
    difference[j] = swap_parts(a[j + 1] - a[Radix - 1 - j]);
    a[0] += sum[j];
  }
  ENSKOG_UNROLL
  for (int k = 1; k <= kHalf; ++k) {
    P cosines = first;
    P sines = -P(0);
    ENSKOG_UNROLL
    for (int j = 0; j < kHalf; ++j) {
      const Real* root = roots + 2 * Apart * ((j + 1) * k % Radix);
      cosines += sum[j] * root[0];
      sines += difference[j] * root[1];
    }
    a[k] = cosines + sines * quarter_turn<kForward, Real>();
    a[Radix - k] = cosines - sines * quarter_turn<kForward, Real>();
  }
}

template <int Radix, bool kForward, int Apart, class Real>
ENSKOG_INLINE void butterfly(Vec<Pack<Real>, Radix>& a, const Real* roots) {
  constexpr int kTwos = Radix & -Radix;
  constexpr int kFirst = Radix == 15 ? 3 : kTwos;
  if constexpr (Radix == 1) {
    return;
  } else if constexpr (kTwos == Radix) {
    halving_butterfly<Radix, kForward, Apart>(a, roots);
  } else if constexpr (kFirst > 1) {
    coprime_butterfly<kFirst, Radix / kFirst, kForward, Apart>(a, roots);
  } else {
    odd_butterfly<Radix, kForward, Apart>(a, roots);
  }
}

}  // namespace enskog::cpu
