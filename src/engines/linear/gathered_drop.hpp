// A uniform force along a periodic axis gives the same flow as any other with the same drop across the box:
// the chemical potential takes up the difference. At a membrane nearly all of the force is balanced in that
// way, and the iteration would spend most of its time on finding that out. So the drop is gathered beforehand
// where the path is narrowest.
#pragma once

#include "geometry/layout.hpp"

namespace enskog::linear {

class GatheredDrop {
 public:
  /// Empty where the path is nowhere much narrower than elsewhere. `density` is one species', on the owned
  /// nodes.
  static std::optional<GatheredDrop> find(const Problem& problem, const Layout& layout,
                                          const std::vector<double>& density, int axis);

  /// The force over the uniform one, on the owned nodes.
  [[nodiscard]] std::vector<double> shape() const { return on_nodes(shape_); }
  /// What the chemical potential lacks for that, for a force of 1.
  [[nodiscard]] std::vector<double> potential() const;

 private:
  GatheredDrop(const Patch& owned, int axis, std::vector<double> shape)
      : owned_(owned), axis_(axis), shape_(std::move(shape)) {}

  [[nodiscard]] std::vector<double> on_nodes(const std::vector<double>& by_plane) const;

  Patch owned_;
  int axis_;
  std::vector<double> shape_;  ///< By plane, with a mean of 1.
};

}  // namespace enskog::linear
