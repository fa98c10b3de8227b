// The weights of attraction and charge for a case, with the samples that the host computes for them.
#pragma once

#include "convolver.hpp"
#include "mean_field_weights.hpp"

namespace enskog {

Sampled<AttractionWeight> attraction_weight(const Problem& problem, const Layout& layout, int pair);
Sampled<CoulombWeight> coulomb_weight(const Problem& problem);

}  // namespace enskog
