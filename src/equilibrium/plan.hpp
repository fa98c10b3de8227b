// What the fluid's state and the solve for its equilibrium keep on a device.
#pragma once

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
      : logarithm(add(species)), residual(add(species)), image(add(species)), first_guess(add(species)) {}

  Block logarithm, residual, image, first_guess;
};

/// Of the FluidState with all its terms, apart from the masks.
Needs fluid_needs(const Problem& problem);

/// The further components that the solve takes while it lasts.
int equilibrium_components(const Problem& problem);

}  // namespace enskog
