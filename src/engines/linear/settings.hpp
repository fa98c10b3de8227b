// The linear engine's keys. docs/numerics/linear.md explains each.
#pragma once

#include "case/problem.hpp"

namespace enskog::linear {

struct Settings {
  int order = 4;
  double viscosity = 0;  ///< The bulk fluid's, or 0 if the case does not give it.
  double heat_bath = 0;  ///< A multiple of the collision rate.
};

inline const Settings& settings_of(const Problem& problem) {
  return std::any_cast<const Settings&>(problem.method.settings);
}

}  // namespace enskog::linear
