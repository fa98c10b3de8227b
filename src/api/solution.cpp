#include "solution.hpp"

#include <fmt/format.h>

#include "advice.hpp"

namespace enskog {
namespace {

constexpr double kSecondsBetweenPauses = 0.05;
constexpr std::int64_t kLongestStride = 4096;

/// The steps to the next row of a timed run's history. Rows thin out as the run grows, whatever its goal is.
std::int64_t steps_to_row(const Problem& problem, std::int64_t steps) {
  std::int64_t interval = problem.nodes() > 100000 ? 100 : 10;
  while (steps >= 1000 * interval) interval *= 10;
  return interval - steps % interval;
}

}  // namespace

Solution::Solution(const Preparation& prepared, Monitor monitor, bool with_start)
    : setup(prepared),
      problem(setup.problem),
      monitor_(std::move(monitor)),
      accelerations_(setup.accelerations()) {
  const Stopwatch stopwatch;
  Scene scene = setup.make_scene(with_start);
  survey = scene.survey;
  warn(device_warning(setup));
  for (const std::string& warning : warnings_for(problem, survey)) warn(warning);
  engine_ = setup.target.make_engine(problem, setup.layout, scene);
  solid_ = std::move(scene.solid);
  starting_velocity_ = std::move(scene.velocity);
  seconds_.setup = stopwatch.seconds();
}

double Solution::share_done(double residual, double tolerance) {
  return std::clamp(std::log(residual) / std::log(tolerance), 0.0, 1.0);
}

void Solution::warn(const std::string& warning) {
  if (warning.empty() || std::ranges::count(warnings_, warning) > 0) return;
  warnings_.push_back(warning);
  if (monitor_.warning) monitor_.warning(warning);
}

bool Solution::end(Status status, std::string message) {
  status_ = status;
  message_ = std::move(message);
  return status <= Status::kFinished;
}

bool Solution::diverge(const Fault& fault) {
  return end(Status::kDiverged, describe_fault(problem, fault, state.steps));
}

Monitor::Request Solution::poll(bool checkpoint_due) {
  const auto own = monitor_.poll ? monitor_.poll() : Monitor::Request::kNone;
  const auto wanted = std::max(own, checkpoint_due ? Monitor::Request::kCheckpoint : Monitor::Request::kNone);
  return static_cast<Monitor::Request>(static_cast<int>(setup.layout.ranks.max(static_cast<int>(wanted))));
}

bool Solution::find_start() {
  if (found_start_ || !problem.run.from_equilibrium) return found_start_ = true;
  const Stopwatch stopwatch;
  bool stopped = false;
  const EquilibriumReport report = engine_->equilibrate([&](const EquilibriumReport& now, double tolerance) {
    if (monitor_.progress && std::isfinite(now.residual)) {
      monitor_.progress({"equilibrium", share_done(now.residual, tolerance),
                         fmt::format("iteration {}, residual {:.1e}", now.iterations, now.residual)});
    }
    stopped = poll(false) == Monitor::Request::kStop;
    return !stopped;
  });
  seconds_.equilibrium += stopwatch.seconds();
  residual_ = report.residual;
  found_start_ = report.converged;
  if (found_start_) return end(Status::kEquilibrium);
  if (stopped) return end(Status::kInterrupted, "interrupted while looking for the equilibrium");
  return end(
      Status::kNotConverged,
      fmt::format(
          "found no equilibrium: the residual is {:.1e} after {} iterations. The fluid may be freezing or "
          "condensing; try a lower packing, a weaker potential or another resolution",
          report.residual, report.iterations));
}

bool Solution::start() {
  if (status_ == Status::kDiverged) return false;
  if (started_) return true;
  if (!find_start()) return false;
  const Stopwatch stopwatch;
  engine_->start(std::exchange(starting_velocity_, {}));
  started_ = true;
  seconds_.setup += stopwatch.seconds();
  if (const auto fault = engine_->take_fault()) return diverge(*fault);
  for (const SpeciesFlow& flow : engine_->flow()) state.first_numbers.push_back(flow.number);
  state.history.push_back(measure());
  if (milestones.snapshot) milestones.snapshot();
  return end(Status::kFinished);
}

void Solution::adopt(RunState restored) {
  state = std::move(restored);
  found_start_ = started_ = true;
}

std::optional<Fault> Solution::advance(std::int64_t most,
                                       const std::function<std::optional<Fault>(std::int64_t)>& look) {
  const std::int64_t interval = problem.output.snapshot_steps;
  const std::int64_t count =
      std::min({most, stride_, interval > 0 ? interval - state.steps % interval : most});
  const Stopwatch stopwatch;
  engine_->step(count);
  const auto fault = look(count);
  const double seconds = setup.layout.ranks.max(stopwatch.seconds());
  seconds_.stepping += seconds;
  steps_taken_ += count;
  state.steady = false;
  state.steps += fault ? fault->steps_in : count;
  const double fitting = kSecondsBetweenPauses * static_cast<double>(count) / std::max(seconds, 1e-9);
  stride_ =
      std::clamp(static_cast<std::int64_t>(fitting), std::int64_t{1}, std::min(4 * stride_, kLongestStride));
  if (!fault && interval > 0 && state.steps % interval == 0 && milestones.snapshot) milestones.snapshot();
  return fault;
}

bool Solution::pause(const Progress& progress) {
  if (monitor_.progress) monitor_.progress(progress);
  return serve(poll(since_checkpoint_.seconds() >= problem.output.checkpoint_seconds));
}

bool Solution::serve(Monitor::Request request) {
  if (request == Monitor::Request::kStop)
    return end(Status::kInterrupted, fmt::format("interrupted at step {}", state.steps));
  if (request == Monitor::Request::kCheckpoint) {
    if (milestones.checkpoint) milestones.checkpoint();
    since_checkpoint_.lap();
  }
  return true;
}

void Solution::forget_search() {
  if (std::exchange(state.searching, false)) engine_->end_search();
}

bool Solution::run_to_goal() {
  if (problem.run.goal == RunPlan::Goal::kSteady) return run_to_steady();
  if (problem.run.goal == RunPlan::Goal::kSteps) return run_to_step(problem.run.steps);
  if (!started_ && std::exchange(potential_changed_, false)) found_start_ = false;
  return find_start() && end(started_ ? Status::kFinished : Status::kEquilibrium);
}

bool Solution::run_to_step(std::int64_t last) {
  if (!start()) return false;
  forget_search();
  const std::int64_t first = state.steps;
  const auto look = [&](std::int64_t /*count*/) { return engine_->take_fault(); };
  while (state.steps < last) {
    const std::int64_t row = state.steps + steps_to_row(problem, state.steps);
    if (const auto fault = advance(std::min(last, row) - state.steps, look)) return diverge(*fault);
    if (state.steps == row) state.history.push_back(measure());
    const double done = static_cast<double>(state.steps - first) / static_cast<double>(last - first);
    if (!pause({"stepping", done, fmt::format("step {} of {}", state.steps, last)})) return false;
  }
  const HistoryRow now = measure();
  residual_ = now.residual;
  if (const auto fault = engine_->take_fault()) return diverge(*fault);
  if (!std::isfinite(now.rms_speed))
    return end(Status::kDiverged, fmt::format("diverged at step {}: the velocity is not finite", last));
  return end(Status::kFinished);
}

void Solution::set_acceleration(int species, const Vector& acceleration) {
  forget_search();
  state.steady = false;
  accelerations_[species] = acceleration;
  engine_->set_acceleration(species, acceleration);
}

void Solution::set_potential(int species, const std::vector<double>& potential) {
  forget_search();
  state.steady = false;
  engine_->set_potential(species, potential);
  potential_changed_ = true;
  for (int i = 0; i < 3; ++i) survey.species[species].uneven[i] = problem.axes[i].varies();
}

}  // namespace enskog
