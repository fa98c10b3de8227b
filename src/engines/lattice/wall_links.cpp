#include "engines/lattice/wall_links.hpp"

#include <array>

#include "kernels/lattice/lattice.hpp"

namespace enskog::lattice {
namespace {

/// The mean over the closed nodes that a wall link ends in or passes. A link and its mirror image on a flat
/// face meet the same two.
double area_share_of(const WallFields& walls, std::size_t at, LinkBits bits, int link) {
  std::array closed{link, link};
  int count = 0;
  for (int axis = 0; axis < 3; ++axis) {
    const int along = axis_link(axis, direction(link, axis));
    if (direction(link, axis) != 0 && (bits >> along & 1U) == 0) closed[count++] = along;
  }
  return (double(walls.area_share[at + walls.patch.step(closed[0])]) +
          walls.area_share[at + walls.patch.step(closed[1])]) /
         2;
}

}  // namespace

WallLinks::WallLinks(const Problem& problem, const Layout& layout, const Scene& scene, int species) {
  const WallFields& walls = scene.walls;
  if (walls.nearest.empty()) return;
  const std::vector<LinkBits>& bits = scene.species[species].links;
  const int links = problem.dimensions == 3 ? kLinks<3> : kLinks<2>;
  std::vector<std::size_t> places;
  layout.owned.for_each([&](const Node& node, std::size_t at) {
    if (bits[at] == 0 || bits[at] == (1U << links) - 1) return;
    nodes.push_back(at);
    places.push_back(walls.patch.index(node));
  });
  for (int link = 0; link < links && problem.reflection_of(species).maxwell; ++link) {
    for (std::size_t item = 0; item < places.size(); ++item)
      area_shares.push_back(area_share_of(walls, places[item], bits[nodes[item]], link));
  }
  if (!problem.has_sliding_walls()) return;

  slide.resize(places.size() * links);
  for (int link = 1; link < links; ++link) {
    const double share = problem.dimensions == 3 ? weight<double, 3>(link) : weight<double, 2>(link);
    for (std::size_t item = 0; item < places.size(); ++item) {
      if ((bits[nodes[item]] >> link & 1U) != 0) continue;
      const Vector velocity = walls.velocity(places[item] + walls.patch.step(link));
      for (int i = 0; i < 3; ++i)
        slide[link * places.size() + item] -= share * direction(link, i) * velocity[i] / kT;
    }
  }
}

}  // namespace enskog::lattice
