#include "state_plan.hpp"

#include "functional.hpp"

namespace enskog {
namespace {

Family family_of(const Problem& problem) {
  switch (problem.method.distribution) {
    case Method::Distribution::kBalanced: return Family::kBalanced;
    case Method::Distribution::kDouble:
      return problem.method.moment_pressure ? Family::kDoubleMoment : Family::kDouble;
    default: break;
  }
  const bool plain = problem.species_count() == 1 && !problem.has_transforms() &&
                     problem.potentials.empty() && !problem.has_sliding_walls();
  return plain ? Family::kPlain : Family::kSingle;
}

int work_fields_of(const Problem& problem) {
  const int count = problem.species_count();
  const int mean_fields = problem.has_attraction() || problem.has_charges() ? 2 * count : 0;
  if (!problem.has_spheres()) return mean_fields;
  const bool flat = problem.dimensions == 2;
  return std::max({count, mean_fields, flat ? MeasureSlots<2>::count(count) : MeasureSlots<3>::count(count),
                   flat ? kTensorSize<2> : kTensorSize<3>});
}

}  // namespace

StatePlan::StatePlan(const Problem& problem)
    : family(family_of(problem)),
      species(problem.species_count()),
      links(problem.dimensions == 3 ? kLinks<3> : kLinks<2>),
      work_fields(work_fields_of(problem)),
      probe_components(species * (problem.dimensions + 1)) {
  const auto take = [&](int each, bool needed = true) {
    const Block block{components, needed ? each : 0};
    components += block.each * species;
    return block;
  };
  const int vector = problem.dimensions;
  density = take(1);
  velocity = take(vector);
  change = take(1, is_balanced(family));
  kick = take(vector, is_balanced(family));
  friction = take(vector, problem.has_spheres());
  memory = take(vector, problem.has_spheres());
  exchange = take(vector, problem.walls.maxwell || problem.has_sliding_walls());
  f = take(links);
  g = take(links, has_g(family));
}

}  // namespace enskog
