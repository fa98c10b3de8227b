// The grid's geometry: where its nodes lie, how far apart two points are, which waves it holds, and how much
// volume a node stands for. Lengths are in the lattice's unit, and the axes are at right angles.
#pragma once

#include "kernels/core/portable.hpp"

namespace enskog {

/// It knows the spacing too, since a cell's mean and a difference between nodes depend on that.
struct WaveVector : Vec<double, 3> {
  double spacing[3]{1, 1, 1};

  /// The angle by which the wave turns from one node to the next.
  [[nodiscard]] ENSKOG_INLINE double phase(int axis) const { return items[axis] * spacing[axis]; }
};

struct Metric {
  int nodes[3]{1, 1, 1};
  bool periodic[3]{true, true, true};
  double spacing[3]{1, 1, 1};

  [[nodiscard]] ENSKOG_INLINE double length(int axis) const { return nodes[axis] * spacing[axis]; }
  [[nodiscard]] ENSKOG_INLINE double cell_volume() const { return spacing[0] * spacing[1] * spacing[2]; }
  [[nodiscard]] ENSKOG_INLINE double volume() const { return length(0) * length(1) * length(2); }

  /// Of a node's center. The box starts at 0.
  [[nodiscard]] ENSKOG_INLINE double position(int axis, double node) const {
    return (node + 0.5) * spacing[axis];
  }
  /// The way back, with a fraction between nodes.
  [[nodiscard]] ENSKOG_INLINE double node_at(int axis, double place) const {
    return place / spacing[axis] - 0.5;
  }

  /// The image of a position that lies in the box, if the axis is periodic.
  [[nodiscard]] ENSKOG_INLINE double in_box(int axis, double place) const {
    return periodic[axis] ? place - length(axis) * std::floor(place / length(axis)) : place;
  }
  /// The shortest of a displacement's images.
  [[nodiscard]] ENSKOG_INLINE double nearest_image(int axis, double apart) const {
    return periodic[axis] ? apart - length(axis) * std::round(apart / length(axis)) : apart;
  }

  /// Of an entry of the transform along an axis.
  template <class Real = double>
  [[nodiscard]] ENSKOG_INLINE Real wave_number(int axis, int entry) const {
    return Real(2 * kPi) * Real(2 * entry <= nodes[axis] ? entry : entry - nodes[axis]) / Real(length(axis));
  }
  /// For factors that are odd in it: these vanish at the Nyquist number, which has no sign.
  template <class Real = double>
  [[nodiscard]] ENSKOG_INLINE Real odd_wave_number(int axis, int entry) const {
    return 2 * entry == nodes[axis] ? 0 : wave_number<Real>(axis, entry);
  }
  [[nodiscard]] ENSKOG_INLINE WaveVector wave_vector(const int* entries) const {
    return {{{wave_number(0, entries[0]), wave_number(1, entries[1]), wave_number(2, entries[2])}},
            {spacing[0], spacing[1], spacing[2]}};
  }
};

}  // namespace enskog
