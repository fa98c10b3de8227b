// The atoms of nanotubes and of graphene.
#pragma once

#include "geometry/inputs.hpp"

namespace enskog {

/// In nodes. A sealed tube of finite length gets a sheet at each end, with a hole for it.
Structure build_carbon(const Problem& problem, const Shape& shape);

}  // namespace enskog
