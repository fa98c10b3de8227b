// Shells add up to their union, however each is turned. The exception is a shell that lies wholly within the
// solid of larger ones, and faces the other way or does not say: that is a cavity.
#include <map>

#include "geometry/meshes/mesh.hpp"
#include "geometry/meshes/mesh_shells.hpp"

namespace enskog {
namespace {

/// Finds the facets over a point (y, z) through a grid of buckets.
class RayCaster {
 public:
  explicit RayCaster(const Mesh& mesh) : mesh_(mesh), bounds_(bounds_of(mesh)) {
    // Long slanted facets lie in many buckets each, so there are fewer buckets then.
    side_ = static_cast<int>(std::sqrt(mesh.facets.size())) + 1;
    while (side_ > 1 && entries() > 32 * mesh.facets.size()) side_ /= 2;
    buckets_.resize(std::size_t(side_) * side_);
    for (const Facet& facet : mesh.facets) {
      const auto [first_y, last_y] = span(facet, 1);
      const auto [first_z, last_z] = span(facet, 2);
      for (int z = first_z; z <= last_z; ++z) {
        for (int y = first_y; y <= last_y; ++y) buckets_[z * side_ + y].push_back(&facet);
      }
    }
  }

  /// The depth of each shell that holds the point.
  [[nodiscard]] std::map<int, int> depths(const Vector& point) const {
    std::map<int, int> counts;
    for (const Facet* facet : buckets_[bucket(point[2], 2) * side_ + bucket(point[1], 1)]) {
      const Hit hit = hit_along_x(facet->corners, point[1], point[2]);
      if (hit.leaving != 0 && hit.x < point[0])
        counts[facet->shell] += mesh_.shells[facet->shell].step(facet->weight, hit.leaving);
    }
    for (auto& [shell, count] : counts) count = mesh_.shells[shell].depth(count);
    std::erase_if(counts, [](const auto& entry) { return entry.second == 0; });
    return counts;
  }

 private:
  [[nodiscard]] int bucket(double place, int axis) const {
    const double share = (place - bounds_.low[axis]) / (bounds_.high[axis] - bounds_.low[axis]);
    return share > 0 ? static_cast<int>(std::min(share * side_, side_ - 1.0)) : 0;
  }

  [[nodiscard]] std::pair<int, int> span(const Facet& facet, int axis) const {
    const auto [low, high] =
        std::minmax({facet.corners[0][axis], facet.corners[1][axis], facet.corners[2][axis]});
    return {bucket(low, axis), bucket(high, axis)};
  }

  [[nodiscard]] std::size_t entries() const {
    std::size_t count = 0;
    for (const Facet& facet : mesh_.facets) {
      const auto [first_y, last_y] = span(facet, 1);
      const auto [first_z, last_z] = span(facet, 2);
      count += std::size_t(last_y - first_y + 1) * (last_z - first_z + 1);
    }
    return count;
  }

