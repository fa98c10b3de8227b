// How fast a device steps.
#include <fmt/format.h>

#include "enskog/commands.hpp"
#include "run/json_text.hpp"
#include "run/solution.hpp"

namespace enskog {
namespace {

struct Timing {
  std::string name;
  std::int64_t nodes;
  double step;   ///< In seconds.
  double bytes;  ///< That a step must move for each node.
  std::vector<PhaseClock::Phase> phases;

  [[nodiscard]] double mlups() const { return 1e-6 * static_cast<double>(nodes) / step; }
  [[nodiscard]] double bytes_a_second() const { return bytes * static_cast<double>(nodes) / step; }
};

struct Benchmark {
  std::string device, precision;
  double bandwidth;
  std::vector<Timing> cases;
};

Timing time_steps(const Case& description, const Options& options, double seconds) {
  const bool follows_time = description.data().problem.method.follows_time;
  Solution solution(
      Preparation(description.with({follows_time ? "run.steps=0" : "run.until=steady"}), options), {});
  Engine& engine = solution.engine();
  const Ranks& ranks = solution.setup.layout.ranks;
  const auto timed = [&](std::int64_t count) {
    const Stopwatch stopwatch;
    engine.exercise(count, nullptr);
    return ranks.max(stopwatch.seconds()) / static_cast<double>(count);
  };
  if (!solution.start()) throw SolverError(solution.message());
  // Steps come in pairs, since even and odd ones touch memory differently. Rounds are short, as the
  // bandwidth's are, so that the best one is as little disturbed.
  timed(2);
  constexpr double kLeastRounds = 5, kMostRounds = 20;
  const double pairs = seconds / (2 * timed(2));
  const auto count = 2 * static_cast<std::int64_t>(std::clamp(pairs / kMostRounds, 1.0, 1e5));
  const auto rounds = static_cast<int>(std::clamp(pairs, kLeastRounds, kMostRounds));
  double step = INFINITY;
  for (int round = 0; round < rounds; ++round) step = std::min(step, timed(count));

  PhaseClock clock;
  engine.exercise(count, &clock);
  auto phases = clock.phases;
  for (auto& [name, total] : phases) total /= static_cast<double>(count);
  return {description.name(), solution.problem.nodes(), step,
          bytes_moved(solution.problem, solution.setup.target), phases};
}

Json as_json(const Benchmark& found) {
  Json cases = Json::array();
  for (const Timing& timing : found.cases) {
    Json phases = Json::object();
    for (const auto& [name, seconds] : timing.phases) phases[name] = seconds;
    cases.push_back({{"name", timing.name},
                     {"nodes", timing.nodes},
                     {"seconds_per_step", timing.step},
                     {"mlups", timing.mlups()},
                     {"bytes_per_node", timing.bytes},
                     {"bandwidth_share", timing.bytes_a_second() / found.bandwidth},
                     {"phase_seconds", phases}});
  }
  return {{"device", found.device},
          {"precision", found.precision},
          {"bandwidth", found.bandwidth},
          {"cases", cases}};
}

std::string as_text(const Benchmark& found) {
  std::string text = fmt::format("{}, {} precision: an update in place moves {:.1f} GB/s\n", found.device,
                                 found.precision, found.bandwidth / 1e9);
  for (const Timing& timing : found.cases) {
    text += fmt::format("{}: {} nodes, {:.4g} ms a step, {:.4g} million node updates a second\n", timing.name,
                        timing.nodes, 1e3 * timing.step, timing.mlups());
    text += fmt::format("  {:.0f} bytes a node is {:.0f}% of the bandwidth\n", timing.bytes,
                        100 * timing.bytes_a_second() / found.bandwidth);
    for (const auto& [name, seconds] : timing.phases)
      text += fmt::format("  {:<20} {:8.4g} ms\n", name, 1e3 * seconds);
  }
  return text;
}

}  // namespace

std::vector<Case> bench_cases(int side) {
  const std::string channel = fmt::format(R"(
units = "lattice"
domain = {{ size = [{0}, {0}, {0}], periodic = [true, true, false] }}
walls.excludes = "centers"
drive.acceleration = [1e-5, 0, 0]
)",
                                          side);
  return {Case::parse(channel + "species = [{ diameter = 0 }]\nmethod = { scheme = 'sd-tr', omega = 1 }", {},
                      {}, "plain lattice Boltzmann"),
          Case::parse(channel + "species = [{ diameter = 8 }]\nfluid.packing = 0.26\nrun.start = 'uniform'",
                      {}, {}, "hard spheres")};
}

Report bench(const std::vector<Case>& cases, const Options& options, double seconds) {
  if (cases.empty()) throw InputError("a benchmark needs a case");
  const Preparation first(cases[0], options);
  Benchmark found{first.target.name,
                  first.target.single ? "single" : "double",
                  first.layout.ranks.sum(first.target.bandwidth()),
                  {}};
  for (const Case& description : cases) found.cases.push_back(time_steps(description, options, seconds));
  return {json_text(as_json(found)), as_text(found)};
}

}  // namespace enskog
