#include "equilibrium/plan.hpp"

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
  if (problem.has_terms()) needs.add_convolution(1, 1);  // sphere_response, and a free energy
  return needs;
}

double equilibrium_bytes(const Problem& problem, double real_bytes) {
  const int count = problem.species_count();
  return EquilibriumFields(count).components() * real_bytes +
         equilibrium_iterate(count).history_bytes(problem.has_terms() ? kEquilibriumDepth : 0, real_bytes);
}

}  // namespace enskog
