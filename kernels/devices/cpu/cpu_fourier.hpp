// Convolutions on the CPU, with the kernels fused into the transforms.
//
// Fields rest in memory transformed within their planes only. A pass over nodes takes one plane back to real
// space, runs the kernel and transforms the outputs, all in cache. A pass over modes does the same across the
// planes, for a few columns at a time. So a field crosses the memory bus once for each pass.
//
// Along an axis with mirrors, only the part and the wave numbers from 0 up are kept. If the rows have mirrors
// too, all amplitudes are real, and a complex column holds two columns of wave numbers.
#pragma once

#include <functional>
#include <optional>

#include "kernels/core/concepts.hpp"
#include "kernels/devices/cpu/lane_site.hpp"
#include "kernels/devices/cpu/mirrored_transform.hpp"
#include "kernels/devices/cpu/tilted_waves.hpp"

namespace enskog::cpu {

class Device;

template <class Real>
struct LaneWork {
  Line<Real> fields;
  bool stored = true;  ///< The nodes are not padding, so the kernel may use its other fields.
  int stored_lanes = kLanes<Real>;

  [[nodiscard]] ENSKOG_INLINE Pack<Real> without_filler(Pack<Real> value) const {
    return value.first_lanes(stored_lanes);
  }

  [[nodiscard]] ENSKOG_INLINE Pack<Real> get(int field) const { return Pack<Real>::load(fields[field]); }
  ENSKOG_INLINE void set(int field, Pack<Real> value) const { value.store(fields[field]); }
};

template <class Real>
struct LaneAmplitudes {
  Line<Real> fields;
  static constexpr bool stored = true;

  [[nodiscard]] ENSKOG_INLINE Complex<Pack<Real>> get(int field) const {
    return load_amplitude(fields[field]);
  }
  ENSKOG_INLINE void set(int field, const Complex<Pack<Real>>& value) const {
    store_amplitude(fields[field], value);
  }
};

template <class Real>
struct LaneMode {
  using Complex = enskog::Complex<Pack<Real>>;
  using Weight = Pack<Real>;

  Vec<Weight, 3> wave, odd_wave;
  Index entry;

  [[nodiscard]] ENSKOG_INLINE Weight k(int axis) const { return wave[axis]; }
  [[nodiscard]] ENSKOG_INLINE Weight odd_k(int axis) const { return odd_wave[axis]; }
  ENSKOG_INLINE Weight weight(const Real* table) const { return Weight::load(table + entry); }
};

template <class Real>
class Fourier {
 public:
  Fourier(const Device& device, const PaddedGrid& whole, const Batches& batches);

  [[nodiscard]] TableLayout table_layout() const { return tables_; }

  /// Runs op(site, work) between the inverse transform of `inputs` fields and the forward one of `outputs`.
  /// Where it does not cover the padding, the outputs there are zero.
  template <class Op>
  void over_nodes(int inputs, const Batch& outputs, const Op& op) {
    const Grid& grid = spectrum_.padded().grid;
    const bool everywhere = covers_padding<Op>(inputs, outputs.count);
    const int end = everywhere ? row_length_ : grid.length;
    visit_rows(inputs, outputs, everywhere, [&](int row, int plane, Line<Real> fields) {
      const int stored = row < grid.rows && plane < grid.planes ? grid.length : 0;
      LaneSite<Real> at(grid, row, plane);
      for (int x = 0; x < end; x += kLanes<Real>) {
        at.move_to(x);
        op(at, LaneWork<Real>{{fields.data + x, fields.stride}, x < stored, stored - x});
      }
    });
  }

  /// Runs op(mode, work) on every wave number.
  template <class Op>
  void over_modes(int inputs, const Batch& outputs, const Op& op) {
    const int planes = spectrum_.padded().size[2];
    const int axis = spectrum_.padded().grid.axis_of[2];
    visit_columns(inputs, outputs, [&](LaneMode<Real> mode, Line<Real> fields) {
      const Index first = mode.entry;
      for (int plane = 0; plane < planes; ++plane) {
        mode.entry = first + Index(tables_.plane_of(plane)) * kLanes<Real>;
        const WaveNumber<Pack<Real>> across = wave_across(plane, mode.entry);
        ENSKOG_UNROLL
        for (int i = 0; i < 3; ++i) {
          if (i != axis) continue;
          mode.wave[i] = across.whole;
          mode.odd_wave[i] = across.odd;
        }
        op(mode, LaneAmplitudes<Real>{{fields.data + Index(plane) * kAmplitudeSize<Real>, fields.stride}});
      }
    });
  }

