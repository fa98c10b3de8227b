#include "engines/lattice/steady/steady_search.hpp"

namespace enskog::lattice {
namespace {

constexpr std::int64_t kLeastWindows = 3;
constexpr std::int64_t kPatience = 300;
constexpr std::int64_t kPatienceWithCorrection = 30;
constexpr int kMostRetreats = 6;
/// Below this change, the density moves too little within a window to matter to the rates of collisions.
constexpr double kCalm = 1e-2;

/// Windows are odd, so in a ringing of period two the changes of successive ones nearly cancel.
bool rings(const WindowNorms& norms) {
  constexpr double kLeftOver = 0.1;
  return norms.sum < kLeftOver * norms.change;
}

/// Longer on wider grids, whose slow modes would otherwise look too much alike to be told apart.
std::int64_t window_of(const Problem& problem) {
  return std::clamp(problem.longest_axis() / 16, 11, 101) | 1;
}

}  // namespace

SteadySearch::SteadySearch(const Problem& problem, const std::optional<WaveResponse>& response,
                           int history_depth, double acceleration, double known_lifetime)
    : depth(history_depth),
      window(response && depth > 0 ? response->window : window_of(problem)),
      steps_left(window),
      lifetime(known_lifetime),
      least_scale(std::max(acceleration * static_cast<double>(window), problem.fastest_wall())) {}

SteadySearch::Verdict SteadySearch::judge(Searchable& engine, const WindowNorms& norms,
                                          std::optional<WaveResponse> response, double tolerance,
                                          double epsilon) {
  ++windows;
  if (++since_retreat > 1 && norms.difference > 0) lifetime = std::max(lifetime, moved / norms.difference);
  // What the drive does in the first window. The change alone may be that of a start far from equilibrium.
  if (windows == 1)
    least_scale = least_scale > 0 ? std::max(std::min(least_scale, norms.change), epsilon) : kThermalSpeed;
  distance = lifetime * norms.change / std::max(norms.flow, least_scale);
  if (has_gained(norms)) {
    best_change = norms.change;
    best_at = windows;
  }

  if (!std::isfinite(distance)) return Verdict::kStuck;
  if (windows >= kLeastWindows && distance < tolerance) return Verdict::kSteady;
  if (is_at_round_off(norms, epsilon)) return Verdict::kAtRoundOff;
  if (has_stalled()) return rings(norms) ? Verdict::kOscillating : Verdict::kStuck;
  if (retreats > 0) response.reset();
  if (response && windows_without_gain() > kPatienceWithCorrection && recover(engine)) return Verdict::kGoing;
  // A resumed search keeps the window that it began with.
  if (response) response->window = window;
  holds_rates = response && response->moves_together && depth > 0 && norms.change < kCalm;
  if (response) response->holds_rates = holds_rates;
  moved = engine.begin_window(response);
  steps_left = window;
  return Verdict::kGoing;
}

bool SteadySearch::has_gained(const WindowNorms& norms) const {
  constexpr double kGain = 0.99;
  return windows == 1 || norms.change < kGain * best_change;
}

bool SteadySearch::is_at_round_off(const WindowNorms& norms, double epsilon) const {
  constexpr double kNoiseInLastBits = 50;
  constexpr double kPatienceInNoise = 8;
  // Without extrapolation, a gain may take the slowest mode's lifetime to show.
  const double patience = kPatienceInNoise + (depth > 0 ? 0 : lifetime);
  return norms.change<kNoiseInLastBits * epsilon&& static_cast<double>(windows_without_gain())> patience;
}

bool SteadySearch::has_stalled() const { return windows_without_gain() > std::max(kPatience, best_at); }

bool SteadySearch::is_sound() const {
  const auto in_range = [](std::int64_t count) { return count >= 0 && count < std::int64_t{1} << 52; };
  return steps_left > 0 && steps_left <= window && in_range(window) && in_range(windows) &&
         in_range(best_at) && in_range(since_retreat) && in_range(retreats);
}

bool SteadySearch::recover(Searchable& engine) {
  if (depth == 0 || since_retreat < (retreats == 0 ? 1 : 2) || retreats == kMostRetreats) return false;
  engine.retreat();
  engine.take_fault();
  holds_rates = false;
  ++retreats;
  since_retreat = 0;
  // Longer windows let more of a strongly nonlinear start die away by itself.
  window = 2 * window + 1;
  steps_left = window;
  return true;
}

}  // namespace enskog::lattice
