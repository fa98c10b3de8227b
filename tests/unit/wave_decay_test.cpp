#include "kernels/lattice/wave_decay.hpp"

#include <gtest/gtest.h>

#include <complex>

namespace enskog {
namespace {

/// Follows one wave along x over a window, in small steps. The change to come must then bring it to rest.
void expect_rest_after_correction(const WaveDecay& model, double k) {
  using Complex = std::complex<double>;
  using Wave = Vec<Complex, 3>;
  enum { kDensity, kAlong, kAcross };
  const Complex i(0, 1);
  const auto rate = [&](const Wave& x) {
    return Wave{
        {-i * k * x[kAlong],
         -i * k * model.sound_squared * x[kDensity] - (2 * model.viscosity * k * k + model.drag) * x[kAlong],
         -(model.viscosity * k * k + model.drag) * x[kAcross]}};
  };
  const Wave start{{0.3, {0.5, -0.2}, 0.7}};
  constexpr int kParts = 1000;
  const Complex half(0.5 / kParts);
  Wave end = start;
  for (int step = 0; step < kParts * model.window; ++step)
    end = end + (2.0 * half) * rate(end + half * rate(end));

  const Wave change = end - start;
  const auto factors = model.at(k);
  const Complex w = k * change[kAlong];
  const Complex push = factors[WaveDecay::kAlong] * w +
                       i * model.sound_squared * factors[WaveDecay::kCross] * change[kDensity];
  EXPECT_LT(std::abs(end[kDensity] + factors[WaveDecay::kDensity] * change[kDensity] +
                     i * factors[WaveDecay::kCross] * w),
            1e-6)
      << k;
  EXPECT_LT(std::abs(end[kAlong] + factors[WaveDecay::kShear] * change[kAlong] + k * push), 1e-6) << k;
  EXPECT_LT(std::abs(end[kAcross] + factors[WaveDecay::kShear] * change[kAcross]), 1e-6) << k;
}

TEST(WaveDecay, CancelsRingingAndOverdampedWaves) {
  for (const double k : {1e-3, 0.02, 0.1, 0.4}) expect_rest_after_correction({5, 2.5, 0.01, 0, 9}, k);
  // Damped just critically: 2 viscosity k^2 + drag = 2 sound k.
  expect_rest_after_correction({4, 1, 0.12, 0, 9}, 0.1);
}

TEST(WaveDecay, CancelsAWaveOfCompositionAndKeepsItsMean) {
  const WaveDecay model{5, 2.5, 0.01, 0.8, 9};
  // The last wave is so short that its shear is gone within a window.
  for (const double k : {0.02, 0.3, 0.9}) {
    const double end = std::exp(-0.8 * k * k * 9);
    EXPECT_NEAR(end + model.at(k)[WaveDecay::kComposition] * (end - 1), 0, 1e-13) << k;
  }
  EXPECT_EQ(model.at(0)[WaveDecay::kComposition], 0);
}

}  // namespace
}  // namespace enskog
