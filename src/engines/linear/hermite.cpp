#include "engines/linear/hermite.hpp"

#include <Eigen/Eigenvalues>
#include <Eigen/LU>
#include <functional>

#include "kernels/core/portable.hpp"

namespace enskog::linear {
namespace {

/// Golub and Welsch's method, from the recurrence of the rule's orthonormal polynomials.
Quadrature rule_from(int points, double total_weight, const std::function<double(int)>& diagonal,
                     const std::function<double(int)>& beside) {
  Eigen::VectorXd middle(points);
  Eigen::VectorXd below(points - 1);
  for (int i = 0; i < points; ++i) middle[i] = diagonal(i);
  for (int i = 1; i < points; ++i) below[i - 1] = beside(i);
  Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver;
  solver.computeFromTridiagonal(middle, below);
  Quadrature rule(points);
  for (int i = 0; i < points; ++i)
    rule[i] = {solver.eigenvalues()[i], total_weight * std::pow(solver.eigenvectors()(0, i), 2)};
  return rule;
}

}  // namespace

std::vector<double> hermite(int top, double x) {
  std::vector<double> values{1, x};
  for (int m = 1; m < top; ++m)
    values.push_back((x * values[m] - std::sqrt(m) * values[m - 1]) / std::sqrt(m + 1));
  values.resize(top + 1);
  return values;
}

Quadrature gaussian_rule(int points) {
  return rule_from(
      points, 1, [](int /*i*/) { return 0.0; }, [](int i) { return std::sqrt(i); });
}

Quadrature flux_rule(int points) {
  // Laguerre's rule in x^2 / 2.
  Quadrature rule = rule_from(
      points, std::sqrt(2 / kPi), [](int i) { return 2.0 * i + 1; }, [](int i) { return double(i); });
  for (QuadraturePoint& point : rule) point.x = std::sqrt(2 * point.x);
  return rule;
}

Quadrature legendre_rule(int points) {
  return rule_from(
      points, 2, [](int /*i*/) { return 0.0; }, [](int i) { return i / std::sqrt(4.0 * i * i - 1); });
}

std::vector<double> solve(const Matrix& matrix, const std::vector<double>& right) {
  const auto size = std::ssize(right);
  Eigen::MatrixXd dense(size, size);
  for (Index i = 0; i < size; ++i)
    dense.row(i) = Eigen::Map<const Eigen::RowVectorXd>(matrix[i].data(), size);
  const Eigen::VectorXd solution =
      dense.partialPivLu().solve(Eigen::Map<const Eigen::VectorXd>(right.data(), size));
  return {solution.data(), solution.data() + size};
}

std::vector<double> wall_resistance(int top, int degree) {
  const int count = (top + 1) / 2;
  Matrix mean(count, std::vector<double>(count));
  for (const auto& [x, weight] : flux_rule(top + 2)) {
    const std::vector<double> h = hermite(top, x);
    for (int m = 0; m < count; ++m) {
      for (int n = 0; n < count; ++n) mean[m][n] += weight * h[2 * m + 1] * h[2 * n + 1] / (x * x);
    }
  }
  std::vector<double> unit(count);
  unit[degree / 2] = 1;
  return solve(mean, unit);
}

}  // namespace enskog::linear
