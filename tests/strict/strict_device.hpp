// A device for tests that runs on the CPU under a GPU's rules: host code that touches its memory faults, new
// buffers hold NaN, nodes run in shuffled order, and the inverse transform destroys its input. It shares the
// GPU's sites, launches and staged transforms.
#pragma once

#include <cstring>
#include <map>
#include <numeric>

#include "fftw.hpp"
#include "staged_fourier.hpp"

namespace enskog::strict {

/// A device's memory: one range of addresses, so that one system call opens or closes all of it.
struct Arena {
  Arena();
  Arena(const Arena&) = delete;
  Arena& operator=(const Arena&) = delete;
  ~Arena();

  char* start;
  std::map<char*, std::size_t> blocks;
  std::size_t used = 0;
};

/// Opens the memory of a device for as long as it lives.
class Access {
 public:
  explicit Access(const Arena& arena);
  Access(const Access&) = delete;
  Access& operator=(const Access&) = delete;
  ~Access();

 private:
  const Arena& arena_;
};

template <class Real>
class Transforms;

class Device {
 public:
  template <class Real>
  using Fourier = staged::Fourier<Device, Real>;
  template <class Real>
  using Transforms = strict::Transforms<Real>;
  template <class Real>
  static constexpr int kRowMultiple = 1;

  explicit Device(int /*number*/) {}

  [[nodiscard]] static bool reachable_by_mpi() { return false; }
  [[nodiscard]] std::shared_ptr<void> allocate(std::size_t bytes) const;
  [[nodiscard]] Access access() const { return Access(*arena_); }
  void zero(void* target, std::size_t bytes) const;
  void upload(void* target, const void* source, std::size_t bytes) const;
  void download(void* target, const void* source, std::size_t bytes) const;
  static void wait() {}

  template <class Op>
  void for_each(Index count, const Op& op) const {
    const Access open = access();
    const Index stride = shuffling_stride(count);
    for (Index i = 0, item = count / 3; i < count; ++i, item = (item + stride) % count) op(item);
  }

  template <class Op>
  void for_planes(Index size, int planes, const Op& op) const {
    for_each(size * planes, [&](Index index) { op(int(index % size), int(index / size), index); });
  }

  template <class Real, class Op>
  void for_nodes(const Grid& grid, const Op& op) const {
    for_planes(grid.plane_size(), grid.planes, staged::AtNode<Real, Op>{op, grid});
  }

  template <class Real, class Op>
  Totals<Op> reduce(const Grid& grid, const Op& op) const {
    // A GPU adds in a tree. Bins keep the rounding error as small as that does.
    std::vector<Totals<Op>> bins(256, Totals<Op>::zero());
    for_each(grid.size(), [&](Index index) {
      auto& bin = bins[static_cast<std::size_t>(index) % bins.size()];
      bin = combine<Op>(bin, staged::NodeTotals<Real, Op>{op, grid}(index));
    });
    return std::accumulate(bins.begin(), bins.end(), Totals<Op>::zero(),
                           combine<Op, double, Op::kSums + Op::kMaxima>);
  }

 private:
  /// Steps of this size visit every item once, and far from the one before.
  static Index shuffling_stride(Index count);
  void require_device_memory(const void* start, std::size_t bytes) const;

  std::shared_ptr<Arena> arena_ = std::make_shared<Arena>();
};

template <class Real>
class Transforms {
 public:
  explicit Transforms(const Device& device) : device_(device) {}

  void real(bool forward, Real* data, const std::vector<int>& shape, Index batch) {
    const Access open = device_.access();
    std::vector<int> complex = shape;
    complex.back() = shape.back() / 2 + 1;
    std::vector<int> reals = complex;
    reals.back() *= 2;
    const int count = std::accumulate(complex.begin(), complex.end(), 1, std::multiplies());
    const auto rank = static_cast<int>(shape.size());
    auto* spectrum = reinterpret_cast<typename Api::Complex*>(data);
    auto& plan = plans_[{forward, batch, data}];
    if (!plan) {
      plan = forward
                 ? cpu::estimated_plan<Real>(Api::plan_forward, rank, shape.data(), int(batch), data,
                                             reals.data(), 1, 2 * count, spectrum, complex.data(), 1, count)
                 : cpu::estimated_plan<Real>(Api::plan_inverse, rank, shape.data(), int(batch), spectrum,
                                             complex.data(), 1, count, data, reals.data(), 1, 2 * count);
    }
    Api::execute(plan.get());
    // The real rows have replaced the spectrum; what is left of it in their padding is spoiled too.
    for (Index end = reals.back(); !forward && end <= 2 * batch * count; end += reals.back()) {
      std::fill(data + end - (reals.back() - shape.back()), data + end, Real(NAN));
    }
  }

  void across(bool forward, Real* data, int length, Index columns) {
    const Access open = device_.access();
    auto* spectrum = reinterpret_cast<typename Api::Complex*>(data);
    auto& plan = plans_[{forward, columns, data}];
    if (!plan) {
      plan = cpu::estimated_plan<Real>(Api::plan_complex, 1, &length, int(columns), spectrum, nullptr,
                                       int(columns), 1, spectrum, nullptr, int(columns), 1,
                                       forward ? FFTW_FORWARD : FFTW_BACKWARD);
    }
    Api::execute(plan.get());
  }

 private:
  using Api = cpu::Fftw<Real>;

  const Device& device_;
  std::map<std::tuple<bool, Index, Real*>, cpu::FftwPlan<Real>> plans_;
};

}  // namespace enskog::strict
