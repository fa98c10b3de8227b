// The Lennard-Jones potential of fixed atoms at the nodes of a box. The atoms are sorted into cubic cells, x
// fastest, so those near a row of nodes lie in a few unbroken ranges.
#pragma once

#include <cstring>

#include "kernels/core/lennard_jones.hpp"

namespace enskog {

/// Its position is in nodes, from the center of the box's first node.
struct WallAtom {
  double position[3];
  double sigma_squared, epsilon;
};

struct CellGrid {
  int nodes[3];
  int cells[3];
  double spacing;    ///< Of the cells, which start at minus the reach.
  double reach;      ///< The longest cutoff.
  double at_cutoff;  ///< (sigma / r)^2 there.
  double shift;      ///< In units of epsilon.

  [[nodiscard]] ENSKOG_INLINE int cell_of(int axis, double position) const {
    const auto cell = static_cast<int>((position + reach) / spacing);
    return cell < 0 ? 0 : cell < cells[axis] ? cell : cells[axis] - 1;
  }

  [[nodiscard]] ENSKOG_INLINE Index row_of(int y, int z) const {
    return (Index(z) * cells[1] + y) * cells[0];
  }

  /// The squared distance from a position to a cell, along one axis.
  [[nodiscard]] ENSKOG_INLINE double gap_squared(int cell, double position) const {
    const double gap = larger(abs(position + reach - (cell + 0.5) * spacing) - spacing / 2, 0.0);
    return gap * gap;
  }
};

/// An item is a run of nodes along x, one for each of V's lanes.
template <class V>
struct SumAtoms {
  static constexpr int kRun = sizeof(V) / sizeof(double);
  /// (sigma / r)^2 at a tenth of sigma. Nearer than that, the potential is held, so that it stays finite.
  static constexpr double kNearest = 100;

  CellGrid grid;
  const WallAtom* atoms;
  const Index* first_in_cell;
  double* result;

  [[nodiscard]] ENSKOG_INLINE int runs() const { return (grid.nodes[0] + kRun - 1) / kRun; }
  [[nodiscard]] Index items() const { return Index(runs()) * grid.nodes[1] * grid.nodes[2]; }

  ENSKOG_INLINE void operator()(Index item) const {
    const Index row = item / runs();
    const Index plane = row / grid.nodes[1];
    const int first = static_cast<int>(item % runs()) * kRun;
    const auto y = static_cast<double>(row % grid.nodes[1]);
    const auto z = static_cast<double>(plane);
    double lanes[kRun];
    for (int lane = 0; lane < kRun; ++lane) lanes[lane] = first + lane;
    V x;
    memcpy(static_cast<void*>(&x), lanes, sizeof x);

    V sum = V(0);
    for (int k = grid.cell_of(2, z - grid.reach); k <= grid.cell_of(2, z + grid.reach); ++k) {
      for (int j = grid.cell_of(1, y - grid.reach); j <= grid.cell_of(1, y + grid.reach); ++j) {
        const double left = grid.reach * grid.reach - grid.gap_squared(j, y) - grid.gap_squared(k, z);
        if (left <= 0) continue;
        const Index* starts = first_in_cell + grid.row_of(j, k);
        const Index end = starts[grid.cell_of(0, first + kRun - 1 + sqrt(left)) + 1];
        for (Index i = starts[grid.cell_of(0, first - sqrt(left))]; i < end; ++i)
          sum += from(atoms[i], x, y, z);
      }
    }
    memcpy(lanes, &sum, sizeof sum);
    for (int lane = 0; lane < kRun && first + lane < grid.nodes[0]; ++lane)
      result[row * grid.nodes[0] + first + lane] = lanes[lane];
  }

  [[nodiscard]] ENSKOG_INLINE V from(const WallAtom& atom, const V& x, double y, double z) const {
    const V dx = x - atom.position[0];
    const double dy = y - atom.position[1];
    const double dz = z - atom.position[2];
    const V squared = larger(dx * dx + (dy * dy + dz * dz), V(atom.sigma_squared * (1 / kNearest)));
    const V inverse = atom.sigma_squared * reciprocal(squared);
    return select(inverse > V(grid.at_cutoff), atom.epsilon * (lennard_jones(inverse) - grid.shift), V(0));
  }
};

}  // namespace enskog
