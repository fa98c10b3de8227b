#include <gtest/gtest.h>

#include "backends/host.hpp"
#include "commands/convergence.hpp"

namespace enskog {
namespace {

TEST(Convergence, ACoarserPointMustBearTheFitOut) {
  const auto with_coarsest = [](double value) {
    return estimate_convergence({{4, value}, {8, 1 + 1.0 / 64}, {16, 1 + 1.0 / 256}, {32, 1 + 1.0 / 1024}},
                                1e-9);
  };
  EXPECT_NEAR(with_coarsest(1.07).order, 2, 1e-9);
  EXPECT_NEAR(with_coarsest(1.07).extrapolated, 1, 1e-9);
  for (const double contradicting : {0.9, 1.01, 1.5}) EXPECT_FALSE(with_coarsest(contradicting).converging);
}

TEST(Host, ControlGroupsAreKnownInAnyOrderOfTheirControllers) {
  for (const char* limiting : {"", "cpu", "cpu,cpuacct", "cpuacct,cpu", "memory"})
    EXPECT_TRUE(limits_cores_or_memory(limiting)) << limiting;
  for (const char* other : {"cpuset", "cpuacct", "name=systemd"})
    EXPECT_FALSE(limits_cores_or_memory(other)) << other;
}

}  // namespace
}  // namespace enskog
