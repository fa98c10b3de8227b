// The way of a Solution to its steady state.
#include <fmt/format.h>

#include "advice.hpp"
#include "solution.hpp"

namespace enskog {

bool Solution::run_to_steady() {
  require_steady_state(problem, survey, accelerations_);
  if (!start()) return false;
  SteadySearch& search = state.search;
  residual_ = search.distance;
  if (state.steady && search.distance < problem.run.tolerance) return end(Status::kSteady);
  // By the numbers that the run began with: a reservoir has set them, and a checkpoint keeps them.
  Survey counted = survey;
  for (int a = 0; a < problem.species_count(); ++a) counted.species[a].number = state.first_numbers[a];
  engine_->resurvey(counted);
  const auto response = WaveResponse::of(problem, counted);
  if (!state.searching) {
    double acceleration = 0;
    for (const Vector& a : accelerations_) acceleration = std::max(acceleration, norm(a));
    const double similarity = state.steps == 0 && !potential_changed_ ? similarity_for_guess(problem) : 1;
    if (similarity < 1 && !guess_by_similarity(counted, similarity, acceleration)) return false;
    state.searching = true;
    search = SteadySearch(problem, response, setup.memory.search_depth, acceleration,
                          state.steady ? search.lifetime : 1);
    engine_->begin_search(search.depth);
  }
  while (state.steps < problem.run.steps) {
    const std::int64_t before = state.steps;
    WindowEnd ended;
    const auto look = [&](std::int64_t count) {
      if (count < search.steps_left) return engine_->take_fault();
      ended = engine_->end_window();
      return ended.fault;
    };
    if (const auto fault = advance(std::min(search.steps_left, problem.run.steps - state.steps), look)) {
      if (!search.recover(*engine_)) return diverge(*fault);
      continue;
    }
    search.steps_left -= state.steps - before;
    if (search.steps_left == 0) {
      const Stopwatch stopwatch;
      HistoryRow row = row_from(ended.flows);
      const auto verdict =
          search.judge(*engine_, ended.norms, response, problem.run.tolerance, setup.target.epsilon());
      residual_ = row.residual = search.distance;
      state.history.push_back(row);
      seconds_.stepping += stopwatch.seconds();
      if (verdict != SteadySearch::Verdict::kGoing) return end_search(verdict);
    }
    if (!pause({"steady state", share_done(search.distance, problem.run.tolerance),
                fmt::format("step {}, distance {:.1e}", state.steps, search.distance)})) {
      return false;
    }
  }
  return end(
      Status::kNotConverged,
      fmt::format(
          "not steady after run.max_steps = {}: the estimated distance is {:.1e}, and the tolerance {:.1e}. "
          "Raise max_steps and resume",
          problem.run.steps, search.distance, problem.run.tolerance));
}

// The state is not the case's own meanwhile, so no checkpoint or row of the history is taken from it.
bool Solution::guess_by_similarity(const Survey& counted, double similarity, double acceleration) {
  // What is left of the error rings in the viscous gas, so it should be well within the tolerance.
  const double tolerance = problem.run.tolerance / 1000;
  const Stopwatch stopwatch;
  const auto response = WaveResponse::of(problem, counted, similarity);
  SteadySearch search(problem, response, setup.memory.search_depth, similarity * similarity * acceleration,
                      1);
  engine_->make_similar(similarity);
  engine_->begin_search(search.depth);
  auto request = Monitor::Request::kNone;
  while (request != Monitor::Request::kStop && state.steps + search.window <= problem.run.steps) {
    engine_->step(search.window);
    state.steps += search.window;
    steps_taken_ += search.window;
    const WindowEnd ended = engine_->end_window();
    if (ended.fault && !search.recover(*engine_)) return diverge(*ended.fault);
    if (!ended.fault && search.judge(*engine_, ended.norms, response, tolerance, setup.target.epsilon()) !=
                            SteadySearch::Verdict::kGoing)
      break;
    if (monitor_.progress)
      monitor_.progress(
          {"first guess", share_done(search.distance, tolerance), fmt::format("step {}", state.steps)});
    request = std::max(request, poll(false));
  }
  engine_->end_search();
  engine_->make_similar(1);
  seconds_.stepping += stopwatch.seconds();
  return serve(request);
}

bool Solution::end_search(SteadySearch::Verdict verdict) {
  using Verdict = SteadySearch::Verdict;
  constexpr double kUseless = 1e-2;
  forget_search();
  const double distance = state.search.distance;
  if (const auto fault = engine_->take_fault()) return diverge(*fault);
  state.steady = verdict == Verdict::kSteady || (verdict == Verdict::kAtRoundOff && distance < kUseless);
  if (state.steady && verdict == Verdict::kAtRoundOff) {
    warn(fmt::format(
        "rounding ended the search at an estimated distance of {:.1e} from the steady state, above the "
        "tolerance; a stronger drive{} would get nearer",
        distance, setup.target.single ? " or double precision" : ""));
  }
  if (state.steady) return end(Status::kSteady);
  const char* cause = verdict == Verdict::kAtRoundOff
                          ? "the flow is lost in rounding. Try a stronger drive, or double precision"
                      : verdict == Verdict::kOscillating
                          ? "the flow rings with period two. Try start = \"equilibrium\", "
                            "accelerate = true, or a lower packing"
                          : "it no longer falls, so the flow may be unsteady. Try a weaker "
                            "drive or a lower packing, or run for a time";
  return end(Status::kNotConverged,
             fmt::format("not steady after {} steps: the estimated distance is {:.1e}, and {}", state.steps,
                         distance, cause));
}

}  // namespace enskog
