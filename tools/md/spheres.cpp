#include "spheres.hpp"

#include <algorithm>
#include <stdexcept>

namespace md {
namespace {

/// Returns the distance.
double separation(const Settings& settings, const Sphere& a, const Sphere& b, Vector& apart) {
  for (int axis = 0; axis < 3; ++axis)
    apart[axis] = settings.nearest_image(a.position[axis] - b.position[axis], axis);
  return std::sqrt(square(apart[0]) + square(apart[1]) + square(apart[2]));
}

void nudge(const Settings& settings, Sphere& sphere, const Vector& direction, double amount) {
  Vector at{};
  for (int axis = 0; axis < 3; ++axis) {
    const double side = settings.box[axis];
    const double moved = sphere.position[axis] + amount * direction[axis];
    at[axis] = settings.periodic(axis) ? moved - side * std::floor(moved / side)
                                       : std::clamp(moved, 1e-6, side - 1e-6);
  }
  if (settings.tube && settings.in_block(at, -1e-6)) {
    const double radius = settings.box[2] / 2;
    const double shrink = (radius - 1e-6) / settings.from_axis(at);
    for (const int axis : {1, 2}) at[axis] = radius + shrink * (at[axis] - radius);
  }
  if (!settings.in_block(at, 0)) sphere.position = at;
}

/// Returns whether any pair overlapped.
bool push_apart(const Settings& settings, std::vector<Sphere>& spheres) {
  bool overlapped = false;
  for (std::size_t i = 0; i < spheres.size(); ++i) {
    for (std::size_t j = 0; j < i; ++j) {
      Vector apart{};
      const double distance = separation(settings, spheres[i], spheres[j], apart);
      const double contact = spheres[i].radius + spheres[j].radius;
      if (distance > contact + 1e-6) continue;
      const double amount = 0.5 * ((contact + 0.03) / distance - 1);
      nudge(settings, spheres[i], apart, amount);
      nudge(settings, spheres[j], apart, -amount);
      overlapped = true;
    }
  }
  return overlapped;
}

}  // namespace

std::vector<Sphere> place_spheres(const Settings& settings, Random& random) {
  std::vector<Sphere> spheres(settings.spheres);
  Vector drift{};
  for (int i = 0; i < settings.spheres; ++i) {
    Sphere& sphere = spheres[i];
    sphere.species = i % settings.species;
    sphere.radius = sphere.species == 0 ? 0.5 : settings.number("small") / 2;
    do {
      for (int axis = 0; axis < 3; ++axis) sphere.position[axis] = settings.box[axis] * random.uniform();
    } while (settings.in_block(sphere.position, 0));
    for (int axis = 0; axis < 3; ++axis) {
      sphere.velocity[axis] = random.normal() / std::sqrt(settings.mass[sphere.species]);
      drift[axis] += settings.mass[sphere.species] * sphere.velocity[axis] / settings.total_mass();
    }
  }
  for (Sphere& sphere : spheres) {
    for (int axis = 0; axis < 3; ++axis) sphere.velocity[axis] -= drift[axis];
  }
  const double scale = std::sqrt(settings.degrees_of_freedom() / twice_energy(settings, spheres));
  for (Sphere& sphere : spheres) {
    for (double& speed : sphere.velocity) speed *= scale;
  }
  for (int sweep = 0; push_apart(settings, spheres); ++sweep) {
    if (sweep == 5000) throw std::runtime_error("cannot remove the first overlaps");
  }
  return spheres;
}

double twice_energy(const Settings& settings, const std::vector<Sphere>& spheres) {
  double sum = 0;
  for (const Sphere& sphere : spheres)
    sum += settings.mass[sphere.species] *
           (square(sphere.velocity[0]) + square(sphere.velocity[1]) + square(sphere.velocity[2]));
  return sum;
}

double audit(const Settings& settings, const std::vector<Sphere>& spheres) {
  double worst = 0;
  for (std::size_t i = 0; i < spheres.size(); ++i) {
    const Vector& at = spheres[i].position;
    if (at[2] < -kTouching || at[2] > settings.box[2] + kTouching || settings.in_block(at, kTouching)) {
      throw std::runtime_error("a center is inside a wall");
    }
    Vector apart{};
    for (std::size_t j = 0; j < i; ++j) {
      worst = std::max(
          worst, spheres[i].radius + spheres[j].radius - separation(settings, spheres[i], spheres[j], apart));
    }
  }
  if (worst > kTouching) throw std::runtime_error("spheres overlap");
  return worst;
}

}  // namespace md
