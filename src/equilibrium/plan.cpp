#include "equilibrium/plan.hpp"

#include "fields/anderson_history.hpp"

namespace enskog {

FluidFields::FluidFields(const Problem& problem) {
  const bool from_terms =
      std::ranges::any_of(problem.terms, [&](const auto& term) { return term->has_external_field(problem); });
  density = add(problem.species_count());
  potential = add(problem.species_count(), problem.has_terms());
  external = add(problem.species_count(), from_terms || !problem.potentials.empty());
}

Needs fluid_needs(const Problem& problem) {
  Needs needs{FluidFields(problem).components(), 0, {}};
  for (const auto& term : problem.terms) needs += term->needs(problem);
  return needs;
}

int equilibrium_components(const Problem& problem) {
  const int count = problem.species_count();
  return EquilibriumFields(count).components() +
         (problem.has_terms() ? AndersonHistory::components(kEquilibriumDepth, count, count) : 0);
}

}  // namespace enskog
