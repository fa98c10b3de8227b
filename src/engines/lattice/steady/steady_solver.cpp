#include "engines/lattice/steady/steady_solver.hpp"

#include <fmt/format.h>

#include <cfloat>
#include <nlohmann/json.hpp>

#include "fields/anderson_history.hpp"

namespace enskog::lattice {
namespace {

using Verdict = SteadySearch::Verdict;

/// The keys are those of checkpoint format 1, so they stay whatever the members are called.
template <class Search, class Visit>
void for_each_stored(Search& search, Visit visit) {
  visit("depth", search.depth);
  visit("window", search.window);
  visit("steps_left", search.steps_left);
  visit("windows", search.windows);
  visit("since_retreat", search.since_retreat);
  visit("retreats", search.retreats);
  visit("lifetime", search.lifetime);
  visit("moved", search.moved);
  visit("least_scale", search.least_scale);
  visit("best_change", search.best_change);
  visit("best_at", search.best_at);
  visit("distance", search.distance);
}

const char* cause_of(Verdict verdict) {
  switch (verdict) {
    case Verdict::kOscillating:
      return "the flow rings with period two. Try start = \"equilibrium\", accelerate = true, or a lower "
             "packing";
    default:
      return "it no longer falls, so the flow may be unsteady. Try a weaker drive or a lower packing, or run "
             "for a time";
  }
}

}  // namespace

SteadyEnd SteadySolver::solve(const SteadyGoal& goal, const std::vector<Vector>& accelerations,
                              SteadyWatcher& watcher) {
  tolerance_ = goal.tolerance;
  if (steady_ && search_.distance < tolerance_) return ended(Status::kSteady);
  const auto response = WaveResponse::of(problem_, survey_);
  if (searching_) return search(response, watcher);

  double acceleration = 0;
  for (const Vector& own : accelerations) acceleration = std::max(acceleration, norm(own));
  const double similarity = watcher.steps() == 0 && may_guess_ ? similarity_for_guess(problem_) : 1;
  if (similarity < 1) {
    if (const auto fault = guess(goal.history_depth, similarity, acceleration, watcher))
      return diverged(*fault);
    if (!watcher.pause({"first guess", 1, fmt::format("step {}", watcher.steps())}))
      return ended(Status::kInterrupted);
  }
  searching_ = true;
  search_ =
      SteadySearch(problem_, response, goal.history_depth, acceleration, steady_ ? search_.lifetime : 1);
  flow_.begin_search(search_.depth);
  return search(response, watcher);
}

SteadyEnd SteadySolver::search(const std::optional<WaveResponse>& response, SteadyWatcher& watcher) {
  const RunPlan& run = problem_.run;
  while (watcher.steps() < run.steps) {
    const std::int64_t before = watcher.steps();
    WindowEnd end;
    const auto take = [&](std::int64_t count) {
      steady_ = false;
      flow_.step_in_search(count);
      if (count < search_.steps_left) return StepsTaken{count, flow_.take_fault()};
      end = flow_.end_window();
      return StepsTaken{count, end.fault};
    };
    if (const auto fault = watcher.advance(std::min(search_.steps_left, run.steps - before), take)) {
      if (!search_.recover(flow_)) return diverged(*fault);
      continue;
    }
    search_.steps_left -= watcher.steps() - before;
    if (search_.steps_left == 0) {
      const Verdict verdict = search_.judge(flow_, end.norms, response, tolerance_, epsilon_);
      watcher.record(end.flows, search_.distance);
      if (verdict != Verdict::kGoing) return conclude(verdict, watcher.steps());
    }
    if (!watcher.pause({"steady state", share_done(search_.distance, tolerance_),
                        fmt::format("step {}, distance {:.1e}", watcher.steps(), search_.distance)})) {
      return ended(Status::kInterrupted);
    }
  }
  return ended(Status::kNotConverged, out_of_steps(run, search_.distance, tolerance_));
}

std::optional<Fault> SteadySolver::guess(int depth, double similarity, double acceleration,
                                         SteadyWatcher& watcher) {
  // What is left of the error rings in the viscous gas, so it should be well within the tolerance.
  const double tolerance = tolerance_ / 1000;
  const auto response = WaveResponse::of(problem_, survey_, similarity);
  SteadySearch search(problem_, response, depth, similarity * similarity * acceleration, 1);
  flow_.make_similar(similarity);
  flow_.begin_search(depth);
  bool going = true;
  while (going && watcher.steps() + search.window <= problem_.run.steps) {
    flow_.step_in_search(search.window);
    const WindowEnd end = flow_.end_window();
    going = watcher.guessed(search.window, {"first guess", share_done(search.distance, tolerance),
                                            fmt::format("step {}", watcher.steps())});
    if (end.fault) {
      if (!search.recover(flow_)) return end.fault;
    } else if (search.judge(flow_, end.norms, response, tolerance, epsilon_) != Verdict::kGoing) {
      going = false;
    }
  }
  flow_.end_search();
  flow_.make_similar(1);
  return std::nullopt;
}

SteadyEnd SteadySolver::conclude(Verdict verdict, std::int64_t steps) {
  forget();
  if (const auto fault = flow_.take_fault()) return diverged(*fault);
  SteadyEnd end = ended(Status::kSteady);
  if (verdict == Verdict::kAtRoundOff) {
    constexpr double kUseless = 1e-2;
    end = ended_by_rounding(
        search_.distance, kUseless,
        epsilon_ > DBL_EPSILON ? "a stronger drive or double precision" : "a stronger drive");
  } else if (verdict != Verdict::kSteady) {
    end = ended(Status::kNotConverged,
                fmt::format("not steady after {} steps: the estimated distance is {:.1e}, and {}", steps,
                            search_.distance, cause_of(verdict)));
  }
  steady_ = end.status == Status::kSteady;
  return end;
}

SteadyEnd SteadySolver::ended(Status status, std::string message) const {
  return {status, search_.distance, std::move(message), "", std::nullopt};
}

SteadyEnd SteadySolver::diverged(const Fault& fault) const {
  return {Status::kDiverged, search_.distance, "", "", fault};
}

void SteadySolver::forget() {
  if (searching_) flow_.end_search();
  searching_ = false;
  steady_ = false;
}

void SteadySolver::save(nlohmann::json& record) const {
  record["searching"] = searching_;
  record["steady"] = steady_;
  record["holds_rates"] = search_.holds_rates;
  for_each_stored(search_, [&](const char* key, const auto& value) { record["search"][key] = value; });
}

bool SteadySolver::restore(const nlohmann::json& record, const std::vector<double>& history,
                           std::optional<int> history_depth) {
  for_each_stored(search_, [&](const char* key, auto& value) { record.at("search").at(key).get_to(value); });
  search_.holds_rates = record.value("holds_rates", false);
  steady_ = record.at("steady");
  searching_ = record.at("searching");
  if (searching_ && !search_.is_sound()) throw InputError("its record makes no sense");
  // A history that this device has no room for is soon built again.
  searching_ = searching_ && history_depth && search_.depth <= *history_depth && !history.empty() &&
               AndersonHistory(history).depth() == search_.depth;
  return searching_;
}

}  // namespace enskog::lattice
