// How the padded grid's half spectrum is laid out and shared between ranks.
//
// Transforms within a plane need that plane only. The transform across planes needs whole columns, so ranks
// trade their planes for a share of the columns, and back.
#pragma once

#include <functional>

#include "grid.hpp"
#include "ranks.hpp"
#include "weights.hpp"

namespace enskog {

/// The periodic grid that the transforms see. It begins with the stored nodes, and the rest is padding.
struct PaddedGrid {
  Grid grid;
  int size[3];        ///< By level.
  int stored_planes;  ///< Of all ranks.
  Ranks ranks;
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

/// Tables are even in k, so they hold the lower half of the planes.
ENSKOG_INLINE int folded(int plane, int size) { return 2 * plane <= size ? plane : size - plane; }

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
  [[nodiscard]] int local_planes() const;
  [[nodiscard]] Index global_plane(int local_plane) const;
  [[nodiscard]] Share my_columns() const;
  [[nodiscard]] Share chunk_columns(int rank, int chunk) const;

  /// A weight on this rank's columns, as [column / block][folded plane][column % block]. It includes the
  /// normalization of the transforms.
  [[nodiscard]] std::vector<double> tabulate(const std::function<double(const WaveVector&)>& weight,
                                             Index block) const;

  /// Fields of complex numbers: the bytes from one field to the next, and from one plane to the next.
  struct Array {
    void* data;
    Index field_bytes;
    Index plane_bytes;
  };
  enum class Toward { kColumns, kPlanes };

  /// Moves one chunk of `fields` fields between every rank's planes and every rank's columns.
  void transpose(Toward toward, int chunk, int fields, Index complex_bytes, Array planes, Array columns,
                 bool host_memory) const;

 private:
  [[nodiscard]] std::array<Share, 2> planes_of(int rank) const;

  PaddedGrid padded_;
  int granule_;
  int chunks_;
  int row_columns_;
};

}  // namespace enskog
