#include "wave_response.hpp"

#include <numeric>

#include "bulk.hpp"
#include "state_plan.hpp"

namespace enskog {

std::optional<WaveResponse> WaveResponse::of(const Problem& problem, const Survey& survey) {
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
  response.viscosity = bulk_viscosity(problem, density) / total;
  response.sound_squared = hard_sphere_sound_squared(problem, density);
  if (!(faces > 0 && problem.walls.grip() && response.viscosity > 0)) return std::nullopt;
  // About twice the drag of a slit with this much wall, and that of a lone obstacle. Too much costs little.
  response.drag = response.viscosity * faces * (6 * faces + 4.0 / problem.longest_axis());
  // The stress, which the correction leaves alone, needs about as many steps to follow it.
  response.window = static_cast<std::int64_t>(std::clamp(response.viscosity, 7.0, 101.0)) | 1;
  return response;
}

}  // namespace enskog
