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

}  // namespace

StatePlan::StatePlan(const Problem& problem)
    : family(family_of(problem)),
      species(problem.species_count()),
      links(problem.dimensions == 3 ? kLinks<3> : kLinks<2>),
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

bool can_join_passes(const Problem& problem) {
  return problem.species_count() == 1 && problem.has_spheres() && family_of(problem) == Family::kBalanced &&
         !problem.method.contact_closure && !problem.has_attraction() && !problem.has_charges();
}

bool can_correct_waves(const Problem& problem) {
  if (problem.run.goal != RunPlan::Goal::kSteady || !problem.run.accelerate) return false;
  if (problem.has_spheres()) return is_balanced(family_of(problem));
  return !problem.has_transforms() && family_of(problem) != Family::kDoubleMoment;
}

Batches transform_batches(const Problem& problem, bool on_gpu) {
  Batches batches;
  const auto convolution = [&](int inputs, int outputs) {
    batches.forward.insert(inputs);
    batches.inverse.insert(outputs);
  };
  const int count = problem.species_count();
  if (problem.has_attraction() || problem.has_charges()) {
    convolution(count, count);
    batches.scratch = 2 * count;
  }
  if (problem.has_charges()) convolution(1, 1);
  const int d = problem.dimensions;
  if (can_correct_waves(problem)) convolution(d + 1, d + 1);
  if (!problem.has_spheres()) return batches;
  const int measures = d == 2 ? MeasureSlots<2>::count(count) : MeasureSlots<3>::count(count);
  const int tensor = d == 2 ? kTensorSize<2> : kTensorSize<3>;
  convolution(count, measures);
  convolution(measures, count);
  convolution(1, tensor);  // the friction's loss
  convolution(d, d);       // its gain, and the contact force
  if (on_gpu && can_join_passes(problem)) convolution(measures + 1, 1 + tensor);
  return batches;
}

}  // namespace enskog
