#include "engines/engine.hpp"

#include <fmt/format.h>

namespace enskog {

std::string out_of_steps(const RunPlan& run, double distance, double tolerance) {
  return fmt::format(
      "not steady after run.max_steps = {}: the estimated distance is {:.1e}, and the tolerance {:.1e}. "
      "Raise max_steps and resume",
      run.steps, distance, tolerance);
}

SteadyEnd ended_by_rounding(double distance, double useless, const std::string& remedy) {
  const std::string advice = remedy.empty() ? "" : "; " + remedy + " would get nearer";
  if (!(distance < useless)) {
    return {Status::kNotConverged, distance,
            fmt::format("not steady: the estimated distance is {:.1e}, and the flow is lost in rounding{}",
                        distance, advice)};
  }
  return {Status::kSteady, distance, "",
          fmt::format(
              "rounding ended the search at an estimated distance of {:.1e} from the steady state, above the "
              "tolerance{}",
              distance, advice)};
}

}  // namespace enskog
