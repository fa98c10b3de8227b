#include <gtest/gtest.h>

#include "enskog/enskog.hpp"

namespace enskog {
namespace {

Case small_slit() {
  return Case::parse(R"(
    domain = { size = [inf, 4], periodic = [true, false], resolution = 4 }
    species = [{ name = "a", diameter = 1 }]
    fluid.packing = 0.26
    walls.excludes = "centers"
    drive.acceleration = [0.002, 0])");
}

TEST(Api, RunsACaseAndGivesItsFields) {
  Simulation simulation(small_slit());
  const Summary summary = simulation.run();
  EXPECT_EQ(summary.status, Status::kSteady);
  EXPECT_NEAR(summary.mean_velocity[0] / 0.002, 1.2496, 1e-3);
  EXPECT_EQ(simulation.field("velocity_a").shape, (std::vector<std::size_t>{1, 16, 1, 3}));
}

TEST(Api, AMonitorCanStopARun) {
  int polls = 0;
  Monitor monitor;
  monitor.poll = [&] { return ++polls > 3 ? Monitor::Request::kStop : Monitor::Request::kNone; };
  const Summary summary = Simulation(small_slit().with({"run.start=uniform"}), {}, monitor).run();
  EXPECT_EQ(summary.status, Status::kInterrupted);
  EXPECT_GT(summary.steps, 0);
}

TEST(Api, BadInputThrows) {
  EXPECT_THROW(static_cast<void>(small_slit().with({"fluid.packing=0.9"})), InputError);
  EXPECT_THROW(Simulation(small_slit()).set_potential({{16}, {1, 2, 3}}), InputError);
}

}  // namespace
}  // namespace enskog
