// The real spherical harmonics up to degree 4, in which collisions depend on the direction between the
// spheres.
//
// Two moments couple only through harmonics of their joint parity. So the harmonics lie in groups of three
// with one parity: group g has the parity g, and group 8 has more of parity 0. Group 7 has only one.
#pragma once

#include "kernels/core/grid.hpp"
#include "kernels/core/weights.hpp"

namespace enskog::linear {

inline constexpr int kGroups = 9, kInGroup = 3, kHarmonics = kGroups * kInGroup;
inline constexpr int kTopHarmonic = 4;
inline constexpr double kMonopole = 0.28209479177387814;  ///< 1 / sqrt(4 pi)

ENSKOG_INLINE constexpr int parity_of_group(int group) { return group % 8; }

ENSKOG_INLINE constexpr int degree_of_harmonic(int harmonic) {
  const int group = harmonic / kInGroup;
  const int odd_axes = (group & 1) + (group >> 1 & 1) + (group >> 2 & 1);
  if (group == 8) return 4;
  return harmonic % kInGroup == 0 || odd_axes == 3 ? odd_axes : odd_axes + 2;
}

/// Each harmonic of the direction of (x, y, z), times the length to its degree.
template <class Real, class V>
ENSKOG_INLINE Vec<V, kHarmonics> solid_harmonics(const V& x, const V& y, const V& z) {
  const V xx = x * x, yy = y * y, zz = z * z, rr = xx + yy + zz;
  const V five = 5 * zz - rr, seven = 7 * zz - rr, seven_three = 7 * zz - 3 * rr;
  const V cosine3 = x * (xx - 3 * yy), sine3 = y * (3 * xx - yy);
  constexpr Real k1 = Real(0.4886025119029199), k2 = Real(1.0925484305920792);
  constexpr Real k31 = Real(0.4570457994644658), k33 = Real(0.5900435899266435);
  constexpr Real k41 = Real(0.6690465435572892), k43 = Real(1.7701307697799304);
  return {{V(Real(kMonopole)),
           Real(0.31539156525252005) * (3 * zz - rr),
           Real(0.5) * k2 * (xx - yy),  // even
           k1 * x,
           k31 * x * five,
           k33 * cosine3,  // x
           k1 * y,
           k31 * y * five,
           k33 * sine3,  // y
           k2 * x * y,
           Real(0.9461746957575601) * x * y * seven,
           Real(2.5033429417967046) * x * y * (xx - yy),  // xy
           k1 * z,
           Real(0.3731763325901154) * z * (5 * zz - 3 * rr),
           Real(1.445305721320277) * z * (xx - yy),  // z
           k2 * x * z,
           k41 * x * z * seven_three,
           k43 * z * cosine3,  // xz
           k2 * y * z,
           k41 * y * z * seven_three,
           k43 * z * sine3,  // yz
           Real(2.890611442640554) * x * y * z,
           V(0),
           V(0),                                                                     // xyz
           Real(0.10578554691520431) * (35 * zz * zz - 30 * zz * rr + 3 * rr * rr),  // even
           Real(0.47308734787878004) * (xx - yy) * seven,
           Real(0.6258357354491761) * (x * cosine3 - y * sine3)}};
}

/// The sum over a shell of radius s, weighted by a harmonic of degree l, is a convolution with the kernel
/// 4 pi s^2 i^l j_l(k s) Y(k). This is that without the solid harmonic, and without one factor i if l is odd.
struct ShellWeight {
  int degree;
  double radius;

  ENSKOG_INLINE double operator()(const WaveVector& k) const {
    // The Nyquist wave number has no sign, so it has no direction.
    for (int i = 0; i < 3; ++i) {
      if (degree > 0 && abs(k.phase(i)) > kPi - 1e-9) return 0;
    }
    return radial(length_of(k)) * voxel_filter(k);
  }

  [[nodiscard]] ENSKOG_INLINE double radial(double k) const {
    double factor = degree / 2 % 2 == 0 ? 4 * kPi : -4 * kPi;
    for (int power = 0; power < degree + 2; ++power) factor *= radius;
    return factor * scaled_bessel(degree, k * radius);
  }
};

/// The kernels of all harmonics at one wave number, from a pair's table of ShellWeight for each degree.
template <class Real, class Mode>
ENSKOG_INLINE Vec<typename Mode::Weight, kHarmonics> shell_kernels(const Mode& mode, Field<Real> tables) {
  auto kernels = solid_harmonics<Real>(mode.k(0), mode.k(1), mode.k(2));
  ENSKOG_UNROLL
  for (int h = 0; h < kHarmonics; ++h) kernels[h] = kernels[h] * mode.weight(tables[degree_of_harmonic(h)]);
  return kernels;
}

}  // namespace enskog::linear
