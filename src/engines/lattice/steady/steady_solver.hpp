// The host's side of the lattice engine's way to a steady state: windows of steps, each judged by a
// SteadySearch.
#pragma once

#include "engines/lattice/steady/steady_search.hpp"

namespace enskog::lattice {

/// All that the host needs to know at the end of a window. After a fault, the rest is empty.
struct WindowEnd {
  std::optional<Fault> fault;
  std::vector<SpeciesFlow> flows;
  WindowNorms norms{};
};

/// The device's side.
class SearchedFlow : public Searchable {
 public:
  /// `depth` windows are remembered for Anderson's iteration.
  virtual void begin_search(int depth) = 0;
  /// Does not wait for the device.
  virtual void step_in_search(std::int64_t count) = 0;
  /// In place of take_fault, after the last step of a window. It waits for the device only once.
  virtual WindowEnd end_window() = 0;
  virtual void end_search() = 0;
  /// Goes over to the flow with the same Reynolds number at `similarity` times the case's viscosity; 1 is the
  /// way back. Only where similarity_for_guess allows.
  virtual void make_similar(double similarity) = 0;
};

class SteadySolver {
 public:
  /// `epsilon` is that of the engine's precision.
  SteadySolver(SearchedFlow& flow, const Problem& problem, const Survey& survey, double epsilon)
      : flow_(flow), problem_(problem), survey_(survey), epsilon_(epsilon) {}

  SteadyEnd solve(const SteadyGoal& goal, const std::vector<Vector>& accelerations, SteadyWatcher& watcher);
  /// Call when the flow is stepped or changed from outside.
  void forget();
  /// A flow in another potential than the case's has no similar one.
  void forbid_guess() { may_guess_ = false; }

  [[nodiscard]] bool holds_rates() const { return search_.holds_rates; }

  void save(nlohmann::json& record) const;
  /// See Checkpointable::begin_restore. Returns whether the search goes on.
  bool restore(const nlohmann::json& record, const std::vector<double>& history,
               std::optional<int> history_depth);

 private:
  /// Leaves the flow at the steady state of a similar one. Returns the fault if that diverged.
  std::optional<Fault> guess(int depth, double similarity, double acceleration, SteadyWatcher& watcher);
  SteadyEnd search(const std::optional<WaveResponse>& response, SteadyWatcher& watcher);
  SteadyEnd conclude(SteadySearch::Verdict verdict, std::int64_t steps);
  [[nodiscard]] SteadyEnd ended(Status status, std::string message = "") const;
  [[nodiscard]] SteadyEnd diverged(const Fault& fault) const;

  SearchedFlow& flow_;
  const Problem& problem_;
  const Survey& survey_;
  double epsilon_;
  double tolerance_ = 0;
  SteadySearch search_;
  bool searching_ = false;
  bool steady_ = false;  ///< The search ended here, at search_.distance.
  bool may_guess_ = true;
};

}  // namespace enskog::lattice
