// The weights of attraction and charge for a case, with the samples that the host computes for them.
#pragma once

#include "layout.hpp"
#include "mean_field_weights.hpp"

namespace enskog {

/// The weight's own pointer is set once the samples are on the device.
template <class Weight>
struct Sampled {
  Weight weight;
  std::vector<double> samples;
};

Sampled<AttractionWeight> attraction_weight(const Problem& problem, const Layout& layout, int pair);
Sampled<CoulombWeight> coulomb_weight(const Problem& problem);

}  // namespace enskog
