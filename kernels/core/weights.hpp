// The convolution kernels in Fourier space. The device tabulates them once; `k` is a wave number's length.
#pragma once

#include "kernels/core/metric.hpp"

namespace enskog {

ENSKOG_INLINE double length_of(const WaveVector& k) { return sqrt(dot(k, k)); }

/// j_order(x) / x^order for the spherical Bessel functions of low order.
ENSKOG_INLINE double scaled_bessel(int order, double x) {
  // The recurrence cancels badly below about the order.
  if (x < (order > 2 ? 3 : 1)) {
    double odd_factorial = 1;
    for (int j = 1; j <= order; ++j) odd_factorial *= 2 * j + 1;
    double term = 1 / odd_factorial;
    double sum = term;
    for (int j = 1; j < (order > 2 ? 14 : 10); ++j) sum += term *= -x * x / (2 * j * (2 * (order + j) + 1));
    return sum;
  }
  double lower = std::cos(x);
  double value = std::sin(x) / x;
  for (int j = 0; j < order; ++j) {
    const double next = ((2 * j + 1) * value - lower) / (x * x);
    lower = value;
    value = next;
  }
  return value;
}

/// A spherical surface of unit area.
ENSKOG_INLINE double surface_weight(double k, double radius) { return scaled_bessel(0, k * radius); }

/// A ball of unit volume.
ENSKOG_INLINE double ball_weight(double k, double radius) { return 3 * scaled_bessel(1, k * radius); }

/// The collision shell's tensor is Q = shell_identity I - shell_dyad k k.
ENSKOG_INLINE double shell_identity(double k, double radius) {
  return 4 * kPi * scaled_bessel(1, k * radius);
}
ENSKOG_INLINE double shell_dyad(double k, double radius) {
  return 4 * kPi * radius * radius * scaled_bessel(2, k * radius);
}

/// The mean over one cell, which makes the weights second order for odd and even diameters.
ENSKOG_INLINE double voxel_filter(const WaveVector& k) {
  return scaled_bessel(0, abs(k.phase(0)) / 2) * scaled_bessel(0, abs(k.phase(1)) / 2) *
         scaled_bessel(0, abs(k.phase(2)) / 2);
}

/// One of the four weights above, at one radius, averaged over a cell.
struct SphereWeight {
  enum class Kind { kSurface, kBall, kShellIdentity, kShellDyad };
  Kind kind;
  double radius;

  ENSKOG_INLINE double operator()(const WaveVector& k) const {
    return radial(length_of(k)) * voxel_filter(k);
  }

  [[nodiscard]] ENSKOG_INLINE double radial(double k) const {
    switch (kind) {
      case Kind::kSurface: return surface_weight(k, radius);
      case Kind::kBall: return ball_weight(k, radius);
      case Kind::kShellIdentity: return shell_identity(k, radius);
      default: return shell_dyad(k, radius);
    }
  }
};

/// Leaves a field's mean alone, and takes all else away.
struct MeanWeight {
  ENSKOG_INLINE double operator()(const WaveVector& k) const { return dot(k, k) == 0 ? 1 : 0; }
};

/// Minus the seven-point Laplacian.
ENSKOG_INLINE double lattice_laplacian(const WaveVector& k) {
  double sum = 0;
  for (int axis = 0; axis < 3; ++axis) {
    const double difference = 2 * std::sin(k.phase(axis) / 2) / k.spacing[axis];
    sum += difference * difference;
  }
  return sum;
}

}  // namespace enskog
