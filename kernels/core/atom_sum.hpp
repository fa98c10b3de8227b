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

  /// The squared distance from a node or the next one to a cell, along one axis.
  [[nodiscard]] ENSKOG_INLINE double gap_squared(int cell, int node) const {
    const double gap = larger(abs(node + 0.5 + reach - (cell + 0.5) * spacing) - (spacing + 1) / 2, 0.0);
    return gap * gap;
  }
};

/// An item is a run of nodes along x, one for each of V's lanes, in each of two rows of two planes. They
/// share the search for the atoms.
template <class V>
struct SumAtoms {
  static constexpr int kRun = sizeof(V) / sizeof(double);  // NOLINT(bugprone-sizeof-expression)
  /// Neighboring planes are far apart among the items, so that threads share a slab of atoms evenly.
  static constexpr int kTurns = 16;
  /// (sigma / r)^2 at a tenth of sigma. Nearer than that, the potential is held, so that it stays finite.
  static constexpr double kNearest = 100;

  CellGrid grid;
  const WallAtom* atoms;
  const Index* first_in_cell;
  double* result;

  [[nodiscard]] ENSKOG_INLINE int runs() const { return (grid.nodes[0] + kRun - 1) / kRun; }
  [[nodiscard]] ENSKOG_INLINE int pairs(int axis) const { return (grid.nodes[axis] + 1) / 2; }
  [[nodiscard]] ENSKOG_INLINE int in_turn() const { return (pairs(2) + kTurns - 1) / kTurns; }
  [[nodiscard]] Index items() const { return Index(runs()) * pairs(1) * in_turn() * kTurns; }

  ENSKOG_INLINE void operator()(Index item) const {
    const auto layer = static_cast<int>(item / runs() / pairs(1));
    const int first = static_cast<int>(item % runs()) * kRun;
    const int row = 2 * static_cast<int>(item / runs() % pairs(1));
    const int plane = 2 * (layer % in_turn() * kTurns + layer / in_turn());
    if (plane >= grid.nodes[2]) return;
    double lanes[kRun];
    for (int lane = 0; lane < kRun; ++lane) lanes[lane] = first + lane;
    V x;
    memcpy(static_cast<void*>(&x), lanes, sizeof x);

    V sums[4]{V(0), V(0), V(0), V(0)};
    for (int k = grid.cell_of(2, plane - grid.reach); k <= grid.cell_of(2, plane + 1 + grid.reach); ++k) {
      for (int j = grid.cell_of(1, row - grid.reach); j <= grid.cell_of(1, row + 1 + grid.reach); ++j) {
        const double left = grid.reach * grid.reach - grid.gap_squared(j, row) - grid.gap_squared(k, plane);
        if (left <= 0) continue;
        const Index* starts = first_in_cell + grid.row_of(j, k);
        const Index end = starts[grid.cell_of(0, first + kRun - 1 + sqrt(left)) + 1];
        for (Index i = starts[grid.cell_of(0, first - sqrt(left))]; i < end; ++i)
          add(atoms[i], x, row, plane, sums);
      }
    }
    ENSKOG_UNROLL
    for (int line = 0; line < 4; ++line) {
      const int y = row + line % 2;
      const int z = plane + line / 2;
      if (y >= grid.nodes[1] || z >= grid.nodes[2]) continue;
      const V sum = sums[line];
      memcpy(lanes, &sum, sizeof sum);
      for (int lane = 0; lane < kRun && first + lane < grid.nodes[0]; ++lane)
        result[(Index(z) * grid.nodes[1] + y) * grid.nodes[0] + first + lane] = lanes[lane];
    }
  }

  ENSKOG_INLINE void add(const WallAtom& atom, const V& x, double row, double plane, V* sums) const {
    const V dx = x - atom.position[0];
    const V dy = V(row - atom.position[1]);
    const V dz = V(plane - atom.position[2]);
    const V in_plane[2]{dx * dx + dy * dy, dx * dx + (dy + 1) * (dy + 1)};
    const V across[2]{dz * dz, (dz + 1) * (dz + 1)};
    ENSKOG_UNROLL
    for (int line = 0; line < 4; ++line) {
      const V squared = larger(in_plane[line % 2] + across[line / 2], V(atom.sigma_squared * (1 / kNearest)));
      const V inverse = atom.sigma_squared * reciprocal(squared);
      sums[line] +=
          select(inverse > V(grid.at_cutoff), atom.epsilon * (lennard_jones(inverse) - grid.shift), V(0));
    }
  }
};

/// Runs SumAtoms with as many nodes in a value as the device has.
struct AtomSumLaunch {
  SumAtoms<double> of_one;

  template <class Native>
  void operator()(const Native& device) const {
    const SumAtoms<typename Native::template Value<double>> sum{of_one.grid, of_one.atoms,
                                                                of_one.first_in_cell, of_one.result};
    device.for_each(sum.items(), sum);
  }
};

}  // namespace enskog
