#include "case/problem.hpp"

#include "case/text.hpp"
#include "kernels/core/portable.hpp"

namespace enskog {

int entry_of(const ByElement& table, const std::string& name) {
  int found = -1;
  for (int entry = 0; entry < std::ssize(table); ++entry) {
    if (table[entry].first == name) return entry;
    if (found < 0 && lowercase(table[entry].first) == lowercase(name)) found = entry;
  }
  return found;
}

double Problem::largest_diameter() const {
  double largest = 0;
  for (const Species& one : species) largest = std::max(largest, one.diameter);
  return largest;
}

std::vector<double> Problem::densities() const {
  std::vector<double> all;
  for (const Species& one : species) all.push_back(one.density);
  return all;
}

std::vector<Vector> Problem::accelerations() const {
  std::vector<Vector> all;
  for (const Species& one : species) all.push_back(one.acceleration);
  return all;
}

double Problem::total_density() const {
  double total = 0;
  for (const Species& one : species) total += one.density;
  return total;
}

double Problem::packing() const {
  double total = 0;
  for (const Species& one : species) total += kPi / 6 * one.density * std::pow(one.diameter, 3);
  return total;
}

std::vector<Surface> Problem::surfaces() const {
  std::vector<Surface> all;
  for (int axis = 0; axis < 3; ++axis) {
    if (!axes[axis].periodic) all.insert(all.end(), walls.faces[axis].begin(), walls.faces[axis].end());
  }
  for (const Solid& solid : solids) all.push_back(solid.surface);
  return all;
}

double Problem::fastest_wall() const {
  double fastest = 0;
  for (const Surface& surface : surfaces()) fastest = std::max(fastest, norm(surface.velocity));
  return fastest;
}

bool Problem::has_fixed_charge() const {
  return std::ranges::any_of(
      surfaces(), [](const Surface& one) { return one.charge_density != 0 || one.total_charge != 0; });
}

bool Problem::is_driven() const {
  return has_sliding_walls() ||
         std::ranges::any_of(species, [](const Species& one) { return one.acceleration != Vector{}; });
}

double Problem::extensive_factor() const {
  const auto count = std::ranges::count_if(axes, [](const Axis& axis) { return axis.infinite; });
  return std::pow(units.to_lattice(1, dimension::kLength), static_cast<double>(count));
}

double Problem::length_along(int axis) const {
  return axes[axis].infinite ? units.to_lattice(1, dimension::kLength) : axes[axis].nodes;
}

}  // namespace enskog
