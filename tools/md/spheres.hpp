// The particles, their start and their audit.
#pragma once

#include <vector>

#include "settings.hpp"

namespace md {

/// At time t after the last kick a sphere is at position + velocity t.
struct alignas(64) Sphere {
  Vector position, velocity;
  double radius;
  int species;
  unsigned version;  ///< Counts changes of course, which outdate the events foreseen with it.
};

std::vector<Sphere> place_spheres(const Settings& settings, Random& random);

/// The sum of m v^2.
double twice_energy(const Settings& settings, const std::vector<Sphere>& spheres);

/// The largest overlap, over all pairs and without the cell lists.
/// Throws if spheres overlap or are in a wall.
double audit(const Settings& settings, const std::vector<Sphere>& spheres);

}  // namespace md
