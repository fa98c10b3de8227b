// The local formulas of the hard-sphere fluid: free energy, contact value and viscosity.
#pragma once

#include "portable.hpp"

namespace enskog {

/// The weighted densities of fundamental measure theory, or the free energy's slopes along them.
template <class V, int D>
struct Measures {
  V n0, n1, n2, n3;
  Vec<V, D> v1, v2;
};

/// White Bear II's functions phi2 and phi3 of n3, and their derivatives.
template <class V>
struct WhiteBear {
  V p2, dp2, p3, dp3;
};

template <class Real, class V>
ENSKOG_INLINE WhiteBear<V> white_bear_series(const V& x) {
  WhiteBear<V> sum{V(0), V(0), V(0), V(0)};
  ENSKOG_UNROLL
  for (int j = 13; j >= 2; --j) {
    sum.p2 = sum.p2 * x + Real(2.0 / (j * (j + 1)));
    sum.dp2 = sum.dp2 * x + Real(2.0 / (j + 1));
    sum.p3 = sum.p3 * x - Real(4.0 / (j * (j + 1) * (j + 2)));
    sum.dp3 = sum.dp3 * x - Real(4.0 / ((j + 1) * (j + 2)));
  }
  return {sum.p2 * x * x, sum.dp2 * x, (sum.p3 * x + Real(4.0 / 3)) * x, sum.dp3 * x + Real(4.0 / 3)};
}

/// `empty` is 1 - n3. The closed forms cancel badly at small n3, where their series take over.
template <class Real, class V>
ENSKOG_INLINE WhiteBear<V> white_bear(const V& empty, const V& log_empty) {
  const V x = 1 - empty;
  const auto small = abs(x) < V(Real(sizeof(Real) == 4 ? 0.3 : 0.05));
  const V over = reciprocal(select(small, V(1), x));
  const V ratio = log_empty * over;
  WhiteBear<V> result{2 - x + 2 * empty * ratio, -1 - 2 * over * (1 + ratio),
                      2 * x - 3 + 2 * over * (1 + empty * empty * ratio),
                      2 - 2 * over * over * (1 + empty + 2 * empty * ratio)};
  if (any(small)) {
    const auto series = white_bear_series<Real>(x);
    result = {select(small, series.p2, result.p2), select(small, series.dp2, result.dp2),
              select(small, series.p3, result.p3), select(small, series.dp3, result.dp3)};
  }
  return result;
}

/// Slopes of Phi = -n0 ln(1 - n3) + (n1 n2 - v1.v2) f2 + n2^3 (1 - xi^2)^3 f3: White Bear II (Hansen-Goos and
/// Roth) with the third term of Rosenfeld, Schmidt, Loewen and Tarazona, which stays bounded in corners.
template <class Real, class V, int D>
ENSKOG_INLINE Measures<V, D> free_energy_slopes(const Measures<V, D>& m) {
  constexpr Real kThird = Real(1.0 / 3);
  constexpr Real kScale = Real(1 / (24 * kPi));
  const V empty = 1 - m.n3;
  const V over = reciprocal(empty);
  const V log_empty = log(empty);
  const auto phi = white_bear<Real>(empty, log_empty);
  const V f2 = (1 + kThird * phi.p2) * over;
  const V f3 = (1 - kThird * phi.p3) * kScale * over * over;
  const V df2 = (kThird * phi.dp2 + f2) * over;
  const V df3 = (2 * f3 - kThird * kScale * phi.dp3 * over) * over;
  const V floor = V(Real(sizeof(Real) == 4 ? 1e-15 : 1e-30));
  const V n2 = larger(m.n2, floor);
  const V isotropy = larger(1 - dot(m.v2, m.v2) * reciprocal(n2 * n2), V(0));
  const V even = m.n2 * isotropy;
  return {-log_empty,
          m.n2 * f2,
          m.n1 * f2 + 3 * even * even * (2 - isotropy) * f3,
          m.n0 * over + (m.n1 * m.n2 - dot(m.v1, m.v2)) * df2 + even * even * even * df3,
          -f2 * m.v2,
          -f2 * m.v1 - (6 * even * isotropy * f3) * m.v2};
}

/// s_a s_b / (s_a + s_b), the length that the contact value depends on.
template <class Real>
ENSKOG_INLINE Real contact_length(Real a, Real b) {
  return a + b > 0 ? a * b / (a + b) : Real(0);
}

/// The pair correlation at contact, of Boublik, Mansoori, Carnahan, Starling and Leland.
template <class Real, class V>
ENSKOG_INLINE V contact_value(const V& n2, const V& n3, Real length) {
  const V over = reciprocal(1 - n3);
  const V x = length * n2 * over;
  return over * (1 + x * (Real(0.5) + x * Real(1.0 / 18)));
}

/// The kinetic part of Enskog's shear viscosity, for mole fractions `x` at the packing fraction `packing`.
/// `Capacity` only sizes the work arrays.
template <int Capacity, class Real, class V>
ENSKOG_INLINE V kinetic_viscosity(int count, const Real* diameter, const V* x, const V& packing) {
  V area = V(0);
  V volume = V(0);
  for (int a = 0; a < count; ++a) {
    area += x[a] * (Real(kPi) * diameter[a] * diameter[a]);
    volume += x[a] * (Real(kPi / 6) * diameter[a] * diameter[a] * diameter[a]);
  }
  const V density = packing * reciprocal(volume);

  V matrix[Capacity][Capacity];
  V source[Capacity];
  V solution[Capacity];
  for (int a = 0; a < count; ++a) {
    V total = V(0);
    source[a] = V(1);
    for (int b = 0; b < count; ++b) {
      const Real pair = (diameter[a] + diameter[b]) * Real(0.5);
      const V partners =
          x[b] * contact_value(density * area, packing, contact_length(diameter[a], diameter[b]));
      const V resistance = partners * (pair * pair * Real(16 / (15 * kCollisionSpeed)));
      source[a] += partners * density * (Real(4 * kPi / 15) * pair * pair * pair);
      matrix[a][b] = -resistance;
      total += resistance;
    }
    matrix[a][a] += 4 * total;
    solution[a] = source[a];
  }

  // The matrix is diagonally dominant, so elimination needs no pivots.
  for (int a = 0; a < count; ++a) {
    matrix[a][a] = reciprocal(matrix[a][a]);
    for (int b = a + 1; b < count; ++b) {
      const V factor = matrix[b][a] * matrix[a][a];
      for (int c = a + 1; c < count; ++c) matrix[b][c] -= factor * matrix[a][c];
      solution[b] -= factor * solution[a];
    }
  }
  V viscosity = V(0);
  for (int a = count - 1; a >= 0; --a) {
    for (int b = a + 1; b < count; ++b) solution[a] -= matrix[a][b] * solution[b];
    solution[a] = solution[a] * matrix[a][a];
    viscosity += x[a] * source[a] * solution[a];
  }
  return viscosity;
}

}  // namespace enskog
