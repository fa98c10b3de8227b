#include "steady_search.hpp"

namespace enskog {
namespace {

constexpr std::int64_t kLeastWindows = 3;
constexpr std::int64_t kPatience = 300;
constexpr std::int64_t kPatienceWithCorrection = 30;
constexpr int kMostRetreats = 6;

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
  if (windows == 1 || norms.change < 0.99 * best_change) {
    best_change = norms.change;
    best_at = windows;
  }

  if (!std::isfinite(distance)) return Verdict::kStuck;
  if (windows >= kLeastWindows && distance < tolerance) return Verdict::kSteady;
  const auto stalled = static_cast<double>(windows - best_at);
  const bool in_noise = norms.change < 50 * epsilon;
  if (in_noise && stalled > (depth > 0 ? 8 : 8 + lifetime)) return Verdict::kAtRoundOff;
  if (windows - best_at > std::max(kPatience, best_at)) {
    return norms.sum < 0.1 * norms.change ? Verdict::kOscillating : Verdict::kStuck;
  }
  if (retreats > 0) response.reset();
  if (response && windows - best_at > kPatienceWithCorrection && recover(engine)) return Verdict::kGoing;
  // A resumed search keeps the window that it began with.
  if (response) response->window = window;
  moved = engine.begin_window(response);
  steps_left = window;
  return Verdict::kGoing;
}

bool SteadySearch::recover(Searchable& engine) {
  if (depth == 0 || since_retreat < (retreats == 0 ? 1 : 2) || retreats == kMostRetreats) return false;
  engine.retreat();
  engine.take_fault();
  ++retreats;
  since_retreat = 0;
  // Longer windows let more of a strongly nonlinear start die away by itself.
  window = 2 * window + 1;
  steps_left = window;
  return true;
}

}  // namespace enskog
