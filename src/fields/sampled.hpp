#pragma once

#include <vector>

namespace enskog {

/// A weight whose `samples` the host computes. Its pointer is set once they are on the device.
template <class Weight>
struct Sampled {
  Weight weight;
  std::vector<double> samples;
};

}  // namespace enskog
