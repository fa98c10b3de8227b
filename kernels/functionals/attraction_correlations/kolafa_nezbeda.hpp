// The residual free energy of a particle in the uniform Lennard-Jones fluid, in kT: Kolafa and Nezbeda, Fluid
// Phase Equilib. 100, 1 (1994). Its variables are n = density sigma^3 and beta = epsilon / kT.
#pragma once

#include "kernels/core/portable.hpp"

namespace enskog {

/// A function with its logarithmic derivatives: n d/dn and beta d/dbeta.
template <class V>
struct ResidualEnergy {
  V value, by_density, by_beta;
};

/// Of hard spheres with the paper's own diameter.
template <class Real, class V>
ENSKOG_INLINE ResidualEnergy<V> kolafa_nezbeda_core(const V& n, const V& beta, const V& root) {
  const V whole = Real(0.011117524) * beta;
  const V half = Real(-0.076383859) * root;
  const V inverse = Real(0.000693129) * reciprocal(root);
  constexpr Real kLogarithm = Real(0.063920968);
  const V diameter = whole + half + Real(1.080142248) + inverse + kLogarithm * log(beta);
  const V slope = whole + Real(0.5) * (half - inverse) + kLogarithm;
  const V eta = Real(kPi / 6) * n * diameter * diameter * diameter;
  const V over = reciprocal(1 - eta);
  const V by_eta = eta * (4 - eta * (2 - eta * (Real(1.0 / 3) - Real(2.0 / 3) * eta))) * over * over * over;
  return {Real(5.0 / 3) * log(1 - eta) + Real(1.0 / 6) * eta * (34 - eta * (33 - 4 * eta)) * over * over,
          by_eta, 3 * by_eta * slope * reciprocal(diameter)};
}

template <class Real, class V>
ENSKOG_INLINE ResidualEnergy<V> kolafa_nezbeda(const V& n, const V& beta) {
  // By the power of sqrt(beta).
  constexpr double kVirial[8]{0.02459877,  0,          -7.02181962, 2.90616279,
                              -4.13749995, 0.87361369, 0.43102052,  -0.58544978};
  constexpr double kDamping = 1.92907278;
  // Rows are the powers 2 to 6 of sqrt(beta), and columns those of n.
  constexpr double kSeries[5][5]{{2.01546797, -28.17881636, 28.28313847, -10.42402873, 0},
                                 {-19.58371655, 75.62340289, -120.70586598, 93.92740328, -27.37737354},
                                 {29.34470520, -112.35356937, 170.64908980, -123.06669187, 34.42288969},
                                 {0, 0, 0, 0, 0},
                                 {-13.37031968, 65.38059570, -115.09233113, 88.91973082, -25.62099890}};
  const V root = sqrt(beta);
  ResidualEnergy<V> sum = kolafa_nezbeda_core<Real>(n, beta, root);

  V part = n * exp(Real(-kDamping) * n * n);
  ENSKOG_UNROLL
  for (int i = 0; i < 8; ++i) {
    const V term = Real(kVirial[i]) * part;
    sum.value += term;
    sum.by_density += term * (1 - Real(2 * kDamping) * n * n);
    sum.by_beta += Real(0.5 * i) * term;
    part = part * root;
  }

  part = beta * n * n;
  ENSKOG_UNROLL
  for (int i = 0; i < 5; ++i) {
    V series = V(0);
    V slope = V(0);
    ENSKOG_UNROLL
    for (int j = 4; j >= 0; --j) {
      series = series * n + Real(kSeries[i][j]);
      slope = slope * n + Real((j + 2) * kSeries[i][j]);
    }
    sum.value += part * series;
    sum.by_density += part * slope;
    sum.by_beta += Real(0.5 * (i + 2)) * part * series;
    part = part * root;
  }
  return sum;
}

}  // namespace enskog
