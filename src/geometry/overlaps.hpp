// Atoms that are too near to each other to be two.
#pragma once

#include <set>

#include "geometry/inputs.hpp"

namespace enskog {

struct Overlaps {
  std::size_t repeated = 0;     ///< Atoms at the very place of another like them, or of its periodic image.
  std::size_t overlapping = 0;  ///< The others.
  std::set<std::string> pairs;  ///< Of those, such as "C on N": the one that went, and the one that stayed.
};

/// Leaves one of any such atoms: that with the most occupancy, and else the first that is no hydrogen. Where
/// the length of an angstrom is not known, only those go that are repeated.
Overlaps drop_overlapping_atoms(const Problem& problem, const Shape& shape, Structure& structure);

}  // namespace enskog
