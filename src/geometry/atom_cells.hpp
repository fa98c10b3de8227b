// The atoms of a potential that reach a patch, with their periodic images, in cell lists.
#pragma once

#include "geometry/inputs.hpp"
#include "kernels/core/atom_sum.hpp"

namespace enskog {

/// In nodes. Atoms that stretch with the domain's rounding leave no seam in a crystal.
Vector place_of(const Problem& problem, const Shape& shape, const Atom& atom);

struct AtomCells {
  AtomCells(const Problem& problem, const Potential& potential, const Structure& structure,
            const Patch& patch);

  CellGrid grid{};
  std::vector<WallAtom> atoms;
  std::vector<Index> first_in_cell;  ///< With one more entry, for the end.
};

}  // namespace enskog
