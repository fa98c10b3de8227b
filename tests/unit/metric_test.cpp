#include "kernels/core/metric.hpp"

#include <gtest/gtest.h>

namespace enskog {
namespace {

constexpr Metric kUneven{{8, 5, 3}, {true, true, false}, {0.5, 2, 1}};

TEST(Metric, CellsFillTheBoxAndNodesAreTheirCenters) {
  EXPECT_EQ(kUneven.volume(), 8 * 5 * 3 * kUneven.cell_volume());
  EXPECT_EQ(kUneven.position(0, 7), 3.75);
  EXPECT_EQ(kUneven.node_at(1, 9), 4);
}

TEST(Metric, OnlyPeriodicAxesHaveImages) {
  EXPECT_EQ(kUneven.nearest_image(0, 11), -1);
  EXPECT_EQ(kUneven.in_box(1, -1), 9);
  EXPECT_EQ(kUneven.nearest_image(2, 11), 11);
  EXPECT_EQ(kUneven.in_box(2, -1), -1);
}

TEST(Metric, WavesFitTheBoxAndTurnByAtMostHalfACircleFromNodeToNode) {
  const int entries[]{4, 3, 0};
  const WaveVector wave = kUneven.wave_vector(entries);
  EXPECT_DOUBLE_EQ(wave.phase(0), kPi);
  EXPECT_DOUBLE_EQ(wave[1] * kUneven.length(1), -4 * kPi);
  EXPECT_EQ(kUneven.odd_wave_number(0, 4), 0);
}

}  // namespace
}  // namespace enskog
