// Attraction as a mean field: V_a = sum_b u_ab * n_b, a product in Fourier space. The tail u is split off as
// by Weeks, Chandler and Andersen, J. Chem. Phys. 54, 5237 (1971).
#pragma once

#include "kernels/core/concepts.hpp"
#include "kernels/core/weights.hpp"

namespace enskog {

/// The transform of a pair's attraction. Quadrature for each of millions of wave numbers would be slow, so it
/// is sampled finely, and interpolated with a polynomial of fifth degree.
struct AttractionWeight {
  static constexpr int kBefore = 2, kAfter = 3;  ///< The samples used, around the one below k.

  double spacing;
  const double* samples;  ///< At k = 0, spacing, 2 spacing, ...

  ENSKOG_INLINE double operator()(const WaveVector& k) const {
    const double place = length_of(k) / spacing;
    const auto nearest = static_cast<Index>(place);
    double sum = 0;
    for (Index i = nearest - kBefore; i <= nearest + kAfter; ++i) {
      double term = samples[i < 0 ? -i : i];
      for (Index j = nearest - kBefore; j <= nearest + kAfter; ++j)
        term *= j == i ? 1 : (place - double(j)) / double(i - j);
      sum += term;
    }
    return sum * voxel_filter(k);
  }
};

/// Densities to their mean fields. The sums gather in the work fields after the inputs.
template <class Real>
struct WeighAttraction {
  int count;
  Field<Real> tables;  ///< One for each pair of species.

  template <IsMode<Real> Mode, IsWork Work>
  ENSKOG_INLINE void operator()(const Mode& mode, const Work& work) const {
    for (int a = 0; a < count; ++a) {
      typename Mode::Complex sum{};
      for (int b = 0; b < count; ++b) sum += mode.weight(tables[pair_index(a, b)]) * work.get(b);
      work.set(count + a, sum);
    }
    for (int a = 0; a < count; ++a) work.set(a, work.get(count + a));
  }
};

}  // namespace enskog
