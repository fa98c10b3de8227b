// The solver on one device and in one precision, behind an interface that knows neither. All in lattice
// units. Every call is collective: all ranks make it together.
#pragma once

#include <functional>
#include <map>
#include <memory>

#include "wave_response.hpp"

namespace enskog {

struct Fault {
  std::int64_t steps_in;  ///< Since the last look at the faults.
  Node node;
  bool overpacked;  ///< n3 reached 1; otherwise a density is not a positive number.
};

struct SpeciesFlow {
  double number = 0;
  Vector momentum{};
  double energy = 0;  ///< The sum of n u^2.
  double fastest = 0;
};

struct EquilibriumReport {
  bool converged = false;
  int iterations = 0;
  double residual = 0;
};

/// Told of each iteration. Returning false stops the solve.
using EquilibriumWatcher = std::function<bool(const EquilibriumReport&, double tolerance)>;

/// Lengths of the change r over a window of steps, and of how it differs from the window before.
struct WindowNorms {
  double change, difference, sum;
  double flow;  ///< The length of the flow itself, in the same measure.
};

/// All that the host needs to know at the end of a window. After a fault, the rest is empty.
struct WindowEnd {
  std::optional<Fault> fault;
  std::vector<SpeciesFlow> flows;
  WindowNorms norms{};
};

enum class Quantity {
  kDensity,
  kVelocity,
  kMixtureVelocity,
  kPacking,
  kOpen,
  kChemicalPotential,
  kExternalPotential,
  kDivergence,
  kCurrentDivergence,
  kMomentPressure
};

/// One component over some of this rank's planes.
using FieldReader = std::function<std::vector<double>(int component, Share planes)>;

/// Takes a piece of one of a checkpoint's arrays, in the engine's precision, from one of the owned nodes on.
using ArraySink = std::function<void(int array, Index first_node, std::span<const std::byte> values)>;

/// What the search for a steady state asks of an engine, between windows of steps.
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

class Engine : public Searchable {
 public:
  virtual EquilibriumReport equilibrate(const EquilibriumWatcher& watcher) = 0;
  /// Gives the present density its populations. `velocity` may be empty.
  virtual void start(const HostFields& velocity) = 0;
  /// Does not wait for the device.
  virtual void step(std::int64_t count) = 0;
  /// Seconds in each phase of `count` steps.
  virtual std::vector<std::pair<std::string, double>> time_phases(std::int64_t count) = 0;

  virtual std::vector<SpeciesFlow> flow() = 0;
  virtual Vector wall_force() = 0;
  virtual FieldReader reader(Quantity quantity, int species) = 0;

  virtual void set_acceleration(int species, const Vector& acceleration) = 0;
  /// Replaces U, apart from the potential of the fixed charges.
  virtual void set_potential(int species, const std::vector<double>& potential) = 0;

  /// The search measures each species against its mean density in this survey.
  virtual void resurvey(const Survey& survey) = 0;
  /// Goes over to the flow with the same Reynolds number at `similarity` times the case's viscosity; 1 is the
  /// way back. Only where similarity_for_guess allows.
  virtual void make_similar(double similarity) = 0;
  /// `depth` windows are remembered for Anderson's iteration.
  virtual void begin_search(int depth) = 0;
  /// In place of take_fault, after the last step of a window. It waits for the device only once.
  virtual WindowEnd end_window() = 0;
  virtual void end_search() = 0;

  // What a checkpoint holds: arrays over the owned nodes, of the state and then any search, and numbers.
  virtual int saved_arrays() = 0;
  virtual void save_arrays(const ArraySink& sink) = 0;
  virtual std::vector<double> search_numbers() = 0;
  /// Makes room for the arrays; `numbers` is empty if there is no search. Returns how many there are.
  virtual int begin_restore(const std::vector<double>& numbers) = 0;
  virtual void restore_array(int index, Share planes, const std::vector<double>& values) = 0;
  virtual void end_restore() = 0;
};

struct EngineSetup {
  const Problem& problem;
  const Layout& layout;
  const Scene& scene;
  int device_argument;  ///< The CPU's threads, or the GPU's number.
};

/// Each device instantiates this in its own source files.
template <class Device, class Real, int D>
std::unique_ptr<Engine> make_engine(const EngineSetup& setup);

template <class Device>
std::unique_ptr<Engine> make_engine_on(const EngineSetup& setup, bool single) {
  if (setup.problem.dimensions == 2) {
    return single ? make_engine<Device, float, 2>(setup) : make_engine<Device, double, 2>(setup);
  }
  return single ? make_engine<Device, float, 3>(setup) : make_engine<Device, double, 3>(setup);
}

}  // namespace enskog
