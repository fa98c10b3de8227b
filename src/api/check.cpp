#include <fmt/format.h>

#include "advice.hpp"
#include "bulk.hpp"
#include "enskog/commands.hpp"
#include "json_text.hpp"
#include "preparation.hpp"

namespace enskog {
namespace {

template <class T>
std::vector<T> by_axis(const Problem& problem, const std::array<T, 3>& values) {
  return std::vector<T>(values.begin(), values.begin() + problem.dimensions);
}

std::vector<std::string> open_axes(const Problem& problem, const OpenSpace& space) {
  std::vector<std::string> names;
  for (int i = 0; i < problem.dimensions; ++i) {
    if (space.connectivity.spans[i]) names.emplace_back(kAxisNames[i]);
  }
  return names;
}

double expected_speed(const Problem& problem, const Survey& survey) {
  Vector force{};
  double number = 0;
  for (int a = 0; a < problem.species_count(); ++a) {
    const OpenSpace& space = survey.species[a];
    number += space.number;
    for (int i = 0; i < 3; ++i)
      force[i] += space.connectivity.spans[i] ? space.number * problem.species[a].acceleration[i] : 0;
  }
  const double steps =
      problem.run.goal == RunPlan::Goal::kSteady ? INFINITY : static_cast<double>(problem.run.steps);
  const bool resisted = channel_width(survey) > 0 || problem.drive.modulated_axis >= 0 || std::isinf(steps);
  const double speed =
      norm(force) / number * (resisted ? std::min(steps, estimated_mobility(problem, survey)) : steps);
  return std::max(speed, problem.fastest_wall());
}

}  // namespace

Report check(const Case& description, const Options& options) {
  const Preparation setup(description, options);
  const Problem& problem = setup.problem;
  const Units& units = problem.units;
  const Survey survey = setup.make_scene(true).survey;
  if (problem.run.goal == RunPlan::Goal::kSteady)
    require_steady_state(problem, survey, setup.accelerations());
  std::vector<std::string> warnings = warnings_for(problem, survey);
  if (const auto fast = speed_warning(expected_speed(problem, survey), "expected"); !fast.empty())
    warnings.push_back(fast);

  const auto grid =
      by_axis<int>(problem, {problem.axes[0].nodes, problem.axes[1].nodes, problem.axes[2].nodes});
  const double spacing = units.to_case(1, dimension::kLength);
  const double time_step = units.to_case(1, dimension::kTime);
  std::string text = fmt::format("grid      {} = {} nodes, {:.6g} apart; time step {:.6g} ({} units)\n",
                                 fmt::join(grid, " x "), problem.nodes(), spacing, time_step,
                                 units.is_physical() ? "nm and ns" : units.name());
  text +=
      fmt::format("memory    {:.1f} MiB at the peak on {}{}\nporosity  {:.6g}\npacking   {:.6g}\n",
                  setup.memory.device / (1 << 20), setup.target.name,
                  setup.layout.ranks.size() > 1 ? ", for each rank" : "", survey.porosity, problem.packing());
  if (!setup.target.reason.empty())
    text += fmt::format("device    the CPU, because {}\n", setup.target.reason);

  Json species = Json::array();
  const std::vector<double> densities = survey.mean_densities();
  const double omega = bulk_omega(problem, densities);
  text += fmt::format("omega     {:.6g} in lattice units{}\n", omega,
                      problem.method.omega > 0 ? "" : ", at the mean density");
  for (int a = 0; a < problem.species_count(); ++a) {
    const Species& one = problem.species[a];
    const OpenSpace& space = survey.species[a];
    const auto axes = open_axes(problem, space);
    species.push_back({{"name", one.name},
                       {"diameter", units.to_case(one.diameter, dimension::kLength)},
                       {"open_fraction", space.nodes / static_cast<double>(problem.nodes())},
                       {"connects", by_axis(problem, space.connectivity.spans)},
                       {"sealed_pockets", space.connectivity.pockets},
                       {"lattice",
                        {{"diameter", one.diameter},
                         {"density", densities[a]},
                         {"acceleration", by_axis(problem, one.acceleration)}}}});
    text += fmt::format(
        "{:<9} open to {:.4g} of the nodes; the pore {}{}\n          in lattice units: diameter {:.6g}, "
        "density {:.6g}, acceleration [{:.6g}]\n",
        one.name, space.nodes / static_cast<double>(problem.nodes()),
        axes.empty() ? "does not connect along any axis" : "connects along ", fmt::join(axes, ", "),
        one.diameter, densities[a], fmt::join(by_axis(problem, one.acceleration), ", "));
  }
  for (const std::string& warning : warnings) text += fmt::format("warning   {}\n", warning);
  const Json report{{"grid", grid},
                    {"nodes", problem.nodes()},
                    {"padded_grid", problem.has_transforms() ? by_axis(problem, setup.layout.padded) : grid},
                    {"spacing", spacing},
                    {"time_step", time_step},
                    {"units", units.name()},
                    {"device", setup.target.name},
                    {"device_reason", setup.target.reason},
                    {"precision", setup.target.single ? "single" : "double"},
                    {"memory_bytes", std::llround(setup.memory.device)},
                    {"porosity", survey.porosity},
                    {"packing", problem.packing()},
                    {"viscosity", units.to_case(bulk_viscosity(problem, densities), dimension::kViscosity)},
                    {"mean_free_path", units.to_case(mean_free_path(problem, densities), dimension::kLength)},
                    {"lattice_omega", omega},
                    {"species", species},
                    {"warnings", warnings}};
  return {json_text(report), text};
}

}  // namespace enskog
