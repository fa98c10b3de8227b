// A case on its way through time: the engine, and the loop that drives it to its goal.
#pragma once

#include "output_fields.hpp"
#include "phase_clock.hpp"
#include "preparation.hpp"
#include "run_state.hpp"

namespace enskog {

/// What a run into a folder does on the way.
struct Milestones {
  std::function<void()> snapshot;
  std::function<void()> checkpoint;
};

class Solution {
 public:
  Solution(const Preparation& prepared, Monitor monitor, bool with_start = true);
  Solution(const Solution&) = delete;
  Solution& operator=(const Solution&) = delete;

  const Preparation setup;
  const Problem& problem;
  Survey survey;
  RunState state;
  Milestones milestones;

  [[nodiscard]] Engine& engine() { return *engine_; }
  [[nodiscard]] bool has_populations() const { return started_; }
  [[nodiscard]] Status status() const { return status_; }
  [[nodiscard]] const std::string& message() const { return message_; }

  /// These return whether they got there. If not, the status says why.
  bool find_start();
  bool start();
  bool run_to_goal();
  bool run_to_step(std::int64_t last);
  bool run_to_steady();
  /// Call after a checkpoint has filled the engine.
  void adopt(RunState restored);

  void set_acceleration(int species, const Vector& acceleration);
  void set_potential(int species, const std::vector<double>& potential);
  void warn(const std::string& warning);

  [[nodiscard]] Summary summary();
  [[nodiscard]] std::string history_csv();
  [[nodiscard]] std::vector<OutputField> fields(const std::vector<std::string>& extras);

 private:
  /// How far a residual has come, on a logarithmic scale.
  static double share_done(double residual, double tolerance);
  /// Takes up to `most` steps, stopping at snapshots. `look` gets their number, and waits for any fault.
  std::optional<Fault> advance(std::int64_t most,
                               const std::function<std::optional<Fault>(std::int64_t)>& look);
  /// Serves snapshots, checkpoints and the monitor. Returns false if asked to stop.
  bool pause(const Progress& progress);
  bool serve(Monitor::Request request);
  Monitor::Request poll(bool checkpoint_due);
  /// Starts from the steady state of a similar flow. Returns false if that diverged, or if asked to stop.
  bool guess_by_similarity(const Survey& counted, double similarity, double acceleration);
  bool end_search(SteadySearch::Verdict verdict);
  bool end(Status status, std::string message = "");
  bool diverge(const Fault& fault);
  void forget_search();
  HistoryRow measure() { return row_from(engine_->flow()); }
  [[nodiscard]] HistoryRow row_from(const std::vector<SpeciesFlow>& flows) const;

  Monitor monitor_;
  std::unique_ptr<Engine> engine_;
  std::vector<char> solid_;
  HostFields starting_velocity_;
  std::vector<Vector> accelerations_;
  std::vector<std::string> warnings_;
  Status status_ = Status::kFinished;
  std::string message_;
  bool found_start_ = false;
  bool started_ = false;
  bool potential_changed_ = false;
  double residual_ = 0;
  std::int64_t stride_ = 1;  ///< Steps between pauses.
  std::int64_t steps_taken_ = 0;
  Summary::Seconds seconds_;
  Stopwatch since_checkpoint_;
};

}  // namespace enskog
