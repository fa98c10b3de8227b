// Convolutions as a GPU does them: batched library transforms in place, with a kernel between them.
// The interface is that of kernels/cpu/cpu_fourier.hpp.
#pragma once

#include <memory>
#include <vector>

#include "node_site.hpp"
#include "spectrum.hpp"

namespace enskog::staged {

template <class Real>
struct alignas(2 * sizeof(Real)) Complex {
  Real real, imaginary;

  ENSKOG_INLINE friend Complex operator+(Complex a, Complex b) {
    return {a.real + b.real, a.imaginary + b.imaginary};
  }
  ENSKOG_INLINE friend Complex operator*(Real a, Complex b) { return {a * b.real, a * b.imaginary}; }
  ENSKOG_INLINE friend Complex times_i(Complex a) { return {-a.imaginary, a.real}; }
  ENSKOG_INLINE Complex& operator+=(Complex other) { return *this = *this + other; }
};

template <class T>
struct Work {
  Field<T> fields;
  bool stored = true;

  [[nodiscard]] ENSKOG_INLINE T get(int field) const { return *fields[field]; }
  ENSKOG_INLINE void set(int field, T value) const { *fields[field] = value; }
};

template <class Real>
struct Mode {
  using Complex = staged::Complex<Real>;
  using Weight = Real;

  Real wave[3], odd_wave[3];
  Index entry;

  [[nodiscard]] ENSKOG_INLINE Real k(int axis) const { return wave[axis]; }
  [[nodiscard]] ENSKOG_INLINE Real odd_k(int axis) const { return odd_wave[axis]; }
  ENSKOG_INLINE Real weight(const Real* table) const { return table[entry]; }
};

template <class Real, class Op>
struct AtPaddedNode {
  Op op;
  Grid grid;
  Field<Real> fields;
  int length, pitch;
  int outputs;
  bool everywhere;

  ENSKOG_INLINE void operator()(int within, int plane, Index index) const {
    const int x = within % pitch;
    const int row = within / pitch;
    const bool stored = x < grid.length && row < grid.rows && plane < grid.planes;
    const Work<Real> work{{fields.data + index, fields.stride}, stored};
    if (stored || (everywhere && x < length)) return op(NodeSite<Real>(grid, x, row, plane), work);
    for (int field = 0; field < outputs; ++field) work.set(field, 0);
  }
};

template <class Real, class Op>
struct AtMode {
  Op op;
  Field<Complex<Real>> fields;
  int axis_of[3], size[3];
  int first_column, columns, row_columns;

  ENSKOG_INLINE void operator()(int column, int plane, Index index) const {
    const int x = (first_column + column) % row_columns;
    const int row = (first_column + column) / row_columns;
    Mode<Real> mode;
    ENSKOG_UNROLL
    for (int axis = 0; axis < 3; ++axis) {
      const int entry = axis == axis_of[0] ? x : axis == axis_of[1] ? row : plane;
      const int count = axis == axis_of[0] ? size[0] : axis == axis_of[1] ? size[1] : size[2];
      mode.wave[axis] = wave_number<Real>(entry, count);
      mode.odd_wave[axis] = odd_wave_number<Real>(entry, count);
    }
    mode.entry = Index(folded(plane, size[2])) * columns + column;
    op(mode, Work<Complex<Real>>{{fields.data + index, fields.stride}});
  }
};

/// The device supplies for_planes(size, planes, op) and Transforms<Real>, with `real` and `across`.
template <class Device, class Real>
class Fourier {
 public:
  Fourier(const Device& device, const PaddedGrid& padded, int fields)
      : device_(device),
        transforms_(device),
        spectrum_(padded, 1, 1),
        shared_(padded.ranks.size() > 1),
        planes_(device, fields, spectrum_.local_planes(), spectrum_.columns()),
        gathered_(device, shared_ ? fields : 0, padded.size[2], spectrum_.my_columns().count) {
    for (int level = shared_ ? 1 : 2; level >= 0; --level) {
      if (padded.size[level] > 1) shape_.push_back(padded.size[level]);
    }
  }

  [[nodiscard]] std::vector<double> tabulate(const std::function<double(const WaveVector&)>& weight) const {
    return spectrum_.tabulate(weight, spectrum_.my_columns().count);
  }
  [[nodiscard]] Index table_size() const { return spectrum_.my_columns().count * spectrum_.folded_planes(); }

