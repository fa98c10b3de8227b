#pragma once

#include <functional>
#include <optional>

#include "enskog/case.hpp"
#include "enskog/summary.hpp"

namespace enskog {

enum class Precision { kDouble, kSingle };

struct Options {
  std::string device = "auto";  ///< Or "cpu", "cuda" or "cuda:N".
  Precision precision = Precision::kDouble;
  int threads = 0;  ///< At most; 0 for all cores. Small grids use fewer.
};

struct Progress {
  std::string phase;
  double fraction = 0;  ///< Of the phase; an estimate on the way to a steady state.
  std::string detail;
};

/// How a caller follows a long call. All are optional, and are called on the caller's thread.
struct Monitor {
  enum class Request { kNone, kCheckpoint, kStop };

  std::function<void(const Progress&)> progress;
  std::function<void(const std::string&)> warning;
  /// Asked between steps, many times a second.
  std::function<Request()> poll;
};

/// A case in memory, which can be stepped, read and changed. It finds its start when first needed.
class ENSKOG_API Simulation {
 public:
  explicit Simulation(const Case& description, const Options& options = {}, const Monitor& monitor = {});
  Simulation(Simulation&& other) noexcept;
  Simulation& operator=(Simulation&& other) noexcept;
  ~Simulation();

  /// Goes to the end that the case asks for. The summary's status says whether it got there.
  Summary run();
  /// Throws SolverError if the solution diverges. Returns early if the monitor asks to stop.
  void step(std::int64_t count = 1);

  [[nodiscard]] Summary summary();
  /// The content of history.csv.
  [[nodiscard]] std::string history();
  /// The fields of a result, with those that the case's [output] asks for.
  [[nodiscard]] std::vector<std::string> field_names();
  /// One of field_names(), or any extra field, in the case's units. Under MPI, this rank's slab of it.
  [[nodiscard]] Array field(const std::string& name);

  /// Replaces the drive of one species, or of all, in the units of results.
  void set_acceleration(const std::vector<double>& acceleration,
                        const std::optional<std::string>& species = {});
  /// Replaces the [[potential]]s on one species, or on all, by values in kT. The masks stay as they are.
  void set_potential(const Array& potential, const std::optional<std::string>& species = {});

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace enskog
