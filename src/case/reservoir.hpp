// The state of a reservoir at a given pressure, from the equation of state of the case's own free energy.
#pragma once

#include "case/read_case.hpp"
#include "case/section.hpp"

namespace enskog {

/// Scales the species' densities, which give the composition, to those of the stable phase at fluid.pressure.
void fill_reservoir(Section& fluid, ExcessMu excess_mu, Problem& problem);

}  // namespace enskog
