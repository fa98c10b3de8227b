// What a Solution reports, in the case's units.
#include <fmt/format.h>

#include "advice.hpp"
#include "solution.hpp"

namespace enskog {
namespace {

SpeciesFlow total_of(const std::vector<SpeciesFlow>& flows) {
  SpeciesFlow total;
  for (const SpeciesFlow& flow : flows) {
    total.number += flow.number;
    total.energy += flow.energy;
    total.fastest = std::max(total.fastest, flow.fastest);
    for (int i = 0; i < 3; ++i) total.momentum[i] += flow.momentum[i];
  }
  return total;
}

std::vector<double> in_case_units(const Problem& problem, const Vector& vector, double factor,
                                  const Dimension& dimension) {
  std::vector<double> values(problem.dimensions);
  for (int i = 0; i < problem.dimensions; ++i)
    values[i] = problem.units.to_case(factor * vector[i], dimension);
  return values;
}

std::map<std::string, std::string> units_of(const Units& units) {
  std::map<std::string, std::string> names{{"system", std::string(units.name())}};
  if (!units.is_physical()) return names;
  for (const auto& [name, dimension] : {std::pair{"length", dimension::kLength},
                                        {"time", dimension::kTime},
                                        {"velocity", dimension::kVelocity},
                                        {"density", dimension::kDensity},
                                        {"flux", dimension::kFrequency},
                                        {"force", dimension::kForce}}) {
    names[name] = units.label(dimension);
  }
  return names;
}

Summary::Species summarize_species(const Problem& problem, int index, const SpeciesFlow& flow,
                                   const OpenSpace& space) {
  const double extensive = problem.extensive_factor();
  Vector through_section = flow.momentum;
  for (int i = 0; i < 3; ++i) {
    through_section[i] /=
        problem.axes[i].infinite ? problem.units.to_lattice(1, dimension::kLength) : problem.axes[i].nodes;
  }
  return {problem.species[index].name, extensive * flow.number,
          problem.units.to_case(flow.number / space.nodes, dimension::kDensity),
          in_case_units(problem, flow.momentum, 1 / flow.number, dimension::kVelocity),
          in_case_units(problem, through_section, extensive, dimension::kFrequency)};
}

}  // namespace

/// In a timed run the residual is the relative change of the mean and rms velocity since the last row.
HistoryRow Solution::row_from(const std::vector<SpeciesFlow>& flows) const {
  const SpeciesFlow total = total_of(flows);
  HistoryRow row{state.steps, 0, {}, std::sqrt(total.energy / total.number)};
  const HistoryRow last = state.history.empty() ? row : state.history.back();
  if (!state.history.empty() && last.steps == state.steps) return last;
  double change = std::abs(row.rms_speed - last.rms_speed);
  for (int i = 0; i < 3; ++i) {
    row.mean_velocity[i] = total.momentum[i] * (1 / total.number);  // rounded as in the summary
    change = std::max(change, std::abs(row.mean_velocity[i] - last.mean_velocity[i]));
  }
  row.residual = state.history.empty() ? 1 : change / std::max({row.rms_speed, last.rms_speed, 1e-300});
  return row;
}

std::string Solution::history_csv() {
  std::vector<HistoryRow> rows = state.history;
  if (started_ && status_ != Status::kDiverged && rows.back().steps != state.steps) rows.push_back(measure());
  if (rows.empty()) rows.push_back({0, residual_});
  std::string text = "step,time,residual";
  for (int i = 0; i < problem.dimensions; ++i) text += fmt::format(",mean_velocity_{}", kAxisNames[i]);
  for (const HistoryRow& row : rows) {
    text += fmt::format("\n{},{},{},{}", row.steps,
                        problem.units.to_case(static_cast<double>(row.steps), dimension::kTime), row.residual,
                        fmt::join(in_case_units(problem, row.mean_velocity, 1, dimension::kVelocity), ","));
  }
  return text + "\n";
}

std::vector<OutputField> Solution::fields(const std::vector<std::string>& extras) {
  return output_fields(problem, setup.layout, *engine_, solid_, extras);
}

Summary Solution::summary() {
  const Units& units = problem.units;
  Summary result;
  result.status = status_;
  result.message = message_;
  result.steps = state.steps;
  result.time = units.to_case(static_cast<double>(state.steps), dimension::kTime);
  result.residual = residual_;
  result.device = setup.target.name;
  result.device_reason = setup.target.reason;
  result.precision = setup.target.single ? "single" : "double";
  result.threads = setup.target.on_host() ? setup.target.argument : 1;
  result.ranks = setup.layout.ranks.size();
  result.nodes = problem.nodes();
  for (int i = 0; i < problem.dimensions; ++i) {
    result.grid.push_back(problem.axes[i].nodes);
    result.size.push_back(
        problem.axes[i].infinite ? INFINITY : units.to_case(problem.axes[i].nodes, dimension::kLength));
  }
  result.resolution = units.to_lattice(1, dimension::kLength);
  result.seconds = seconds_;
  result.mlups = steps_taken_ > 0 ? 1e-6 * static_cast<double>(steps_taken_) *
                                        static_cast<double>(result.nodes) / seconds_.stepping
                                  : 0;
  result.units = units_of(units);

  // A run that broke down has no numbers to give.
  const bool usable = status_ != Status::kDiverged && found_start_;
  const SpeciesFlow unknown{NAN, {NAN, NAN, NAN}, NAN, NAN};
  const auto flows = usable ? engine_->flow() : std::vector(problem.species.size(), unknown);
  const SpeciesFlow total = total_of(flows);
  result.mean_velocity = in_case_units(problem, total.momentum, 1 / total.number, dimension::kVelocity);
  result.max_speed = usable ? units.to_case(total.fastest, dimension::kVelocity) : NAN;
  result.wall_force = in_case_units(problem, usable ? engine_->wall_force() : unknown.momentum,
                                    problem.extensive_factor(), dimension::kForce);
  result.mass_drift = usable ? 0 : NAN;
  for (int a = 0; a < problem.species_count(); ++a) {
    result.species.push_back(summarize_species(problem, a, flows[a], survey.species[a]));
    if (usable && started_)
      result.mass_drift = std::max(result.mass_drift, std::abs(flows[a].number / state.first_numbers[a] - 1));
  }
  result.warnings = warnings_;
  if (const std::string fast = speed_warning(total.fastest, "largest"); !fast.empty())
    result.warnings.push_back(fast);
  return result;
}

}  // namespace enskog
