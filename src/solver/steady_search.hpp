// Decides when a run is steady.
//
// The change r over a window of steps understates the distance to the steady state by the slowest mode's
// lifetime in windows. Any two windows bound that factor from below, as |difference of their starts| /
// |difference of their changes|, and the distance is estimated as |r| times the largest bound seen. Windows
// have an odd number of steps, so an oscillation of period two shows in r.
#pragma once

#include "engine.hpp"

namespace enskog {

struct SteadySearch {
  enum class Verdict { kGoing, kSteady, kAtRoundOff, kStuck, kOscillating };

  SteadySearch() = default;
  /// `acceleration` is the largest of any species.
  SteadySearch(const Problem& problem, const std::optional<WaveResponse>& response, int history_depth,
               double acceleration, double known_lifetime);

  /// Call at the end of each window. Unless it says to go on, the engine is left at that window's end.
  Verdict judge(Searchable& engine, const WindowNorms& norms, std::optional<WaveResponse> response,
                double tolerance, double epsilon);
  /// Call after a fault. Returns true if an extrapolation was to blame, and has been undone. The windows are
  /// then longer, and the long waves no longer corrected.
  bool recover(Searchable& engine);

  int depth = 0;
  std::int64_t window = 0;
  std::int64_t steps_left = 0;  ///< In this window.
  std::int64_t windows = 0;
  std::int64_t since_retreat = 0;
  int retreats = 0;
  double lifetime = 1;
  double moved = 0;
  double least_scale = 0;  ///< Stands in for the flow where that dies away.
  double best_change = 0;
  std::int64_t best_at = 0;
  double distance = 1;  ///< Relative to the flow.
};

}  // namespace enskog
