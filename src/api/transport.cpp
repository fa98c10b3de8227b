// Linear response: J_a = sum_b L_ab f_b, for the flux density J_a of species a, averaged over the whole
// domain, and the force f_b on each particle of species b.
#include <fmt/format.h>

#include <numeric>

#include "advice.hpp"
#include "bulk.hpp"
#include "enskog/commands.hpp"
#include "json_text.hpp"
#include "solution.hpp"
#include "text.hpp"

namespace enskog {
namespace {

using Matrix = std::vector<std::vector<double>>;

int direction_of(const std::string& name, const Problem& problem, const Survey& survey) {
  const auto is_open = [&](int i) {
    return std::ranges::any_of(survey.species,
                               [i](const OpenSpace& space) { return space.connectivity.spans[i]; });
  };
  const auto is_driven = [&](int i) {
    return std::ranges::any_of(problem.species,
                               [i](const Species& species) { return species.acceleration[i] != 0; });
  };
  int chosen = -1;
  for (int i = problem.dimensions - 1; i >= 0; --i) {
    const bool preferred = is_open(i) && (chosen < 0 || is_driven(i) || !is_driven(chosen));
    if (name.empty() ? preferred : lowercase(name) == kAxisNames[i]) chosen = i;
  }
  if (chosen < 0 && !name.empty())
    throw InputError(
        fmt::format("direction \"{}\": must be one of the domain's {} axes", name, problem.dimensions));
  if (chosen < 0 || !is_open(chosen))
    throw InputError(problem.domain_origin + ": the pore has no open path along " +
                     (name.empty() ? "any axis" : name));
  return chosen;
}

/// The steady flux densities with one species pushed, or none.
std::vector<double> fluxes_under(Solution& solution, int axis, int pushed, double acceleration) {
  for (int a = 0; a < solution.problem.species_count(); ++a) {
    Vector own{};
    own[axis] = a == pushed ? acceleration : 0;
    solution.set_acceleration(a, own);
  }
  if (!solution.run_to_steady()) throw SolverError(solution.message());
  std::vector<double> fluxes;
  for (const SpeciesFlow& flow : solution.engine().flow())
    fluxes.push_back(flow.momentum[axis] / static_cast<double>(solution.problem.nodes()));
  return fluxes;
}

Matrix measure_mobilities(Solution& solution, int axis) {
  const Problem& problem = solution.problem;
  const int count = problem.species_count();
  // Slow enough to be linear, and far above rounding.
  const double speed = (solution.setup.target.single ? 2e-2 : 1e-4) * kThermalSpeed;
  const double acceleration = speed / estimated_mobility(problem, solution.survey);
  std::vector<Vector> probe(count);
  probe[0][axis] = acceleration;
  require_steady_state(problem, solution.survey, probe);

  const bool rests = problem.method.trapezoidal &&
                     problem.method.distribution != Method::Distribution::kSingle &&
                     !problem.method.moment_pressure;
  const std::vector<double> spurious =
      rests ? std::vector<double>(count) : fluxes_under(solution, axis, -1, 0);
  Matrix mobility(count, std::vector<double>(count));
  for (int b = 0; b < count; ++b) {
    const std::vector<double> fluxes = fluxes_under(solution, axis, b, acceleration);
    for (int a = 0; a < count; ++a) mobility[a][b] = (fluxes[a] - spurious[a]) / acceleration;
  }
  return mobility;
}

/// Relative to each pair's own size, unless that is lost beside the diagonal.
double asymmetry_of(const Matrix& m) {
  double worst = 0;
  for (std::size_t a = 0; a < m.size(); ++a) {
    for (std::size_t b = 0; b < a; ++b) {
      const double scale =
          std::max({std::abs(m[a][b]), std::abs(m[b][a]), 1e-6 * std::max(m[a][a], m[b][b])});
      worst = std::max(worst, std::abs(m[a][b] - m[b][a]) / scale);
    }
  }
  return worst;
}

/// The permeability of no-slip Poiseuille flow between the walls' surfaces; 0 unless in a slit or a tube.
double poiseuille_permeability(const Problem& problem, const Survey& survey, int axis) {
  const auto& uneven = survey.species[0].uneven;
  if (uneven[axis]) return 0;
  const auto only_across = std::ranges::count(uneven, true) == 1;
  if (only_across && survey.species[0].wall_faces > 0) {
    const int across = static_cast<int>(std::ranges::find(uneven, true) - uneven.begin());
    const double gaps =
        survey.species[0].wall_faces / 2 * problem.axes[across].nodes / static_cast<double>(problem.nodes());
    return gaps == 1 ? survey.porosity * std::pow(survey.porosity * problem.axes[across].nodes, 2) / 12 : 0;
  }
  if (problem.solids.size() != 1) return 0;
  const Shape& shape = problem.solids[0].shape;
  if (shape.kind != Shape::Kind::kCylinder || !shape.invert || std::abs(shape.axis[axis]) != 1) return 0;
  return kPi * std::pow(shape.radius, 4) / 8 * problem.axes[axis].nodes /
         static_cast<double>(problem.nodes());
}

/// Collects the answers both as JSON and as lines of text.
struct Answers {
  const Units& units;
  Json json;
  std::string text;

