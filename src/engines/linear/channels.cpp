#include "engines/linear/channels.hpp"

#include <bit>
#include <numeric>

#include "engines/linear/uniform_fluid.hpp"

namespace enskog::linear {
namespace {

double tune(const char* name, double value) {
  return std::getenv(name) ? std::atof(std::getenv(name)) : value;
}

/// After these come two tables for each species: of its diffusion through the others, and of its single
/// moments.
enum Table { kVelocity, kPressure, kTemperature, kFirstOfSpecies };

/// In a thin gas, no moment relaxes within a few nodes, so each is a channel of its own.
bool is_thin(const Problem& problem) {
  const double kLongPath = tune("T_THIN", 4);
  const UniformFluid fluid(problem, problem.densities());
  for (int a = 0; a < problem.species_count(); ++a) {
    if (fluid.stress_rate(a) * std::sqrt(problem.species[a].mass) * kLongPath < 1) return true;
  }
  return false;
}

/// The force of the walls on a unit volume, for a unit velocity.
double wall_drag(const Problem& problem, const ChannelWeight& velocity, double width, double mass) {
  const double least = velocity.resistance(velocity.least_q);
  if (width == 0 || !problem.walls.grip()) return least;
  const double sticking = tune("T_DRAG", 1) * velocity.resistance(std::pow(kPi / width, 2));
  // Bounce-back grips about three times as much as a diffuse wall.
  const double grip =
      problem.walls.maxwell ? problem.walls.accommodation / (2 - problem.walls.accommodation) : 3;
  const double slipping = 2 * grip * velocity.density * std::sqrt(mass) / width;
  return 1 / (1 / sticking + 1 / slipping);
}

}  // namespace

ChannelPlan::ChannelPlan(const Problem& problem, const Basis& basis, const std::vector<double>& densities)
    : batch(static_cast<int>(std::max(basis.far.size(), basis.top.size()))) {
  const int count = problem.species_count();
  const auto add = [&](int table, const std::vector<int>& moments, const auto& factor_of) {
    if (moments[0] < 0) return;
    const auto first = static_cast<int>(parts.size());
    for (int a = 0; a < count; ++a) {
      for (const int moment : moments) {
        if (factor_of(a) != 0) parts.push_back({a * basis.size() + moment, factor_of(a)});
      }
    }
    channels.push_back({first, static_cast<int>(parts.size()), table});
  };
  for (int axis = 0; axis < 3; ++axis)
    add(kVelocity, {basis.velocity(axis)}, [&](int a) { return std::sqrt(problem.species[a].mass); });
  const int potential = basis.index_of({});
  add(kPressure, {potential}, [](int /*a*/) { return 1.0; });
  add(kTemperature, {basis.index_of({2, 0, 0}), basis.index_of({0, 2, 0}), basis.index_of({0, 0, 2})},
      [](int /*a*/) { return std::sqrt(0.5); });
  const double total = std::accumulate(densities.begin(), densities.end(), 0.0);
  // One species' chemical potential rises, and all fall by as much as keeps the pressure.
  for (int own = 0; own < count && count > 1; ++own)
    add(kFirstOfSpecies + 2 * own, {potential},
        [&](int a) { return (a == own ? 1 : 0) - densities[own] / total; });
  if (!is_thin(problem)) return;
  for (int own = 0; own < count; ++own) {
    for (int i = 0; i < basis.size(); ++i)
      add(kFirstOfSpecies + 2 * own + 1, {i}, [&](int a) { return a == own ? 1.0 : 0.0; });
  }
}

int ChannelPlan::table_count(const Problem& problem) { return kFirstOfSpecies + 2 * problem.species_count(); }

std::vector<ChannelWeight> channel_weights(const Problem& problem, const Survey& survey) {
  using Kind = ChannelWeight::Kind;
  const std::vector<double> densities = survey.mean_densities();
  const UniformFluid fluid(problem, densities);
  ChannelWeight velocity{Kind::kDiffusing};
  double mass = 0;
  for (int a = 0; a < problem.species_count(); ++a) {
    velocity.density += densities[a];
    velocity.kinetic += densities[a] / fluid.stress_rate(a);
    mass += densities[a] * problem.species[a].mass;
  }
  mass /= velocity.density;
  velocity.collisional = std::max(fluid.viscosity() - velocity.kinetic, 0.0);
  velocity.free_path = tune("T_PATH", 1) * velocity.kinetic / (velocity.density * std::sqrt(mass));
  velocity.diameter = tune("T_DIAM", 1) * problem.largest_diameter();
  velocity.least_q = std::pow(kPi / problem.longest_axis(), 2);
  velocity.most_q = tune("T_MOST", 4) * std::popcount(unsigned(varying_axes(problem)));
  const double width = survey.channel_width();
  const double drag = wall_drag(problem, velocity, width, mass);

  const auto scaled = [&](Kind kind, double factor, double own_drag) {
    ChannelWeight weight = velocity;
    weight.kind = kind;
    weight.kinetic *= factor;
    weight.collisional *= factor;
    weight.drag = own_drag;
    return weight;
  };
  // A gas of spheres conducts heat 15/4 times as well as it does momentum, and only Maxwell's walls take heat
  // up.
  const double conduction = tune("T_HEAT", 3.75) / mass;
  const double cooling = problem.walls.maxwell ? drag : velocity.resistance(velocity.least_q);
  std::vector<ChannelWeight> weights{scaled(Kind::kDiffusing, tune("T_U", 1), tune("T_U", 1) * drag),
                                     scaled(Kind::kPressure, tune("T_P", 1), tune("T_PD", 1) * drag),
                                     scaled(Kind::kDiffusing, conduction, conduction * cooling)};
  for (int a = 0; a < problem.species_count(); ++a) {
    const double own_mass = problem.species[a].mass;
    ChannelWeight diffusion =
        scaled(Kind::kPressure, 0, tune("T_REL", 1) * densities[a] * own_mass * fluid.drag_rate(a));
    diffusion.density = densities[a];
    ChannelWeight single = diffusion;
    single.kind = Kind::kRelaxing;
    single.kinetic = tune("T_SINGLE", 1) * densities[a] / fluid.stress_rate(a);
    single.free_path = tune("T_SPATH", 1) / (fluid.stress_rate(a) * std::sqrt(own_mass));
    if (width > 0) single.least_q = tune("T_SQ", 1) * std::pow(kPi / width, 2);
    weights.insert(weights.end(), {diffusion, single});
  }
  return weights;
}

double streaming_scale(const Problem& problem, int species) {
  return tune("T_S", 1) * std::sqrt(std::max(1, std::popcount(unsigned(varying_axes(problem)))) /
                                    problem.species[species].mass);
}

}  // namespace enskog::linear
