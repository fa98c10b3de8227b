// Decides when a run is steady.
//
// The change r over a window of steps understates the distance to the steady state by the slowest mode's
// lifetime in windows. Any two windows bound that factor from below, as |difference of their starts| /
// |difference of their changes|, and the distance is estimated as |r| times the largest bound seen. Windows
// have an odd number of steps, so an oscillation of period two shows in r.
#pragma once

#include "engines/engine.hpp"
#include "engines/lattice/steady/wave_response.hpp"

namespace enskog::lattice {

/// Lengths of the change r over a window of steps, and of how it differs from the window before.
struct WindowNorms {
  double change, difference, sum;
  double flow;  ///< The length of the flow itself, in the same measure.
};

/// What the search asks of the flow, between windows of steps.
class Searchable {
 public:
  virtual ~Searchable() = default;

  /// The first fault since the last call.
  virtual std::optional<Fault> take_fault() = 0;
  /// Extrapolates if there is a history, and corrects the long waves if told how. Returns how far the new
  /// window's start is from the last one's.
  virtual double begin_window(const std::optional<WaveResponse>& response) = 0;
  /// Goes back to the end of the last whole window, and forgets the history.
  virtual void retreat() = 0;
};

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

  /// Whether the counts could be those of a search that is under way, as a checkpoint must show.
  [[nodiscard]] bool is_sound() const;

  int depth = 0;                ///< Of the history.
  std::int64_t window = 0;      ///< In steps.
  std::int64_t steps_left = 0;  ///< In this window.
  std::int64_t windows = 0;
  std::int64_t since_retreat = 0;  ///< In windows.
  int retreats = 0;
  double lifetime = 1;     ///< Of the slowest mode, in windows.
  double moved = 0;        ///< From the last window's start to this one's.
  double least_scale = 0;  ///< Stands in for the flow where that dies away.
  double best_change = 0;
  std::int64_t best_at = 0;  ///< The window that brought it.
  double distance = 1;       ///< Relative to the flow.
  bool holds_rates = false;  ///< In this window; see WaveResponse.

 private:
  [[nodiscard]] std::int64_t windows_without_gain() const { return windows - best_at; }
  [[nodiscard]] bool has_gained(const WindowNorms& norms) const;
  [[nodiscard]] bool is_at_round_off(const WindowNorms& norms, double epsilon) const;
  [[nodiscard]] bool has_stalled() const;
};

}  // namespace enskog::lattice
