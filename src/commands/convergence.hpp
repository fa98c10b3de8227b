// Richardson's extrapolation from runs at several resolutions.
#pragma once

#include <string>
#include <vector>

namespace enskog {

struct Sample {
  double resolution;
  double value;
};

struct Convergence {
  bool converging = false;
  std::string reason;  ///< Why not.
  double order = 0;
  double extrapolated = 0;
  double error = 0;  ///< The distance from the finest value to the extrapolated one.
};

/// Fits value = extrapolated + c / resolution^order through the three finest samples, and checks it on the
/// others. Differences within `noise`, relative to the values, mean nothing.
Convergence estimate_convergence(std::vector<Sample> samples, double noise);

}  // namespace enskog
