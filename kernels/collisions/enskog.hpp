// The local formulas of Enskog's collisions: the contact value and the kinetic viscosity.
//
// Contact value: Boublik, J. Chem. Phys. 53, 471 (1970); Mansoori, Carnahan, Starling and Leland, J. Chem.
// Phys. 54, 1523 (1971). Viscosity: Chapman and Cowling, The Mathematical Theory of Non-Uniform Gases,
// chapter 16.
#pragma once

#include "kernels/core/portable.hpp"

namespace enskog {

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

/// An empirical factor on the contact value. Enskog's theory misses the cage that neighbors form, so above a
/// packing of 0.3 its viscosity is too low. The factor was chosen on the viscosity of the bulk fluid, and on
/// no channel.
template <class Real, class V>
ENSKOG_INLINE V cage_factor(const V& packing) {
  const V x = 2 * smaller(larger(packing, V(0)), V(Real(0.5)));
  const V fourth = x * x * x * x;
  return 1 + fourth * fourth;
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