  template <class Op>
  void over_nodes(int inputs, int outputs, const Op& op) {
    const PaddedGrid& padded = spectrum_.padded();
    const Field<Real> reals{&planes_.fields.data->real, 2 * planes_.fields.stride};
    const Index batch = shared_ ? spectrum_.local_planes() : 1;
    if (inputs > 0 && !shape_.empty()) transforms_.real(false, reals.data, shape_, inputs * batch);
    device_.for_planes(
        2 * spectrum_.columns(), spectrum_.local_planes(),
        AtPaddedNode<Real, Op>{op, padded.grid, reals, padded.size[0], 2 * spectrum_.row_columns(), outputs,
                               inputs > 0 && outputs > 0});
    if (outputs > 0 && !shape_.empty()) transforms_.real(true, reals.data, shape_, outputs * batch);
  }

  template <class Op>
  void over_modes(int inputs, int outputs, const Op& op) {
    const int* axis = spectrum_.padded().grid.axis_of;
    const int* size = spectrum_.padded().size;
    const Share mine = spectrum_.my_columns();
    if (shared_) transpose(Spectrum::Toward::kColumns, inputs);
    if (shared_) transform_across(true, inputs);
    device_.for_planes(mine.count, size[2],
                       AtMode<Real, Op>{op,
                                        (shared_ ? gathered_ : planes_).fields,
                                        {axis[0], axis[1], axis[2]},
                                        {size[0], size[1], size[2]},
                                        int(mine.first),
                                        int(mine.count),
                                        spectrum_.row_columns()});
    if (shared_) transform_across(false, outputs);
    if (shared_) transpose(Spectrum::Toward::kPlanes, outputs);
  }

 private:
  static constexpr Index kBytes = sizeof(Complex<Real>);

  struct Spectra {
    std::shared_ptr<void> memory;
    Field<Complex<Real>> fields;
    Index columns;
    std::vector<char> mirror;  ///< On the host, for an MPI that cannot reach the device.

    Spectra(const Device& device, int count, int planes, Index plane_columns)
        : memory(device.allocate(static_cast<std::size_t>(kBytes * count * planes * plane_columns))),
          fields{static_cast<Complex<Real>*>(memory.get()), planes * plane_columns},
          columns(plane_columns) {}

    [[nodiscard]] std::size_t size(int count) const {
      return static_cast<std::size_t>(kBytes * count * fields.stride);
    }

    Spectrum::Array bytes(bool on_host, int count) {
      if (on_host && mirror.size() < size(count)) mirror.resize(size(count));
      return {on_host ? mirror.data() : memory.get(), kBytes * fields.stride, kBytes * columns};
    }
  };

  void transform_across(bool forward, int fields) {
    for (int field = 0; field < fields && gathered_.columns > 0; ++field) {
      transforms_.across(forward, &gathered_.fields[field]->real, spectrum_.padded().size[2],
                         gathered_.columns);
    }
  }

  void transpose(Spectrum::Toward toward, int fields) {
    const bool staged = !device_.reachable_by_mpi();
    const auto planes = planes_.bytes(staged, fields);
    const auto columns = gathered_.bytes(staged, fields);
    Spectra& source = toward == Spectrum::Toward::kColumns ? planes_ : gathered_;
    Spectra& target = toward == Spectrum::Toward::kColumns ? gathered_ : planes_;
    device_.wait();
    if (staged) device_.download(source.mirror.data(), source.memory.get(), source.size(fields));
    spectrum_.transpose(toward, 0, fields, kBytes, planes, columns, staged);
    if (staged) device_.upload(target.memory.get(), target.mirror.data(), target.size(fields));
  }

  const Device& device_;
  typename Device::template Transforms<Real> transforms_;
  Spectrum spectrum_;
  bool shared_;
  Spectra planes_, gathered_;
  std::vector<int> shape_;  ///< Of one real transform: the whole grid, or a plane if ranks share the grid.
};

/// Runs a node kernel where a device offers for_planes.
template <class Real, class Op>
struct AtNode {
  Op op;
  Grid grid;

  ENSKOG_INLINE auto operator()(int within, int plane, Index /*index*/) const {
    return op(NodeSite<Real>(grid, within % grid.pitch, within / grid.pitch, plane));
  }
};

/// One node's share of a reduction, in double precision.
template <class Real, class Op>
struct NodeTotals {
  Op op;
  Grid grid;

  ENSKOG_INLINE Totals<Op> operator()(Index index) const {
    const auto part = op(NodeSite<Real>::at_index(grid, index));
    Totals<Op> result;
    ENSKOG_UNROLL
    for (int i = 0; i < Op::kSums + Op::kMaxima; ++i) result[i] = part[i];
    return result;
  }
};

}  // namespace enskog::staged
