#include <gtest/gtest.h>

#include <complex>
#include <random>

#include "kernels/devices/cpu/line_transform.hpp"
#include "kernels/devices/cpu/threads.hpp"

namespace enskog::cpu {
namespace {

/// Against the defining sum, and back again.
template <class Real>
void expect_row_transform(int length, double tolerance) {
  constexpr int kRows = RowTransform<Real>::kRows;
  const Index pitch = round_up(length + 2, kRows) + kRows;
  const RowTransform<Real> transform(length);
  const auto scratch = allocate(sizeof(Real) * transform.scratch_size());
  std::vector<Real> reals(pitch * kRows);
  std::mt19937 generator(length);
  for (Real& value : reals) value = std::uniform_real_distribution<Real>(-1, 1)(generator);
  std::vector<Real> spectra(reals.size());
  std::vector<Real> back(reals.size());
  transform.forward({reals.data(), pitch}, {spectra.data(), pitch}, kRows, static_cast<Real*>(scratch.get()));
  transform.inverse({spectra.data(), pitch}, kRows, {back.data(), pitch}, static_cast<Real*>(scratch.get()));

  double worst = 0;
  for (Index start = 0; start < pitch * kRows; start += pitch) {
    for (Index k = 0; k <= length / 2; ++k) {
      std::complex<double> sum = 0;
      for (int x = 0; x < length; ++x)
        sum += double(reals[start + x]) * std::polar(1.0, -2 * kPi * double(k * x % length) / length);
      const Index real = start + 2 * k - k % kLanes<Real>;
      const std::complex<double> found(spectra[real], spectra[real + kLanes<Real>]);
      worst = std::max(worst, std::abs(found - sum) / std::sqrt(length));
    }
    for (int x = 0; x < length; ++x)
      worst = std::max<double>(worst, std::abs(back[start + x] / Real(length) - reals[start + x]));
  }
  EXPECT_LT(worst, tolerance) << "length " << length;
}

TEST(Transforms, EveryRadixAndTheFallbackMatchTheDefinition) {
  for (int length = 1; length <= 150; ++length) {
    expect_row_transform<double>(length, 1e-14);
    expect_row_transform<float>(length, 3e-6);
  }
  expect_row_transform<double>(512, 1e-14);
}

}  // namespace
}  // namespace enskog::cpu
