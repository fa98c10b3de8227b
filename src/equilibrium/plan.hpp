// What the fluid's state and the solve for its equilibrium keep on a device.
#pragma once

#include "fields/anderson_history.hpp"
#include "functionals/term.hpp"

namespace enskog {

/// The iterates that Anderson's iteration remembers.
inline constexpr int kEquilibriumDepth = 10;

struct FluidFields : FieldPlan {
  explicit FluidFields(const Problem& problem);

  Block density, potential, external;
};

struct EquilibriumFields : FieldPlan {
  explicit EquilibriumFields(int species)
      : logarithm(add(species)),
        residual(add(species)),
        last_residual(add(species)),
        image(add(species)),
        first_guess(add(species)) {}

  Block logarithm, residual, last_residual, image, first_guess;
};

/// Of the FluidState with all its terms, apart from the masks.
Needs fluid_needs(const Problem& problem);

inline IterateShape equilibrium_iterate(int species) { return {species, 0, species}; }

/// What the solve takes for each node while it lasts.
double equilibrium_bytes(const Problem& problem, double real_bytes);

}  // namespace enskog
