// How fast a device steps.
#include <fmt/format.h>

#include "enskog/commands.hpp"
#include "json_text.hpp"
#include "solution.hpp"

namespace enskog {
namespace {

Json bench_one(const Case& description, const Options& options, double seconds, double bandwidth,
               std::string& text) {
  Solution solution(Preparation(description.with({"run.steps=0"}), options), {});
  Engine& engine = solution.engine();
  const Ranks& ranks = solution.setup.layout.ranks;
  const auto timed = [&](std::int64_t count) {
    const Stopwatch stopwatch;
    engine.step(count);
    if (engine.take_fault()) throw SolverError(description.name() + ": diverged during the benchmark");
    return ranks.max(stopwatch.seconds()) / static_cast<double>(count);
  };
  if (!solution.start()) throw SolverError(solution.message());
  // Steps come in pairs, since even and odd ones touch memory differently. Rounds are short, as the
  // bandwidth's are, so that the best one is as little disturbed.
  constexpr double kLeastRounds = 5, kMostRounds = 20;
  const double pairs = seconds / (2 * timed(2));
  const auto count = 2 * static_cast<std::int64_t>(std::clamp(pairs / kMostRounds, 1.0, 1e5));
  const auto rounds = static_cast<int>(std::clamp(pairs, kLeastRounds, kMostRounds));
  double step = INFINITY;
  for (int round = 0; round < rounds; ++round) step = std::min(step, timed(count));

  const auto nodes = static_cast<double>(solution.problem.nodes());
  const double bytes = bytes_moved(solution.problem, solution.setup.target);
  const double share = bytes * nodes / step / bandwidth;
  text += fmt::format(
      "{}: {} nodes, {:.4g} ms a step, {:.4g} million node updates a second\n  {:.0f} bytes a node is "
      "{:.0f}% of the bandwidth\n",
      description.name(), nodes, 1e3 * step, 1e-6 * nodes / step, bytes, 100 * share);
  Json phases = Json::object();
  for (const auto& [name, total] : engine.time_phases(count)) {
    phases[name] = total / static_cast<double>(count);
    text += fmt::format("  {:<20} {:8.4g} ms\n", name, 1e3 * total / static_cast<double>(count));
  }
  return {{"name", description.name()},   {"nodes", solution.problem.nodes()}, {"seconds_per_step", step},
          {"mlups", 1e-6 * nodes / step}, {"bytes_per_node", bytes},           {"bandwidth_share", share},
          {"phase_seconds", phases}};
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
  const double bandwidth = first.layout.ranks.sum(first.target.bandwidth());
  const char* precision = first.target.single ? "single" : "double";
  std::string text = fmt::format("{}, {} precision: an update in place moves {:.1f} GB/s\n",
                                 first.target.name, precision, bandwidth / 1e9);
  Json results = Json::array();
  for (const Case& description : cases)
    results.push_back(bench_one(description, options, seconds, bandwidth, text));
  return {json_text({{"device", first.target.name},
                     {"precision", precision},
                     {"bandwidth", bandwidth},
                     {"cases", results}}),
          text};
}

}  // namespace enskog
