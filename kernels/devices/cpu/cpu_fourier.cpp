#include "kernels/devices/cpu/cpu_fourier.hpp"

#include <bit>

#include "kernels/devices/cpu/cpu_device.hpp"
#include "kernels/devices/ranks/shared_memory.hpp"

namespace enskog::cpu {
namespace {

/// Strides are an odd number of cache lines, or their rows would all compete for a few cache sets.
template <class Real>
Index odd_lines(Index reals) {
  constexpr Index kLine = 64 / sizeof(Real);
  return (round_up(reals, kLine) / kLine | 1) * kLine;
}

/// The amplitudes that are fetched together.
constexpr int kBurst = Upcoming::kBytes / (2 * kVectorBytes);

template <class Real>
Upcoming part_of(const Real* first, Index stride, int rows) {
  return {reinterpret_cast<const char*>(first), stride * Index(sizeof(Real)), rows};
}

/// Ranks trade columns in parts that stay in cache, which also keeps the second buffer small.
int chunks_for(const PaddedGrid& padded) {
  constexpr Index kNodesInChunk = 1 << 15;
  if (padded.ranks.size() == 1) return 1;
  const Index nodes = Index(padded.size[0]) * padded.size[1] * padded.size[2] / padded.ranks.size();
  return static_cast<int>(std::clamp<Index>(nodes / kNodesInChunk, 1, 16));
}

/// The grid whose spectrum takes as much room as that of the part. No pass needs the upper images.
PaddedGrid kept_of(PaddedGrid padded) {
  for (int level = 0; level < 3; ++level) {
    if (padded.is_mirrored(level)) padded.size[level] = padded.size[level] / 2 + (level > 0 ? 1 : 0);
  }
  padded.stored_planes = std::min(padded.stored_planes, padded.size[2]);
  return padded;
}

template <class Real>
ENSKOG_INLINE Complex<Pack<Real>> power_of_i(int power) {
  const Pack<Real> sign(power % 4 < 2 ? 1 : -1);
  return power % 2 == 0 ? Complex<Pack<Real>>{sign, Pack<Real>(0)} : Complex<Pack<Real>>{Pack<Real>(0), sign};
}

/// Multiplies by a power of i.
template <class Real>
void turn_line(int power, int length, Line<Real> line) {
  const Complex<Pack<Real>> factor = power_of_i<Real>(power);
  for (int i = 0; i < length && power > 0; ++i) store_amplitude(line[i], factor * load_amplitude(line[i]));
}

}  // namespace

template <class Real>
Fourier<Real>::Spectra::Spectra(int planes, Index columns)
    : plane_stride(odd_lines<Real>(2 * columns)), field_stride(odd_lines<Real>(plane_stride * planes)) {}

template <class Real>
Fourier<Real>::Fourier(const Device& device, const PaddedGrid& whole, const Batches& batches)
    : threads_(device.threads()),
      fields_(batches.largest()),
      spectrum_(kept_of(whole), kLanes<Real>, chunks_for(whole)),
      tables_(Spectrum(whole, whole.is_mirrored(0) ? kAmplitudeSize<Real> : kLanes<Real>, chunks_for(whole))
                  .table_layout(kLanes<Real>)),
      row_length_(whole.is_mirrored(0) ? whole.size[0] / 2 + 1 : whole.size[0]),
      along_rows_(whole.is_mirrored(0) ? 1 : whole.size[0]),
      along_levels_{LineTransform<Real>(whole.is_mirrored(1) ? 1 : whole.size[1]),
                    LineTransform<Real>(whole.is_mirrored(2) ? 1 : whole.size[2])},
      planes_(spectrum_.padded().size[2], spectrum_.columns()),
      real_row_(odd_lines<Real>(std::max(row_length_, whole.grid.length))),
      work_field_(odd_lines<Real>(std::max<Index>(real_row_, spectrum_.padded().size[2]) * kRows)) {
  const PaddedGrid& padded = spectrum_.padded();
  for (int plane = 0; plane < padded.size[2]; ++plane) {
    across_.push_back({Real(padded.metric.wave_number(padded.grid.axis_of[2], plane)),
                       Real(padded.metric.odd_wave_number(padded.grid.axis_of[2], plane))});
  }
  if (padded.metric.tilt.any()) tilted_.emplace(spectrum_, tables_);
  // Planes of a single row are transformed in groups, which must lie evenly.
  if (padded.size[1] > 1) planes_.memory = share_memory(padded.ranks, planes_.size(fields_));
  for (int plane = 0; plane <= spectrum_.local_planes(); ++plane)
    own_planes_.push_back(planes_.memory ? spectrum_.global_plane(plane) : plane);
  if (!planes_.memory) {
    planes_ = Spectra(spectrum_.local_planes(), spectrum_.columns());
    planes_.memory = allocate_zeros(planes_.size(fields_));
    gathered_ = Spectra(padded.size[2], spectrum_.chunk_columns(0, 0).count + kLanes<Real>);
    if (padded.ranks.size() > 1) gathered_.memory = allocate_zeros(gathered_.size(fields_));
  }
  Index for_lines = std::max(
      {along_rows_.scratch_size(), along_levels_[0].scratch_size(), along_levels_[1].scratch_size()});
  for (int level = 1; level < 3; ++level) {
    if (!padded.is_mirrored(level)) continue;
    for_lines = std::max(
        for_lines,
        mirrored_levels_[level - 1].emplace(padded.mirrors, padded.grid.axis_of[level]).scratch_size());
  }
  if (padded.is_mirrored(0)) {
    for_lines = std::max({for_lines, fields_ * work_field_,
                          mirrored_rows_.emplace(padded.mirrors, padded.grid.axis_of[0]).scratch_size()});
  }
  const Index reals = fields_ * work_field_ + for_lines;
  for (int thread = 0; thread < threads_; ++thread) {
    scratch_.push_back(allocate(sizeof(Real) * static_cast<std::size_t>(reals)));
    std::fill_n(scratch_of(thread), reals, Real(0));
  }
}

template <class Real>
Real* Fourier<Real>::scratch_of(int thread) const {
  return static_cast<Real*>(scratch_[static_cast<std::size_t>(thread)].get());
}

template <class Real>
void Fourier<Real>::visit_rows(int inputs, const Batch& outputs, bool everywhere, const RowVisitor& visit) {
  const PaddedGrid& padded = spectrum_.padded();
  const int planes = everywhere ? spectrum_.local_planes() : std::min(padded.grid.planes, padded.size[2]);
  // Planes of a single row are grouped as the rows of a plane are.
  const int together = padded.size[1] == 1 ? kRows : 1;
  parallel_ranges(threads_, round_up(planes, together) / together, [&](Index first, Index end, int thread) {
    const RowJob job{inputs, outputs, everywhere, visit, scratch_of(thread)};
    for (auto plane = static_cast<int>(first * together); plane < end * together; plane += together) {
      if (padded.size[1] == 1) {
        visit_row_group(job, 0, plane, std::min(together, planes - plane));
      } else {
        visit_plane(job, plane);
      }
    }
  });
  held_ = outputs;
  for (int field = 0; field < outputs.count; ++field) {
    for (int plane = planes; plane < spectrum_.local_planes(); ++plane)
      std::fill_n(own_plane(field, plane), planes_.plane_stride, Real(0));
  }
}

template <class Real>
void Fourier<Real>::visit_plane(const RowJob& job, int plane) const {
  const PaddedGrid& padded = spectrum_.padded();
  Real* scratch = job.scratch + fields_ * work_field_;
  for (int field = 0; field < job.inputs; ++field) {
    Real* upcoming = field + 1 < job.inputs ? own_plane(field + 1, plane) : own_plane(0, plane + 1);
    transform_plane(Direction::kInverse, held_[field], field, plane, upcoming, scratch);
  }
  const int rows = job.everywhere ? padded.size[1] : std::min(padded.grid.rows, padded.size[1]);
  for (int row = 0; row < rows; row += kRows) {
    visit_row_group(job, row, plane, std::min(kRows, rows - row));
  }
  for (int field = 0; field < job.outputs.count; ++field) {
    Real* start = own_plane(field, plane);
    std::fill(start + Index(2) * rows * spectrum_.row_columns(), start + 2 * spectrum_.columns(), Real(0));
    transform_plane(Direction::kForward, job.outputs[field], field, plane, nullptr, scratch);
  }
}

template <class Real>
void Fourier<Real>::transform_plane(Direction direction, Symmetry symmetry, int field, int plane,
                                    Real* upcoming, Real* scratch) const {
  const Index row = Index(2) * spectrum_.row_columns();
  const int length = spectrum_.padded().size[1];
  const bool forward = direction == Direction::kForward;
  if (tilted_) tilted_->twiddle_plane(direction, forward ? 1 : 2, plane, own_plane(field, plane));
  for (Index x = 0; x < row; x += kAmplitudeSize<Real>) {
    const Line<Real> line{own_plane(field, plane) + x, row};
    transform_line(1, direction, symmetry, line, line, scratch,
                   upcoming != nullptr ? part_of(upcoming + x * length, kBurst * kAmplitudeSize<Real>,
                                                 (length + kBurst - 1) / kBurst)
                                       : Upcoming{});
  }
  if (tilted_) tilted_->twiddle_plane(direction, forward ? 2 : 1, plane, own_plane(field, plane));
}

template <class Real>
void Fourier<Real>::transform_line(int level, Direction direction, Symmetry symmetry, Line<Real> source,
                                   Line<Real> target, Real* scratch, Upcoming upcoming) const {
  if (const auto& mirrored = mirrored_levels_[level - 1])
    return mirrored->run(direction, symmetry, source, target, scratch);
  along_levels_[level - 1].run(direction, source, target, scratch, upcoming);
}

template <class Real>
void Fourier<Real>::visit_row_group(const RowJob& job, int row, int plane, int count) const {
  const PaddedGrid& padded = spectrum_.padded();
  const bool flat = padded.size[1] == 1;
  const Index row_stride = flat ? planes_.plane_stride : Index(2) * spectrum_.row_columns();
  const auto spectra = [&](int field) {
    return Line<Real>{own_plane(field, plane) + row * row_stride, row_stride};
  };
  const auto reals = [&](int field) { return Line<Real>{job.scratch + field * work_field_, real_row_}; };
  Real* scratch = job.scratch + fields_ * work_field_;

  for (int field = 0; field < job.inputs; ++field) {
    if (mirrored_rows_) {
      mirrored_rows_->run(Direction::kInverse, held_[field], spectra(field), reals(field), count, scratch);
    } else {
      along_rows_.inverse(spectra(field), count, reals(field), scratch);
    }
  }
  for (int i = 0; i < count; ++i)
    job.visit(flat ? 0 : row + i, flat ? plane + i : plane, {reals(0)[i], work_field_});
  const int written = job.everywhere ? row_length_ : std::min(padded.grid.length, row_length_);
  for (int field = 0; field < job.outputs.count; ++field) {
    // Rows are transformed in pairs, so stale numbers in a missing row would round into its partner.
    for (int i = 0; i < kRows; ++i) {
      std::fill(reals(field)[i] + (i < count ? written : 0), reals(field)[i] + row_length_, Real(0));
    }
    if (mirrored_rows_) {
      mirrored_rows_->run(Direction::kForward, job.outputs[field], reals(field), spectra(field), count,
                          scratch);
      // So would those in the unused part of a last complex column.
      for (int i = 0; i < count; ++i)
        std::fill(spectra(field)[i] + row_length_, spectra(field)[i] + 2 * spectrum_.row_columns(), Real(0));
    } else {
      along_rows_.forward(reals(field), spectra(field), count, scratch);
    }
  }
}

template <class Real>
LaneMode<Real> Fourier<Real>::first_mode(Index column) const {
  const PaddedGrid& padded = spectrum_.padded();
  const int* axis = padded.grid.axis_of;
  const auto x = static_cast<int>(column % tables_.row_columns);
  const auto row = static_cast<int>(column / tables_.row_columns);
  LaneMode<Real> mode{};
  for (int lane = 0; lane < kLanes<Real>; ++lane) {
    mode.wave[axis[0]].raw[lane] = Real(padded.metric.wave_number(axis[0], x + lane));
    mode.odd_wave[axis[0]].raw[lane] = Real(padded.metric.odd_wave_number(axis[0], x + lane));
  }
  mode.wave[axis[1]] = Real(padded.metric.wave_number(axis[1], row));
  mode.odd_wave[axis[1]] = Real(padded.metric.odd_wave_number(axis[1], row));
  for (int lane = 0; tilted_ && lane < kLanes<Real>; ++lane) {
    const int entries[3]{x + lane, row, 0};
    const WaveNumber<Real> wave = padded.metric.template wave<Real>(1, entries);
    mode.wave[1].raw[lane] = wave.whole;
    mode.odd_wave[1].raw[lane] = wave.odd;
  }
  mode.entry = tables_.column_of(x, row) * tables_.planes;
  return mode;
}

/// A kernel gets Fourier's amplitudes, which have a factor of -i for each sine.
template <class Real>
void Fourier<Real>::visit_mirrored_column(int inputs, const Batch& outputs, const ColumnVisitor& visit,
                                          Index column, Line<Real> work) const {
  const int planes = spectrum_.padded().size[2];
  const auto sines = [axes = spectrum_.padded().mirrors.axes()](Symmetry symmetry) {
    return std::popcount(unsigned(symmetry.odd & axes));
  };
  if (!mirrored_rows_) {
    for (int field = 0; field < inputs; ++field)
      turn_line<Real>(3 * sines(held_[field]), planes, {work[field]});
    visit(first_mode(column), work);
    for (int field = 0; field < outputs.count; ++field)
      turn_line<Real>(sines(outputs[field]), planes, {work[field]});
    return;
  }
  const Line<Real> apart{work[fields_], work.stride};
  for (const int part : {0, kLanes<Real>}) {
    if ((2 * column + part) % tables_.row_columns >= row_length_) {
      // Nothing else would clear what rounding brings over from the other part.
      for (int field = 0; field < outputs.count; ++field) {
        for (int i = 0; i < planes; ++i) Pack<Real>(0).store(Line<Real>{work[field] + part}[i]);
      }
      continue;
    }
    for (int field = 0; field < inputs; ++field) {
      const Line<Real> reals{work[field] + part}, amplitudes{apart[field]};
      const Complex<Pack<Real>> factor = power_of_i<Real>(3 * sines(held_[field]));
      for (int i = 0; i < planes; ++i) store_amplitude(amplitudes[i], Pack<Real>::load(reals[i]) * factor);
    }
    visit(first_mode(2 * column + part), apart);
    for (int field = 0; field < outputs.count; ++field) {
      const Line<Real> reals{work[field] + part}, amplitudes{apart[field]};
      const Complex<Pack<Real>> factor = power_of_i<Real>(sines(outputs[field]));
      for (int i = 0; i < planes; ++i) (factor * load_amplitude(amplitudes[i])).real.store(reals[i]);
    }
  }
}

template <class Real>
void Fourier<Real>::visit_columns(int inputs, const Batch& outputs, const ColumnVisitor& visit) {
  const Ranks& ranks = spectrum_.padded().ranks;
  const bool gathers = gathered_.memory != nullptr;
  const Spectra& columns = gathers ? gathered_ : planes_;
  if (!gathers) ranks.barrier();
  const int planes = spectrum_.padded().size[2];
  const int planes_in_turn = (planes + kBurst - 1) / kBurst;
  for (int chunk = 0; chunk < spectrum_.chunks(); ++chunk) {
    const auto transpose = [&](Spectrum::Toward toward, int fields) {
      if (gathers)
        spectrum_.transpose(toward, chunk, fields, 2 * sizeof(Real), planes_.bytes(), gathered_.bytes());
    };
    const Share share = spectrum_.chunk_columns(ranks.rank(), chunk);
    const Index start = gathers ? 0 : 2 * share.first;
    transpose(Spectrum::Toward::kColumns, inputs);
    parallel_ranges(threads_, share.count / kLanes<Real>, [&](Index first, Index end, int thread) {
      const Line<Real> work{scratch_of(thread), work_field_};
      for (Index pack = first; pack < end; ++pack) {
        const auto line = [&](int field, Index at) {
          return Line<Real>{columns.at(field, 0) + start + at * kAmplitudeSize<Real>, columns.plane_stride};
        };
        // Each pack of a burst fetches its share of the planes of the next burst.
        const auto turn = static_cast<int>(pack % kBurst);
        const auto upcoming = [&](int field) {
          return part_of(line(field, pack - turn + kBurst)[turn * planes_in_turn], columns.plane_stride,
                         std::min(planes_in_turn, planes - turn * planes_in_turn));
        };
        for (int field = 0; field < inputs; ++field)
          transform_line(2, Direction::kForward, held_[field], line(field, pack), {work[field]},
                         work[fields_], upcoming(field));
        const Index column = share.first + pack * kLanes<Real>;
        if (spectrum_.padded().mirrors.any()) {
          visit_mirrored_column(inputs, outputs, visit, column, work);
        } else {
          visit(first_mode(column), work);
        }
        for (int field = 0; field < outputs.count; ++field) {
          transform_line(2, Direction::kInverse, outputs[field], {work[field]}, line(field, pack),
                         work[fields_], field < inputs ? Upcoming{} : upcoming(field));
        }
      }
    });
    transpose(Spectrum::Toward::kPlanes, outputs.count);
  }
  held_ = outputs;
  if (!gathers) ranks.barrier();
}

template class Fourier<double>;
template class Fourier<float>;

}  // namespace enskog::cpu
