#pragma once

#include <array>
#include <utility>

namespace enskog {

/// The integral of a smooth function, by Gauss-Legendre quadrature on `panels` panels.
template <class Function>
double integrate(const Function& function, double from, double to, int panels) {
  constexpr std::array<std::pair<double, double>, 2> kRule{
      {{0.3399810435848563, 0.6521451548625461}, {0.8611363115940526, 0.3478548451374538}}};
  const double half = (to - from) / (2 * panels);
  double sum = 0;
  for (int panel = 0; panel < panels; ++panel) {
    const double middle = from + (2 * panel + 1) * half;
    for (const auto& [point, weight] : kRule) {
      sum += weight * (function(middle - point * half) + function(middle + point * half));
    }
  }
  return sum * half;
}

}  // namespace enskog
