// Hermite polynomials, and the quadratures that integrate their products exactly.
#pragma once

#include <vector>

namespace enskog::linear {

/// The polynomials of degree 0 to `top`, orthonormal under the unit Gaussian.
std::vector<double> hermite(int top, double x);

struct QuadraturePoint {
  double x, weight;
};
using Quadrature = std::vector<QuadraturePoint>;

/// For the mean of f(x) under the unit Gaussian.
Quadrature gaussian_rule(int points);
/// For the mean of |x| f(x), where f is even.
Quadrature flux_rule(int points);
/// For the integral of f(x) from -1 to 1.
Quadrature legendre_rule(int points);

using Matrix = std::vector<std::vector<double>>;

/// By elimination. The matrices here have some dozens of rows.
std::vector<double> solve(const Matrix& matrix, const std::vector<double>& right);

/// One row of the inverse of the mean of h_m h_n / |x| over the odd degrees m and n up to `top`. A diffuse
/// wall resists the odd moments along its normal by this: Grad's boundary condition, in its stable and
/// symmetric form.
std::vector<double> wall_resistance(int top, int degree);

}  // namespace enskog::linear
