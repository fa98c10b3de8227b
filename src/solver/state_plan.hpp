// Which fields a case needs. The solver allocates by this plan, and the memory estimate counts by it.
#pragma once

#include "problem.hpp"
#include "species_view.hpp"
#include "spectrum.hpp"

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
  int probe_components;
};

/// Whether a GPU runs the case's steps with the kernels of joined_passes.hpp.
bool can_join_passes(const Problem& problem);

/// Whether the search for a steady state may correct long waves, as far as the case alone can tell. Points in
/// a mean field do not move as the model of those waves has it.
bool can_correct_waves(const Problem& problem);

/// Empty for a case without transforms.
Batches transform_batches(const Problem& problem, bool on_gpu);

}  // namespace enskog
