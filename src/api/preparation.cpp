#include "preparation.hpp"

namespace enskog {

Preparation::Preparation(const Case& given, const Options& options)
    : description(given),
      problem(description.data().problem),
      layout(problem, Ranks::world()),
      target(choose_target(options.device, options.precision == Precision::kSingle, options.threads, layout)),
      memory(estimate_memory(problem, layout, target)) {
  require_memory(problem, layout, target);
}

Scene Preparation::make_scene(bool with_start) const {
  return {problem, layout, load_inputs(problem, layout, description.data().attachments, with_start)};
}

std::vector<Vector> Preparation::accelerations() const {
  std::vector<Vector> all;
  for (const Species& species : problem.species) all.push_back(species.acceleration);
  return all;
}

}  // namespace enskog
