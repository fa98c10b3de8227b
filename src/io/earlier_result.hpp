// Starting fields from an earlier result, which may have another resolution.
#pragma once

#include "geometry/inputs.hpp"

namespace enskog {

/// `place` is a result's folder or its fields file. Fills the density and velocity of `inputs`.
void resample_result(const std::filesystem::path& place, const Problem& problem, const Layout& layout,
                     Inputs& inputs);

}  // namespace enskog
