// What long waves of flow and density would still do, if the fluid were uniform and the walls a uniform drag.
//
// Such a wave decays as dx/dt = -A (x - steady). If it changed by r over a window of W steps, the change
// still to come is r / (exp(A W) - 1). Adding that spares the steps that sound and shear need to cross a wide
// domain. It vanishes with r, so the steady state is the same however rough the model is.
#pragma once

#include "kernels/core/weights.hpp"

namespace enskog {

struct WaveDecay {
  /// With w = k . (change of the current), the change to come is
  ///   of the current: shear current + k (along w + i sound^2 cross density),
  ///   of the density: density density + i cross w.
  /// In a mixture, what a species' density changed beyond that mean goes by diffusion, with the last factor.
  enum Factor { kShear, kAlong, kCross, kDensity, kComposition, kFactors };
  static constexpr int factors_for(int species) { return species > 1 ? kFactors : kComposition; }

  double viscosity = 0;  ///< Kinematic.
  double sound_squared = 0;
  double drag = 0;
  double diffusion = 0;
  std::int64_t window = 0;

  [[nodiscard]] ENSKOG_INLINE Vec<double, kFactors> at(double wave_number) const {
    constexpr double kGone = 30;
    const auto steps = static_cast<double>(window);
    const double squared = wave_number * wave_number;
    auto factors = Vec<double, kFactors>::zero();
    const double mixing = diffusion * squared * steps;
    if (mixing > 0 && mixing < kGone) factors[kComposition] = still_to_come(mixing);
    if (viscosity * squared * steps > kGone) return factors;
    factors[kShear] = still_to_come((viscosity * squared + drag) * steps);
    if (squared == 0) return factors;

    const double damping = (2 * viscosity * squared + drag) * steps;
    const Line sound = through_eigenvalues(damping, sound_squared * squared * steps * steps);
    factors[kDensity] = sound.constant;
    factors[kCross] = sound.slope * steps;
    factors[kAlong] = (sound.constant + sound.slope * damping - factors[kShear]) / squared;
    return factors;
  }

 private:
  struct Line {
    double constant, slope;
  };

  ENSKOG_INLINE static double still_to_come(double decay) { return 1 / std::expm1(decay); }

  /// A function of a 2 x 2 matrix M is constant + slope M, fitted at M's eigenvalues.
  ENSKOG_INLINE static Line through_eigenvalues(double trace, double determinant) {
    const double mean = trace / 2;
    const double discriminant = mean * mean - determinant;
    // Equal eigenvalues are moved apart a little.
    const double gap = sqrt(larger(abs(discriminant), 1e-10 * determinant));
    if (discriminant > 0) {
      const double fast = mean + gap;
      const double slow = determinant / fast;
      const double slope = (still_to_come(fast) - still_to_come(slow)) / (fast - slow);
      return {still_to_come(fast) - slope * fast, slope};
    }
    // The wave rings. At the eigenvalue mean + i gap, the function is z / (1 - z) with z = exp(-mean - i
    // gap).
    const double real = exp(-mean) * std::cos(gap);
    const double imaginary = -exp(-mean) * std::sin(gap);
    const double size = (1 - real) * (1 - real) + imaginary * imaginary;
    const double slope = imaginary / size / gap;
    return {(1 - real) / size - 1 - slope * mean, slope};
  }
};

/// One of the factors, to tabulate.
struct WaveDecayWeight {
  WaveDecay decay;
  int factor;

  ENSKOG_INLINE double operator()(const WaveVector& k) const { return decay.at(length_of(k))[factor]; }
};

}  // namespace enskog
