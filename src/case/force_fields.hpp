// The Lennard-Jones values of each element by itself.
#pragma once

#include "case/section.hpp"

namespace enskog {

struct ForceField {
  std::vector<std::pair<std::string, LennardJones>> elements;  ///< By their names in lower case.
  std::vector<std::string> borrowed;                           ///< Those that it lacks, and takes from UFF.
};

/// The key force_field of a potential: a name, or a table of the case's own.
ForceField read_force_field(Section& section, const Problem& problem);

}  // namespace enskog