  void add(const char* name, double lattice_value, const Dimension& dimension) {
    const double value = units.to_case(lattice_value, dimension);
    const std::string unit = units.is_physical() ? dimension.unit : "";
    json[name] = value;
    if (!unit.empty()) json["units"][name] = unit;
    text += fmt::format("{:<26} {:.6g} {}\n", name, value, unit);
  }
};

void add_electric(Answers& answers, const Problem& problem, const Matrix& mobility, int axis,
                  double mean_density) {
  double conductivity = 0;
  double osmotic = 0;
  double streaming = 0;
  for (int a = 0; a < problem.species_count(); ++a) {
    for (int b = 0; b < problem.species_count(); ++b) {
      conductivity += problem.species[a].valence * mobility[a][b] * problem.species[b].valence;
      osmotic += mobility[a][b] * problem.species[b].valence;
      streaming += problem.species[a].valence * mobility[a][b];
    }
  }
  // An `inf` axis counts as one unit of length.
  const double length = problem.axes[axis].infinite ? problem.units.to_lattice(1, dimension::kLength)
                                                    : problem.axes[axis].nodes;
  const double section = static_cast<double>(problem.nodes()) * problem.extensive_factor() / length;
  answers.add("conductivity", conductivity, dimension::kConductivity);
  answers.add("conductance", conductivity * section / length, dimension::kConductance);
  answers.add("electro_osmotic_mobility", osmotic / mean_density, dimension::kElectricMobility);
  answers.add("streaming_current", streaming / problem.total_density() * section, dimension::kStreaming);
}

Report transport_on(const Preparation& setup, const std::string& direction, const Monitor& monitor) {
  Solution solution(setup, monitor);
  const Problem& problem = solution.problem;
  const int axis = direction_of(direction, problem, solution.survey);
  const Matrix mobility = measure_mobilities(solution, axis);

  // A pressure gradient pushes every particle with the force -grad p / n, for the n of the case's [fluid].
  const double reference = problem.total_density();
  const std::vector<double> densities = problem.densities();
  std::vector<double> fluxes;
  Answers answers{problem.units,
                  {{"format", kResultFormat},
                   {"direction", kAxisNames[axis]},
                   {"units", {{"system", problem.units.name()}}}},
                  ""};
  answers.text = fmt::format("mobilities along {}, as flux density over force ({}):\n", kAxisNames[axis],
                             problem.units.label(dimension::kMobility));
  if (problem.units.is_physical()) answers.json["units"]["mobility"] = dimension::kMobility.unit;
  for (int a = 0; a < problem.species_count(); ++a) {
    fluxes.push_back(std::accumulate(mobility[a].begin(), mobility[a].end(), 0.0));
    std::vector<double> row = mobility[a];
    for (double& value : row) value = problem.units.to_case(value, dimension::kMobility);
    answers.json["species"].push_back(problem.species[a].name);
    answers.json["mobility"].push_back(row);
    answers.text += fmt::format("  {:<12}{:14.6g}\n", problem.species[a].name, fmt::join(row, ""));
  }
  const double flux = std::accumulate(fluxes.begin(), fluxes.end(), 0.0);
  const double viscosity = bulk_viscosity(problem, densities);
  const double permeability = viscosity * flux / (reference * reference);
  answers.add("onsager_asymmetry", asymmetry_of(mobility), dimension::kNumber);
  answers.add("viscosity", viscosity, dimension::kViscosity);
  answers.add("permeability", permeability, dimension::kArea);
  const double no_slip = poiseuille_permeability(problem, solution.survey, axis);
  if (no_slip > 0) answers.add("flow_enhancement", permeability / no_slip, dimension::kNumber);
  std::vector<double> selectivity(fluxes.size());
  std::ranges::transform(fluxes, densities, selectivity.begin(),
                         [&](double own, double density) { return own / flux * reference / density; });
  answers.json["selectivity"] = selectivity;
  answers.text += fmt::format("{:<26} {:.6g}\n", "selectivity", fmt::join(selectivity, ", "));
  if (problem.has_charges()) {
    const auto& numbers = solution.state.first_numbers;
    add_electric(answers, problem, mobility, axis,
                 std::accumulate(numbers.begin(), numbers.end(), 0.0) / static_cast<double>(problem.nodes()));
  }
  answers.json["warnings"] = solution.summary().warnings;
  return {json_text(answers.json), answers.text};
}

}  // namespace

Report transport(const Case& description, const std::string& direction, const Options& options,
                 const Monitor& monitor) {
  const Problem& given = description.data().problem;
  if (given.has_sliding_walls() || given.drive.modulated_axis >= 0) {
    throw InputError(given.drive.origin +
                     ": transport coefficients need walls at rest and a drive without modulation");
  }
  return with_fallback(Preparation(description.with({"run.until=steady", "output={}"}), options),
                       [&](const Preparation& setup) { return transport_on(setup, direction, monitor); });
}

}  // namespace enskog
