// The strict device must really be strict, or the tests on it prove nothing.
#include "strict_device.hpp"

#include <gtest/gtest.h>

namespace enskog::strict {
namespace {

TEST(StrictDeviceDeathTest, HostCodeThatTouchesItsMemoryFaults) {
  GTEST_FLAG_SET(death_test_style, "threadsafe");
  const auto memory = Device(0).allocate(64);
  EXPECT_DEATH(*static_cast<volatile char*>(memory.get()) = 1, "");
}

TEST(StrictDevice, NewBuffersHoldNan) {
  const Device device(0);
  double value = 0;
  device.download(&value, device.allocate(64).get(), sizeof value);
  EXPECT_TRUE(std::isnan(value));
}

TEST(StrictDevice, ItemsRunOnceEachInShuffledOrder) {
  std::vector<Index> order;
  Device(0).for_each(100, [&](Index item) { order.push_back(item); });
  EXPECT_FALSE(std::ranges::is_sorted(order));
  std::vector<Index> all(100);
  std::iota(all.begin(), all.end(), 0);
  EXPECT_TRUE(std::ranges::is_permutation(order, all));
}

TEST(StrictDevice, InverseTransformDestroysItsInput) {
  const Device device(0);
  std::array<double, 6> row{1, 0, 0, 0, 0, 0};
  const auto memory = device.allocate(sizeof row);
  device.upload(memory.get(), row.data(), sizeof row);
  Transforms<double>(device).real(false, static_cast<double*>(memory.get()), {4}, 1);
  device.download(row.data(), memory.get(), sizeof row);
  EXPECT_EQ(row[1], 1);
  EXPECT_TRUE(std::isnan(row[5]));
}

TEST(Grid, IndicesPassTwoToThe31) {
  const Grid grid{{0, 1, 2}, 2048, 2048, 2048, 2048, true, false};
  EXPECT_EQ(grid.index(2047, 2047, 2047), (Index{1} << 33) - 1);
  EXPECT_EQ(Neighbors(grid, 1, -1, 0, 2047).offset({0, 0, 1}), (Index{1} << 22) - (Index{1} << 33));
}

}  // namespace
}  // namespace enskog::strict
