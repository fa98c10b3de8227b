// The links that end in a wall which does more than bounce back.
#pragma once

#include "geometry/scene.hpp"

namespace enskog::lattice {

/// Of one species. All are empty if the walls only bounce back.
struct WallLinks {
  WallLinks(const Problem& problem, const Layout& layout, const Scene& scene, int species);

  std::vector<std::size_t> nodes;   ///< The owned ones that have such a link.
  std::vector<double> area_shares;  ///< [link][node], for Maxwell walls; see area_share().
  std::vector<double> slide;        ///< [link][node]; see WallNodes::slide.
};

}  // namespace enskog::lattice
