// A crystal's file lists sites, and not every site holds an atom at the same time.
#pragma once

#include "geometry/inputs.hpp"

namespace enskog {

struct AtomSite {
  Atom atom;
  bool has_place = true;
  /// A disordered part of the structure, and the one of its alternative arrangements that the site belongs
  /// to.
  std::string part, alternative;
};

/// Leaves out the sites that have no place or are empty, and keeps each part's most occupied alternative.
/// Refuses a list of which nothing is left.
std::vector<Atom> atoms_of(const std::vector<AtomSite>& sites, std::vector<std::string>& warnings);

}  // namespace enskog
