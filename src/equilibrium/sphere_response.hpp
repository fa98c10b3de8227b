// A preconditioner for hard spheres: the step of Newton's method, if the fluid were uniform and of one size.
#pragma once

#include "functionals/device_term.hpp"
#include "kernels/functionals/hard_spheres/response.hpp"

namespace enskog {

template <class Real>
typename DeviceTerm<Real>::Preconditioner sphere_response(Convolver<Real>& convolver, const Problem& problem,
                                                          const Survey& survey) {
  // A narrow pore's mean density says too much of its packing.
  constexpr double kHighestPacking = 0.5;
  const int count = problem.species_count();
  const std::vector<double> density = survey.mean_densities();
  // The room that a sphere takes from others grows faster than its surface, and slower than its volume.
  const auto room = [&](int a) { return std::pow(problem.species[a].diameter, 2.5); };
  double surfaces = 0, volumes = 0, rooms = 0, squared_rooms = 0;
  for (int a = 0; a < count; ++a) {
    surfaces += density[a] * std::pow(problem.species[a].diameter, 2);
    volumes += density[a] * std::pow(problem.species[a].diameter, 3);
    rooms += density[a] * room(a);
    squared_rooms += density[a] * room(a) * room(a);
  }
  FeedCrowding<Real> feed{{}, {}, count, {}, {}};
  AddFields<Real> collect{{}, {}, count, {}, true};
  for (int a = 0; a < count; ++a) {
    feed.weight[a] = Real(density[a] * room(a) / rooms);
    feed.over_mean_density[a] = Real(1 / density[a]);
    collect.factor[a] = Real(room(a) * rooms / squared_rooms);
  }
  const auto table = std::make_shared<Owned<Real>>(convolver.tabulate(
      std::vector<StructureWeight>{{volumes / surfaces, std::min(kPi / 6 * volumes, kHighestPacking)}}));
  return {[&convolver, table, feed, collect](Field<Real> now, Field<Real> change) mutable {
    feed.density = now;
    feed.change = collect.result = collect.base = change;
    convolver.convolve(1, 1, feed, WeighField<Real>{table->field.data}, collect);
  }};
}

}  // namespace enskog
