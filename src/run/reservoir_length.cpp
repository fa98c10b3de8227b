#include "run/reservoir_length.hpp"

#include <fmt/format.h>

namespace enskog {
namespace {

/// For each plane across the axis.
struct Planes {
  std::vector<double> departure;  ///< The largest of any density from the reservoir's, relative to that.
  std::vector<double> open;       ///< The nodes, for the species that has the most.
  std::vector<double> particles;
};

/// Between side walls, only the middle can be like the bulk.
bool is_away_from_walls(const Problem& problem, const Node& node) {
  for (int i = 0; i < 3; ++i) {
    if (!problem.axes[i].periodic && node[i] != problem.axes[i].nodes / 2) return false;
  }
  return true;
}

Planes survey_planes(const Problem& problem, const Layout& layout, Engine& engine, int axis) {
  const std::vector<double> zeros(problem.axes[axis].nodes);
  Planes planes{zeros, zeros, zeros};
  for (int a = 0; a < problem.species_count(); ++a) {
    const auto density = engine.reader(Quantity::kDensity, a)(0, {0, layout.owned.size[layout.slab_axis()]});
    std::vector<double> open = zeros;
    layout.visible.for_each([&](const Node& node, std::size_t /*at*/) {
      const double n = density[layout.owned.index(node)];
      planes.particles[node[axis]] += n;
      open[node[axis]] += n > 0 ? 1 : 0;
      double& departure = planes.departure[node[axis]];
      if (is_away_from_walls(problem, node))
        departure = std::max(departure, std::abs(n / problem.species[a].density - 1));
    });
    layout.ranks.sum(open);
    for (std::size_t i = 0; i < open.size(); ++i) planes.open[i] = std::max(planes.open[i], open[i]);
  }
  layout.ranks.max(planes.departure);
  layout.ranks.sum(planes.particles);
  return planes;
}

}  // namespace

std::string reservoir_warning(const Problem& problem, const Layout& layout, const Survey& survey,
                              Engine& engine, int axis) {
  constexpr double kLikeBulk = 0.02;
  constexpr double kAlike = 0.9;
  // Neither a crystal that repeats along the axis has reservoirs, nor a channel whose sections are all alike.
  if (!survey.is_uneven(axis) || problem.axes[axis].from_cell) return "";
  const Planes planes = survey_planes(problem, layout, engine, axis);
  if (std::ranges::min(planes.particles) > kAlike * std::ranges::max(planes.particles)) return "";
  // Layers pass through the bulk's density, so it must hold for a whole diameter.
  const auto count = planes.departure.size();
  const auto window = std::min(count, static_cast<std::size_t>(problem.largest_diameter()) + 1);
  double nearest = INFINITY;
  for (std::size_t first = 0; first < count; ++first) {
    double worst = 0;
    for (std::size_t i = first; i < first + window; ++i) worst = std::max(worst, planes.departure[i % count]);
    nearest = std::min(nearest, worst);
  }
  const std::string start =
      fmt::format("the reservoirs are too short along {} to reach the bulk: ", kAxisNames[axis]);
  if (nearest > kLikeBulk) {
    return start + fmt::format(
                       "everywhere, a density is {:.0f}% or more from the bulk's. For a membrane's "
                       "coefficients, lengthen the "
                       "box, and check that this axis crosses the membrane",
                       100 * nearest);
  }
  const auto across = std::ranges::count_if(problem.axes, &Axis::varies) - 1;
  const double opening =
      across > 0 ? std::pow(std::ranges::min(planes.open), 1 / static_cast<double>(across)) : 0;
  const auto free = std::ranges::count(planes.open, std::ranges::max(planes.open));
  if (static_cast<double>(free) >= opening) return "";
  return start + fmt::format(
                     "they are {:.3g} long, and the flow needs the opening's width, {:.3g}, to spread. "
                     "Lengthen the box",
                     problem.units.to_case(static_cast<double>(free), dimension::kLength),
                     problem.units.to_case(opening, dimension::kLength));
}

}  // namespace enskog
