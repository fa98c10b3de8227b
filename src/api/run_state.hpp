// How far a run has come. With the engine's arrays, this is all that a checkpoint needs.
#pragma once

#include <nlohmann/json.hpp>

#include "steady_search.hpp"

namespace enskog {

struct HistoryRow {
  std::int64_t steps = 0;
  double residual = 0;
  Vector mean_velocity{};
  double rms_speed = 0;
};

struct RunState {
  std::int64_t steps = 0;
  std::vector<double> first_numbers;
  std::vector<HistoryRow> history;
  bool searching = false;
  bool steady = false;  ///< The search ended here, at search.distance.
  SteadySearch search;
};

NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(HistoryRow, steps, residual, mean_velocity, rms_speed)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(SteadySearch, depth, window, steps_left, windows, since_retreat, retreats,
                                   lifetime, moved, least_scale, best_change, best_at, distance)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(RunState, steps, first_numbers, history, searching, steady, search)

}  // namespace enskog
