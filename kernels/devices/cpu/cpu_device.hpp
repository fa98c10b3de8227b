// The CPU as a device: threads over rows, and vector lanes along them.
#pragma once

#include <algorithm>
#include <atomic>
#include <vector>

#include "kernels/devices/cpu/cpu_fourier.hpp"
#include "kernels/devices/cpu/lane_site.hpp"
#include "kernels/devices/cpu/threads.hpp"

namespace enskog::cpu {

class Device {
 public:
  template <class Real>
  using Fourier = cpu::Fourier<Real>;
  template <class Real>
  using Value = Pack<Real>;
  static constexpr int kVectorBytes = cpu::kVectorBytes;
  static constexpr bool kLaunchesAreCostly = false;
  static constexpr Index kTransferBytes = 512 << 10;

  explicit Device(int threads) : threads_(threads) {}

  [[nodiscard]] int threads() const { return threads_; }
  static std::shared_ptr<void> allocate(std::size_t bytes) { return cpu::allocate(bytes); }
  static std::shared_ptr<void> allocate_on_host(std::size_t bytes) { return cpu::allocate(bytes); }
  static void begin_copy(void* target, const void* source, std::size_t bytes) {
    std::memcpy(target, source, bytes);
  }
  static void upload(void* target, const void* source, std::size_t bytes) {
    std::memcpy(target, source, bytes);
  }
  static void download(void* target, const void* source, std::size_t bytes) {
    std::memcpy(target, source, bytes);
  }
  static void wait() {}
  static bool reachable_by_mpi() { return true; }

  /// By all threads, so that each page lies near the thread that will use it.
  void zero(void* target, std::size_t bytes) const {
    parallel_ranges(threads_, static_cast<Index>(bytes), [&](Index first, Index end, int /*thread*/) {
      std::memset(static_cast<char*>(target) + first, 0, static_cast<std::size_t>(end - first));
    });
  }

  template <class Op>
  void for_each(Index count, const Op& op) const {
    constexpr Index kWorthThreads = 2048;
    Index values = count;
    if constexpr (requires { op.components; }) values *= op.components;
    parallel_ranges(values < kWorthThreads ? 1 : threads_, count,
                    [&](Index first, Index end, int /*thread*/) {
                      for (Index item = first; item < end; ++item) op(item);
                    });
  }

  template <class Real, class Op>
  void for_nodes(const Grid& grid, const Op& op) const {
    parallel_ranges(threads_, Index(grid.rows) * grid.planes, [&](Index first, Index end, int /*thread*/) {
      for (Index row = first; row < end; ++row)
        visit_row<Real>(grid, int(row % grid.rows), int(row / grid.rows), op);
    });
  }

  /// The same as for_nodes with `first` and then with `second`, if each touches only a node's neighbors. But
  /// `second` follows a plane behind, in strips that are still in cache. For a grid without ghosts.
  template <class Real, class First, class Second>
  void for_nodes_in_turn(const Grid& grid, const First& first, const Second& second) const {
    constexpr int kNodesInStrip = 3000;
    const int strip = std::max(kNodesInStrip / grid.pitch, 2);
    std::vector<int> edges(static_cast<std::size_t>(grid.planes));
    std::atomic<Index> edge_count = 0;
    parallel_ranges(threads_, grid.planes, [&](Index begin, Index end, int /*thread*/) {
      for (int top = 0; top < grid.rows; top += strip) {
        const int bottom = std::min(top + strip, grid.rows);
        // Row 0 is a neighbor of the last row, so it waits for the last strip.
        const int behind = bottom == grid.rows ? bottom + 1 : bottom - 1;
        for (auto plane = static_cast<int>(begin); plane < end; ++plane) {
          for (int row = top; row < bottom; ++row) visit_row<Real>(grid, row, plane, first);
          for (int row = std::max(top - 1, 1); row < behind && plane > begin + 1; ++row)
            visit_row<Real>(grid, row % grid.rows, plane - 1, second);
        }
      }
      edges[edge_count++] = static_cast<int>(begin);
      if (end > begin + 1) edges[edge_count++] = static_cast<int>(end - 1);
    });
    // These planes had to wait for another thread's.
    parallel_ranges(threads_, edge_count * grid.rows, [&](Index begin, Index end, int /*thread*/) {
      for (Index row = begin; row < end; ++row)
        visit_row<Real>(grid, int(row % grid.rows), edges[row / grid.rows], second);
    });
  }

  /// Adds up plane by plane in a fixed order, so the result does not depend on the threads.
  template <class Real, class Op>
  void reduce(const Grid& grid, const Op& op, double* totals) const {
    std::vector<Totals<Op>> planes(static_cast<std::size_t>(grid.planes), Totals<Op>::zero());
    parallel_ranges(threads_, grid.planes, [&](Index first, Index end, int /*thread*/) {
      for (Index plane = first; plane < end; ++plane) {
        auto& total = planes[static_cast<std::size_t>(plane)];
        for (int row = 0; row < grid.rows; ++row)
          total = combine<Op>(total, reduce_row<Real>(grid, row, int(plane), op));
      }
    });
    auto total = Totals<Op>::zero();
    for (const auto& plane : planes) total = combine<Op>(total, plane);
    std::ranges::copy(total.items, totals);
  }

 private:
  template <class Real, class Op>
  static void visit_row(const Grid& grid, int row, int plane, const Op& op) {
    if constexpr (requires { requires Op::kHot; }) {
      using Inner = LaneSite<Real, false>;
      const int last = grid.pitch - kLanes<Real>;
      // The two copies may round differently, so a node must meet the same one at every step.
      if (!grid.wrap_rows) return visit_run<Inner>(grid, row, plane, 0, grid.length, op);
      visit_run<Inner>(grid, row, plane, kLanes<Real>, last, op);
      // The ends come last, when what they wrap around to is in cache.
      visit_run<LaneSite<Real>>(grid, row, plane, 0, grid.length, op, std::max(last, kLanes<Real>));
    } else {
      visit_run<LaneSite<Real>>(grid, row, plane, 0, grid.length, op);
    }
  }

  template <class Site, class Op>
  __attribute__((noinline)) static void visit_run(const Grid& grid, int row, int plane, int first, int end,
                                                  const Op& given, int step = Site::kWidth) {
    // No store can change a copy, so what follows from it stays out of the loop.
    const std::conditional_t<Site::kInner, Op, const Op&> op = given;
    Site at(grid, row, plane);
    for (int x = first; x < end; x += step) {
      at.move_to(x);
      op(at);
    }
  }

  template <class Real, class Op>
  static Totals<Op> reduce_row(const Grid& grid, int row, int plane, const Op& op) {
    constexpr int kCount = Op::kSums + Op::kMaxima;
    LaneSite<Real> at(grid, row, plane);
    auto lanes = Vec<Pack<Real>, kCount>::zero();
    for (int x = 0; x < grid.length; x += kLanes<Real>) {
      at.move_to(x);
      auto part = op(at);
      // The filler at the row's end may hold anything.
      ENSKOG_UNROLL
      for (int i = 0; i < kCount; ++i) part[i] = part[i].first_lanes(grid.length - x);
      lanes = combine<Op>(lanes, part);
    }
    auto total = Totals<Op>::zero();
    for (int lane = 0; lane < kLanes<Real>; ++lane) {
      Totals<Op> part;
      for (int i = 0; i < kCount; ++i) part[i] = lanes[i].raw[lane];
      total = combine<Op>(total, part);
    }
    return total;
  }

  int threads_;
};

}  // namespace enskog::cpu
