// How the padded grid's half spectrum is laid out and shared between ranks.
//
// Transforms within a plane need that plane only. The transform across planes needs whole columns, so ranks
// trade their planes for a share of the columns, and back.
#pragma once

#include <algorithm>
#include <array>
#include <set>

#include "kernels/core/grid.hpp"
#include "kernels/core/weights.hpp"
#include "kernels/devices/ranks/ranks.hpp"

namespace enskog {

/// The periodic grid that the transforms see. It begins with the stored nodes, and the rest is padding.
struct PaddedGrid {
  Grid grid;
  int size[3];        ///< By level.
  int stored_planes;  ///< Of all ranks.
  Ranks ranks;
};

/// How many fields the passes of a case transform at a time. A GPU needs a plan for each number.
struct Batches {
  std::set<int> forward, inverse;
  int scratch = 0;  ///< The work fields of a kernel that needs more of them than it transforms.

  [[nodiscard]] int largest() const {
    return forward.empty() ? 0 : std::max({*forward.rbegin(), *inverse.rbegin(), scratch});
  }
};

/// The wave number of entry `index` of a transform.
template <class Real = double>
ENSKOG_INLINE Real wave_number(int index, int size) {
  return Real(2 * kPi) * Real(2 * index <= size ? index : index - size) / Real(size);
}

/// For factors that are odd in it: these vanish at the Nyquist number, which has no sign.
template <class Real = double>
ENSKOG_INLINE Real odd_wave_number(int index, int size) {
  return 2 * index == size ? 0 : wave_number<Real>(index, size);
}

/// Tables are even in k, so they hold the lower half of the planes, and on a single rank of the rows.
ENSKOG_INLINE int folded(int plane, int size) { return 2 * plane <= size ? plane : size - plane; }

/// Where a weight's values lie in a table over one rank's columns: [column / block][plane][column % block].
struct TableLayout {
  int axis_of[3], size[3];
  int row_columns;
  int planes;  ///< Folded.
  bool folds_rows;
  Index first_column, columns, block;

  [[nodiscard]] ENSKOG_INLINE Index entries() const { return columns * planes; }
  [[nodiscard]] ENSKOG_INLINE Index entry(Index column, int plane) const {
    return (column / block * planes + plane) * block + column % block;
  }
  /// The table's column for a wave number of this rank.
  [[nodiscard]] ENSKOG_INLINE Index column_of(int x, int row) const {
    return Index(folds_rows ? folded(row, size[1]) : row) * row_columns + x - first_column;
  }
};

/// Fills a zeroed table with weight(k), times the normalization of the transforms.
template <class Real, class Weight>
struct Tabulate {
  Weight weight;
  TableLayout layout;
  Real* table;

  ENSKOG_INLINE void operator()(Index item) const {
    const int* size = layout.size;
    const Index column = item % layout.columns;
    const auto plane = static_cast<int>(item / layout.columns);
    const auto x = static_cast<int>((layout.first_column + column) % layout.row_columns);
    const auto row = static_cast<int>((layout.first_column + column) / layout.row_columns);
    if (x > size[0] / 2) return;
    WaveVector k;
    for (int level = 0; level < 3; ++level)
      k[layout.axis_of[level]] = wave_number(level == 0 ? x : level == 1 ? row : plane, size[level]);
    table[layout.entry(column, plane)] =
        static_cast<Real>(1 / (double(size[0]) * size[1] * size[2]) * weight(k));
  }
};

class Spectrum {
 public:
  /// Rows are filled up to a multiple of `granule` columns. A rank works on its columns in `chunks` parts.
  Spectrum(const PaddedGrid& padded, int granule, int chunks);

  [[nodiscard]] const PaddedGrid& padded() const { return padded_; }
  [[nodiscard]] int row_columns() const { return row_columns_; }
  [[nodiscard]] Index columns() const { return Index(row_columns_) * padded_.size[1]; }
  [[nodiscard]] int folded_planes() const { return padded_.size[2] / 2 + 1; }
  [[nodiscard]] int chunks() const { return chunks_; }
  /// This rank's stored planes, followed by its share of the padding planes.
  [[nodiscard]] int local_planes() const { return plane_count_of(padded_.ranks.rank()); }
  [[nodiscard]] std::array<Share, 2> planes_of(int rank) const;
  [[nodiscard]] int plane_count_of(int rank) const;
  [[nodiscard]] Index global_plane(int local_plane) const;
  [[nodiscard]] Share my_columns() const;
  [[nodiscard]] Share chunk_columns(int rank, int chunk) const;

  /// Without a `block`, a plane's columns all lie together.
  [[nodiscard]] TableLayout table_layout(Index block = 0) const;

  /// Fields of complex numbers: the bytes from one field to the next, and from one plane to the next.
  struct Array {
    void* data;
    Index field_bytes;
    Index plane_bytes;
  };
  enum class Toward { kColumns, kPlanes };

  /// Moves one chunk of `fields` fields between every rank's planes and every rank's columns, on the CPU.
  void transpose(Toward toward, int chunk, int fields, Index complex_bytes, Array planes,
                 Array columns) const;

 private:
  PaddedGrid padded_;
  int granule_;
  int chunks_;
  int row_columns_;
};

}  // namespace enskog
