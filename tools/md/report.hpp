// Means and their standard errors over the blocks, as CSV.
#pragma once

#include <string>

#include "tally.hpp"

namespace md {

/// The sum over spheres of their bin's mean velocity squared, less what noise adds to it.
double twice_flow_energy(const Settings& settings, const std::vector<Tally>& blocks);

/// The arguments and the totals, as comment lines.
std::string header(const Settings& settings, const std::vector<Tally>& blocks, double worst_overlap,
                   double energy_change);

/// Profiles for a slit, a map for the step, or one row of the viscosity for the bulk.
std::string table(const Settings& settings, const std::vector<Tally>& blocks);

}  // namespace md
