#include "engines/lattice/steady/wave_response.hpp"

#include <numeric>

#include "engines/bulk.hpp"
#include "engines/lattice/plan.hpp"
#include "engines/lattice/scheme.hpp"

namespace enskog::lattice {

std::optional<WaveResponse> WaveResponse::of(const Problem& problem, const Survey& survey,
                                             double similarity) {
  if (!can_correct_waves(problem)) return std::nullopt;
  const std::vector<double> density = survey.mean_densities();
  const double total = std::accumulate(density.begin(), density.end(), 0.0);
  WaveResponse response;
  response.moves_together = problem.has_spheres();
  double faces = 0;
  for (const OpenSpace& space : survey.species) {
    if (space.connectivity.regions > 1) return std::nullopt;
    response.fractions.push_back(space.mean_density() / total);
    faces += response.fractions.back() * space.wall_faces / space.nodes;
  }
  response.viscosity = similarity * bulk_viscosity(problem, density) / total;
  response.sound_squared = hard_sphere_sound_squared(problem, density);
  if (response.moves_together) {
    response.pressure_shares = hard_sphere_pressure_shares(problem, density);
    response.diffusion = kT / friction_frequency(problem, density);
  }
  if (!(faces > 0 && problem.walls.grip() && response.viscosity > 0)) return std::nullopt;
  // About twice the drag of a slit with this much wall, and that of a lone obstacle. Too much costs little.
  response.drag = response.viscosity * faces * (6 * faces + 4.0 / problem.longest_axis());
  // The stress, which the correction leaves alone, needs about as many steps to follow it.
  response.window = static_cast<std::int64_t>(std::clamp(response.viscosity, 7.0, 101.0)) | 1;
  return response;
}

double similarity_for_guess(const Problem& problem) {
  constexpr double kRinging = 0.05, kQuiet = 0.25;
  const Scheme& method = scheme_of(problem);
  const bool similar = !problem.has_terms() && problem.potentials.empty() && !problem.walls.maxwell &&
                       !problem.has_sliding_walls() && method.two_rates && method.trapezoidal &&
                       method.distribution != Scheme::Distribution::kDouble;
  const Initial& given = problem.initial;
  const bool at_rest =
      !given.result.given() && !given.density.given() && !given.velocity.given() && given.regions.empty();
  // A snapshot must show the case's own flow.
  const bool allowed = similar && at_rest && can_correct_waves(problem) && problem.output.snapshot_steps == 0;
  return allowed && method.omega < kRinging ? method.omega / kQuiet : 1;
}

}  // namespace enskog::lattice
