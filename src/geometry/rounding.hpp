// What is lost when a shape is rounded to the nodes.
#pragma once

#include "geometry/layout.hpp"

namespace enskog {

/// Of each box, sphere and cylinder whose size on the grid is far from the case's.
void warn_of_rounded_solids(const Problem& problem, std::vector<std::string>& warnings);

}  // namespace enskog
