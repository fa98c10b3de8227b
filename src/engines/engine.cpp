#include "engines/engine.hpp"

#include <fmt/format.h>

namespace enskog {

std::string out_of_steps(const RunPlan& run, double distance) {
  return fmt::format(
      "not steady after run.max_steps = {}: the estimated distance is {:.1e}, and the tolerance {:.1e}. "
      "Raise max_steps and resume",
      run.steps, distance, run.tolerance);
}

}  // namespace enskog
