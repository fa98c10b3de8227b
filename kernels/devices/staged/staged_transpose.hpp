// How the GPUs of several ranks trade their planes of a spectrum for columns, and back.
//
// A kernel packs what each peer gets into one run of memory, since MPI libraries send strided GPU memory row
// by row. The packages lie on the GPU if MPI can reach it, and otherwise in pinned host memory. A rank's own
// share never leaves its GPU.
#pragma once

#include <memory>

#include "kernels/devices/ranks/spectrum.hpp"

namespace enskog::staged {

/// A part of an array [field][plane][column].
template <class T>
struct Block {
  T* data;
  Index field_stride, plane_stride;

  [[nodiscard]] Block from(Index plane, Index column = 0) const {
    return {data + plane * plane_stride + column, field_stride, plane_stride};
  }
  ENSKOG_INLINE T& at(int field, int plane, int column) const {
    return data[field * field_stride + plane * plane_stride + column];
  }
};

template <class T>
struct CopyBlock {
  Block<T> target, source;
  int planes;

  ENSKOG_INLINE void operator()(int column, int row, Index /*index*/) const {
    target.at(row / planes, row % planes, column) = source.at(row / planes, row % planes, column);
  }
};

/// The entries of one field that a rank trades with the others: those of its planes, and of its columns.
inline std::pair<Index, Index> traded_entries(const Spectrum& spectrum) {
  const Index mine = spectrum.my_columns().count;
  return {spectrum.local_planes() * (spectrum.columns() - mine),
          (spectrum.padded().size[2] - spectrum.local_planes()) * mine};
}

template <class Device, class T>
class Transposer {
 public:
  /// `planes` holds all columns of this rank's planes, and `columns` all planes of this rank's columns.
  Transposer(const Device& device, const Spectrum& spectrum, int fields, Block<T> planes, Block<T> columns)
      : device_(device), spectrum_(spectrum), planes_(planes), columns_(columns) {
    const auto [of_planes, of_columns] = traded_entries(spectrum);
    const auto bytes = sizeof(T) * static_cast<std::size_t>(fields * (of_planes + of_columns));
    packages_ = device.reachable_by_mpi() ? device.allocate(bytes) : device.allocate_on_host(bytes);
  }

  void transpose(Spectrum::Toward toward, int fields) const {
    const Ranks& ranks = spectrum_.padded().ranks;
    const bool gathers = toward == Spectrum::Toward::kColumns;
    const Index my_planes = spectrum_.local_planes();
    const Share mine = spectrum_.my_columns();
    // What flows from the planes to the columns on the way there flows the other way on the way back.
    const auto move = [&](Block<T> plane_side, Block<T> column_side, Index planes, Index columns) {
      const CopyBlock<T> copy{gathers ? column_side : plane_side, gathers ? plane_side : column_side,
                              int(planes)};
      device_.for_planes(columns, fields * int(planes), copy);
    };
    const auto move_columns_of = [&](int rank, Block<T> plane_side) {
      for (const Share& part : spectrum_.planes_of(rank)) {
        move(plane_side, columns_.from(part.first), part.count, mine.count);
        plane_side = plane_side.from(part.count);
      }
    };

    std::vector<Message> of_planes;
    std::vector<Message> of_columns;
    T* next = static_cast<T*>(packages_.get());
    const auto reserve = [&](std::vector<Message>& messages, int peer, Index planes, Index columns) {
      messages.push_back({peer, next, fields * planes * columns * Index(sizeof(T))});
      next += fields * planes * columns;
    };
    for (int peer = 0; peer < ranks.size(); ++peer) {
      if (peer == ranks.rank()) continue;
      reserve(of_planes, peer, my_planes, spectrum_.chunk_columns(peer, 0).count);
      reserve(of_columns, peer, spectrum_.plane_count_of(peer), mine.count);
    }
    const auto move_planes = [&] {
      for (const Message& message : of_planes) {
        const Share theirs = spectrum_.chunk_columns(message.peer, 0);
        move(planes_.from(0, theirs.first), package(message, my_planes, theirs.count), my_planes,
             theirs.count);
      }
    };
    const auto move_columns = [&] {
      for (const Message& message : of_columns)
        move_columns_of(message.peer, package(message, spectrum_.plane_count_of(message.peer), mine.count));
    };

    gathers ? move_planes() : move_columns();
    device_.wait();
    move_columns_of(ranks.rank(), planes_.from(0, mine.first));
    ranks.exchange(gathers ? of_planes : of_columns, gathers ? of_columns : of_planes);
    gathers ? move_columns() : move_planes();
  }

 private:
  static Block<T> package(const Message& message, Index planes, Index columns) {
    return {static_cast<T*>(message.data), planes * columns, columns};
  }

  const Device& device_;
  const Spectrum& spectrum_;
  Block<T> planes_, columns_;
  std::shared_ptr<void> packages_;
};

}  // namespace enskog::staged
