// Which fields a case needs. The solver allocates by this plan, and the memory estimate counts by it.
#pragma once

#include "problem.hpp"
#include "species_view.hpp"

namespace enskog {

inline constexpr int kEquilibriumDepth = 10;

struct StatePlan {
  explicit StatePlan(const Problem& problem);

  /// A run of components, species after species. A case that needs none has `each` 0.
  struct Block {
    int first = 0;
    int each = 0;
  };

  Family family;
  int species;
  int links;
  /// The state. All else follows from the density, so this is what a checkpoint holds, in this order.
  Block density, velocity, change, kick, friction, memory, exchange, f, g;
  int components = 0;
  int work_fields;  ///< In the transforms.
  int probe_components;
};

}  // namespace enskog
