#include <gtest/gtest.h>

#include <atomic>
#include <numeric>
#include <thread>

#include "kernels/devices/cpu/cpu_device.hpp"

namespace enskog::cpu {
namespace {

void expect_each_item_once(int threads) {
  for (Index count = 0; count < 300; ++count) {
    std::vector<int> visits(count);
    std::vector<std::atomic<int>> busy(threads);
    parallel_ranges(threads, count, [&](Index first, Index end, int thread) {
      // A thread's number picks its scratch memory, so no two may have the same.
      EXPECT_EQ(++busy.at(thread), 1);
      for (Index item = first; item < end; ++item) ++visits[item];
      --busy[thread];
    });
    EXPECT_EQ(std::ranges::count(visits, 1), count);
  }
}

TEST(Threads, ALoopVisitsEachItemOnce) {
  for (const int threads : {1, 2, 7}) expect_each_item_once(threads);
}

TEST(Threads, SeveralCallersLoopSideBySide) {
  std::thread other(expect_each_item_once, 3);
  expect_each_item_once(3);
  other.join();
}

TEST(Threads, AnExceptionInAnyPieceReachesTheCallerAndTheTeamGoesOn) {
  for (Index faulty = 0; faulty < 64; ++faulty) {
    const auto body = [&](Index first, Index end, int /*thread*/) {
      if (first <= faulty && faulty < end) throw std::length_error("faulty");
    };
    EXPECT_THROW(parallel_ranges(3, 64, body), std::length_error);
  }
  expect_each_item_once(3);
}

TEST(Threads, DenormalsAreFlushedOnlyWithinALoop) {
  const volatile double least = std::numeric_limits<double>::min();
  volatile double half = 1;
  parallel_ranges(1, 1, [&](Index /*first*/, Index /*end*/, int /*thread*/) { half = least / 2; });
  EXPECT_EQ(half, 0);
  EXPECT_GT(least / 2, 0);
}

/// Adds the neighbors on the diagonals of planes and rows.
struct AddNeighbors {
  const double* source;
  double* target;

  template <class Site>
  void operator()(const Site& at) const {
    auto sum = at.load(target);
    for (const int y : {-1, 0, 1}) {
      for (const int z : {-1, 0, 1}) sum += at.load(source, {0, y, z});
    }
    at.store(target, sum);
  }
};

TEST(Threads, TwoKernelsInTurnDoWhatTheyDoOneAfterTheOther) {
  // Rows so long that a plane has several strips.
  constexpr int kLength = 1024;
  for (const int threads : {1, 3}) {
    for (const int rows : {1, 2, 3, 8}) {
      for (const int planes : {1, 2, 3, 50}) {
        const Device device(threads);
        const Grid grid{{0, 1, 2}, kLength, kLength, rows, planes, false, false};
        std::vector<double> apart(2 * grid.size());
        std::iota(apart.begin(), apart.end(), 0);
        std::vector<double> together = apart;
        double* other = &apart[grid.size()];
        device.for_nodes<double>(grid, AddNeighbors{apart.data(), other});
        device.for_nodes<double>(grid, AddNeighbors{other, apart.data()});
        other = &together[grid.size()];
        device.for_nodes_in_turn<double>(grid, AddNeighbors{together.data(), other},
                                         AddNeighbors{other, together.data()});
        EXPECT_TRUE(together == apart) << threads << " threads, " << rows << " rows, " << planes << " planes";
      }
    }
  }
}

}  // namespace
}  // namespace enskog::cpu
