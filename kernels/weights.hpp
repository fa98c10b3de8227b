// The convolution kernels in Fourier space. The host tabulates them once; `k` is a wave number's length.
#pragma once

#include <array>

#include "portable.hpp"

namespace enskog {

using WaveVector = std::array<double, 3>;

/// j_order(x) / x^order for the spherical Bessel functions of order 0, 1 and 2.
inline double scaled_bessel(int order, double x) {
  if (x < 1) {
    double term = order == 0 ? 1.0 : order == 1 ? 1.0 / 3 : 1.0 / 15;
    double sum = term;
    for (int j = 1; j < 10; ++j) sum += term *= -x * x / (2 * j * (2 * (order + j) + 1));
    return sum;
  }
  const double j0 = std::sin(x) / x;
  if (order == 0) return j0;
  const double j1 = (j0 - std::cos(x)) / (x * x);
  return order == 1 ? j1 : (3 * j1 - j0) / (x * x);
}

/// A spherical surface of unit area.
inline double surface_weight(double k, double radius) { return scaled_bessel(0, k * radius); }

/// A ball of unit volume.
inline double ball_weight(double k, double radius) { return 3 * scaled_bessel(1, k * radius); }

/// The collision shell's tensor is Q = shell_identity I - shell_dyad k k.
inline double shell_identity(double k, double radius) { return 4 * kPi * scaled_bessel(1, k * radius); }
inline double shell_dyad(double k, double radius) {
  return 4 * kPi * radius * radius * scaled_bessel(2, k * radius);
}

/// The mean over one cell, which makes the weights second order for odd and even diameters.
inline double voxel_filter(const WaveVector& k) {
  return scaled_bessel(0, abs(k[0]) / 2) * scaled_bessel(0, abs(k[1]) / 2) * scaled_bessel(0, abs(k[2]) / 2);
}

/// Minus the seven-point Laplacian.
inline double lattice_laplacian(const WaveVector& k) {
  double sum = 0;
  for (const double part : k) sum += 4 * std::sin(part / 2) * std::sin(part / 2);
  return sum;
}

}  // namespace enskog