 private:
  static constexpr int kRows = RowTransform<Real>::kRows;
  using RowVisitor = std::function<void(int row, int plane, Line<Real> fields)>;
  using ColumnVisitor = std::function<void(LaneMode<Real> mode, Line<Real> fields)>;

  struct RowJob {
    int inputs;
    const Batch& outputs;
    bool everywhere;  ///< On the padding too.
    const RowVisitor& visit;
    Real* scratch;
  };

  /// Complex fields as [field][plane][column], with strides in reals.
  struct Spectra {
    std::shared_ptr<void> memory;
    Index plane_stride = 0;
    Index field_stride = 0;

    Spectra() = default;
    Spectra(int planes, Index columns);
    [[nodiscard]] std::size_t size(int fields) const {
      return sizeof(Real) * static_cast<std::size_t>(fields * field_stride);
    }
    [[nodiscard]] Real* at(int field, Index plane) const {
      return static_cast<Real*>(memory.get()) + field * field_stride + plane * plane_stride;
    }
    [[nodiscard]] Spectrum::Array bytes() const {
      return {memory.get(), field_stride * Index(sizeof(Real)), plane_stride * Index(sizeof(Real))};
    }
  };

  [[nodiscard]] ENSKOG_INLINE WaveNumber<Pack<Real>> wave_across(int plane, Index entry) const {
    if (tilted_) return tilted_->wave_across(entry);
    const WaveNumber<Real>& own = across_[static_cast<std::size_t>(plane)];
    return {Pack<Real>(own.whole), Pack<Real>(own.odd)};
  }

  void visit_rows(int inputs, const Batch& outputs, bool everywhere, const RowVisitor& visit);
  void visit_plane(const RowJob& job, int plane) const;
  void visit_row_group(const RowJob& job, int row, int plane, int count) const;
  void transform_plane(Direction direction, Symmetry symmetry, int field, int plane, Real* upcoming,
                       Real* scratch) const;
  void transform_line(int level, Direction direction, Symmetry symmetry, Line<Real> source, Line<Real> target,
                      Real* scratch, Upcoming upcoming) const;
  void visit_columns(int inputs, const Batch& outputs, const ColumnVisitor& visit);
  void visit_mirrored_column(int inputs, const Batch& outputs, const ColumnVisitor& visit, Index column,
                             Line<Real> work) const;
  [[nodiscard]] LaneMode<Real> first_mode(Index column) const;
  [[nodiscard]] Real* own_plane(int field, int plane) const {
    return planes_.at(field, own_planes_[static_cast<std::size_t>(plane)]);
  }
  [[nodiscard]] Real* scratch_of(int thread) const;

  int threads_;
  int fields_;
  Spectrum spectrum_;  ///< Of what is kept.
  TableLayout tables_;
  int row_length_;  ///< With the padding.
  RowTransform<Real> along_rows_;
  std::array<LineTransform<Real>, 2> along_levels_;  ///< Across the rows, and across the planes.
  /// These take the place of those at a level with mirrors.
  std::optional<MirroredRowTransform<Real>> mirrored_rows_;
  std::array<std::optional<MirroredTransform<Real>>, 2> mirrored_levels_;
  Batch held_;                            ///< The outputs of the last pass.
  std::vector<WaveNumber<Real>> across_;  ///< Of each plane.
  std::optional<TiltedWaves<Real>> tilted_;
  /// Ranks on one machine share all planes. Otherwise each has its own, and gathers columns by messages.
  Spectra planes_, gathered_;
  std::vector<Index> own_planes_;  ///< Where this rank's planes are among those, and the one after them.
  Index real_row_;                 ///< Reals from one scratch row to the next.
  Index work_field_;               ///< And from one scratch field to the next.
  std::vector<std::shared_ptr<void>> scratch_;
};

}  // namespace enskog::cpu