  const Mesh& mesh_;
  Bounds bounds_;
  int side_;
  std::vector<std::vector<const Facet*>> buckets_;
};

/// Points just to either side of a shell: near the corners of some facets, its outermost ones among them.
std::vector<Vector> probes_of(std::span<const Facet> facets, double tolerance) {
  constexpr std::size_t kEnough = 48;
  std::vector<const Facet*> chosen;
  for (std::size_t i = 0; i < facets.size(); i += facets.size() / kEnough + 1) chosen.push_back(&facets[i]);
  for (int axis = 0; axis < 3 && facets.size() > kEnough; ++axis) {
    const auto [lowest, highest] = std::ranges::minmax_element(facets, {}, [&](const Facet& facet) {
      return facet.corners[0][axis] + facet.corners[1][axis] + facet.corners[2][axis];
    });
    chosen.insert(chosen.end(), {&*lowest, &*highest});
  }
  // No simple fractions, so that no ray meets an edge.
  constexpr Vector kShares{0.9412087, 0.0331469, 0.0256444};
  std::vector<Vector> probes;
  for (const Facet* facet : chosen) {
    const Vector normal = area_vector(facet->corners);
    for (int k = 0; k < 3 && norm(normal) > 0; ++k) {
      for (const double side : {-2 * tolerance, 2 * tolerance}) {
        Vector& probe = probes.emplace_back();
        for (int i = 0; i < 3; ++i) {
          const Vector along{facet->corners[k][i], facet->corners[(k + 1) % 3][i],
                             facet->corners[(k + 2) % 3][i]};
          probe[i] = inner(kShares, along) + side * normal[i] / norm(normal);
        }
      }
    }
  }
  return probes;
}

double signed_volume(std::span<const Facet> facets) {
  double volume = 0;
  for (const Facet& facet : facets)
    volume +=
        facet.weight * inner(between(facets[0].corners[0], facet.corners[0]), area_vector(facet.corners)) / 6;
  return volume;
}

struct Surrounding {
  bool has_inside = false;  ///< Some probe lies in the shell itself.
  bool enclosed = false;    ///< All that do lie in the solid of the shells that are settled.
  int outermost = -1;       ///< The first settled shell that holds one.
};

/// `order` is each shell's place among those that are settled, or -1.
Surrounding look_around(const RayCaster& rays, int index, const std::vector<Vector>& probes,
                        const std::vector<int>& order) {
  Surrounding found;
  for (const Vector& probe : probes) {
    const auto depths = rays.depths(probe);
    if (!depths.contains(index)) continue;
    found.has_inside = true;
    int total = 0;
    for (const auto& [other, depth] : depths) {
      if (order[other] < 0) continue;
      total += depth;
      if (found.outermost < 0 || order[other] < order[found.outermost]) found.outermost = other;
    }
    if (total == 0) return {true, false};
  }
  return {found.has_inside, found.has_inside, found.outermost};
}

}  // namespace

void nest_shells(Mesh& mesh, double tolerance) {
  std::vector<std::span<Facet>> facets(mesh.shells.size());
  for (auto first = mesh.facets.begin(); first != mesh.facets.end();) {
    const auto end = std::find_if(first, mesh.facets.end(),
                                  [&](const Facet& facet) { return facet.shell != first->shell; });
    facets[first->shell] = {first, end};
    first = end;
  }
  std::vector<int> by_size(mesh.shells.size());
  std::iota(by_size.begin(), by_size.end(), 0);
  std::ranges::stable_sort(by_size, std::greater(),
                           [&](int index) { return mesh.shells[index].bounds.diagonal(); });

  const RayCaster rays(mesh);
  std::vector<int> order(mesh.shells.size(), -1);
  int settled = 0;
  for (const int index : by_size) {
    Shell& shell = mesh.shells[index];
    if (facets[index].empty()) continue;
    const std::vector<Vector> probes = probes_of(facets[index], tolerance);
    Surrounding around = look_around(rays, index, probes, order);
    const double volume = signed_volume(facets[index]);
    if (shell.rule == Shell::Rule::kWinding && !around.has_inside &&
        std::abs(volume) < tolerance * std::pow(shell.bounds.diagonal(), 2) / 100) {
      // Two layers that face opposite ways, and are cut into triangles differently.
      shell.rule = Shell::Rule::kPairs;
      shell.knows_outside = false;
      for (Facet& facet : facets[index]) facet.weight = facet.weight == 0 ? 2 : std::abs(facet.weight);
      around = look_around(rays, index, probes, order);
    }
    const int facing = shell.rule == Shell::Rule::kWinding && volume < 0 ? -1 : 1;
    shell.factor = facing;
    if (around.enclosed) {
      const Shell& outer = mesh.shells[around.outermost];
      shell.factor = shell.knows_outside && outer.knows_outside ? outer.factor : -facing;
      shell.is_cavity = shell.factor != facing;
    }
    order[index] = settled++;
  }
}

}  // namespace enskog
