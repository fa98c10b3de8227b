// What users should know about a case: where it leaves the model's range, and what cannot work.
#pragma once

#include "engines/engine.hpp"

namespace enskog {

/// The steady speed under a unit acceleration, roughly.
double estimated_mobility(const Problem& problem, const Survey& survey);

/// What slip at Maxwell walls adds to that.
double estimated_slip(const Problem& problem, const Survey& survey);

std::vector<std::string> warnings_for(const Problem& problem, const Survey& survey);

/// Those that hold only for a fluid that flows.
std::vector<std::string> flow_warnings(const Problem& problem, const Survey& survey,
                                       const std::vector<Vector>& accelerations);

/// Empty unless a steady flow works against its drive, by more than its `distance` from the steady state
/// allows.
std::string backward_flow(const Problem& problem, const Survey& survey,
                          const std::vector<Vector>& accelerations, const std::vector<SpeciesFlow>& flows,
                          double distance);

/// Empty unless the speed, in lattice units, is too near the thermal speed.
std::string speed_warning(double speed, const char* how_known);

/// Empty unless guards alter the viscosity of a good share of the fluid; see Engine::guarded_share.
std::string guard_warning(double share);

/// Refuses a drive that nothing resists.
void require_steady_state(const Problem& problem, const Survey& survey,
                          const std::vector<Vector>& accelerations);

/// Where and when, and what to try.
std::string describe_fault(const Problem& problem, const Fault& fault, std::int64_t step);

}  // namespace enskog
