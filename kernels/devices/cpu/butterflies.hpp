// Discrete Fourier transforms of a few amplitudes, held in registers. All are forward: with the real and
// imaginary parts swapped, before and after, a forward transform is an inverse one.
#pragma once

#include "kernels/core/complex.hpp"
#include "kernels/devices/cpu/pack.hpp"

namespace enskog::cpu {

template <class Real>
using Amplitude = Complex<Pack<Real>>;

/// Times cos - i sin, for the cosine and sine at `root`.
template <class Real>
ENSKOG_INLINE Amplitude<Real> rotated(const Amplitude<Real>& a, const Real* root) {
  return {a.real * root[0] + a.imaginary * root[1], a.imaginary * root[0] - a.real * root[1]};
}

/// Takes input j from in(j), and gives output k to out(k, value). Each is asked for as late and handed over
/// as early as can be, since registers are few. `roots` holds the cosine and sine of 2 pi j / Radix at entry
/// j * Apart.
template <int Radix, int Apart, class Real, class In, class Out>
ENSKOG_INLINE void butterfly(const Real* roots, const In& in, const Out& out);

/// From the transforms of the even and the odd inputs.
template <int Radix, int Apart, class Real, class In, class Out>
ENSKOG_INLINE void halving_butterfly(const Real* roots, const In& in, const Out& out) {
  constexpr int kHalf = Radix / 2;
  constexpr Real kDiagonal = Real(0.70710678118654752440);
  Vec<Amplitude<Real>, kHalf> even;
  butterfly<kHalf, 2 * Apart>(
      roots, [&](int j) ENSKOG_INLINE_LAMBDA { return in(2 * j); },
      [&](int k, const Amplitude<Real>& value) ENSKOG_INLINE_LAMBDA { even[k] = value; });
  butterfly<kHalf, 2 * Apart>(
      roots, [&](int j) ENSKOG_INLINE_LAMBDA { return in(2 * j + 1); },
      [&](int k, const Amplitude<Real>& odd) ENSKOG_INLINE_LAMBDA {
        const auto turned = k == 0               ? odd
                            : 4 * k == Radix     ? Real(-1) * times_i(odd)
                            : 8 * k == Radix     ? kDiagonal * (odd - times_i(odd))
                            : 8 * k == 3 * Radix ? -kDiagonal * (odd + times_i(odd))
                                                 : rotated(odd, roots + 2 * Apart * k);
        out(k, even[k] + turned);
        out(k + kHalf, even[k] - turned);
      });
}

/// The number below First * Second with these two remainders.
template <int First, int Second>
ENSKOG_INLINE constexpr int with_remainders(int first, int second) {
  constexpr int kUnit = [] {
    int unit = 1;
    while (unit % Second != 0) unit += First;
    return unit;
  }();
  return (first * kUnit + second * (First * Second + 1 - kUnit)) % (First * Second);
}

/// Good's mapping for coprime factors, which needs no twiddle factors between them.
template <int First, int Second, int Apart, class Real, class In, class Out>
ENSKOG_INLINE void coprime_butterfly(const Real* roots, const In& in, const Out& out) {
  Vec<Vec<Amplitude<Real>, Second>, First> grid;
  ENSKOG_UNROLL
  for (int j = 0; j < Second; ++j) {
    butterfly<First, Apart * Second>(
        roots, [&](int i) ENSKOG_INLINE_LAMBDA { return in((i * Second + j * First) % (First * Second)); },
        [&](int i, const Amplitude<Real>& value) ENSKOG_INLINE_LAMBDA { grid[i][j] = value; });
  }
  ENSKOG_UNROLL
  for (int i = 0; i < First; ++i) {
    butterfly<Second, Apart * First>(
        roots, [&](int j) ENSKOG_INLINE_LAMBDA { return grid[i][j]; },
        [&](int j, const Amplitude<Real>& value)
            ENSKOG_INLINE_LAMBDA { out(with_remainders<First, Second>(i, j), value); });
  }
}

/// The defining sum, with inputs j and -j taken together.
template <int Radix, int Apart, class Real, class In, class Out>
ENSKOG_INLINE void odd_butterfly(const Real* roots, const In& in, const Out& out) {
  constexpr int kHalf = Radix / 2;
  Vec<Amplitude<Real>, kHalf> sum, difference;
  const auto first = in(0);
  auto total = first;
  ENSKOG_UNROLL
  for (int j = 0; j < kHalf; ++j) {
    const auto one = in(j + 1);
    const auto other = in(Radix - 1 - j);
    sum[j] = one + other;
    difference[j] = one - other;
    total += sum[j];
  }
  out(0, total);
  ENSKOG_UNROLL
  for (int k = 1; k <= kHalf; ++k) {
    auto cosines = first;
    Amplitude<Real> sines{-Pack<Real>(0), -Pack<Real>(0)};
    ENSKOG_UNROLL
    for (int j = 0; j < kHalf; ++j) {
      const Real* root = roots + 2 * Apart * ((j + 1) * k % Radix);
      cosines += root[0] * sum[j];
      sines += root[1] * difference[j];
    }
    out(k, cosines - times_i(sines));
    out(Radix - k, cosines + times_i(sines));
  }
}

template <int Radix, int Apart, class Real, class In, class Out>
ENSKOG_INLINE void butterfly(const Real* roots, const In& in, const Out& out) {
  constexpr int kTwos = Radix & -Radix;
  constexpr int kFirst = Radix == 15 ? 3 : kTwos;
  if constexpr (Radix == 1) {
    out(0, in(0));
  } else if constexpr (kTwos == Radix) {
    halving_butterfly<Radix, Apart>(roots, in, out);
  } else if constexpr (kFirst > 1) {
    coprime_butterfly<kFirst, Radix / kFirst, Apart>(roots, in, out);
  } else {
    odd_butterfly<Radix, Apart>(roots, in, out);
  }
}

}  // namespace enskog::cpu
