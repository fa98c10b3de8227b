// A device's memory bandwidth, as the yardstick of its rate.
#include "backends/target.hpp"
#include "fields/phase_clock.hpp"
#include "kernels/core/field_algebra.hpp"

namespace enskog {

// The best of several updates in place, of arrays beyond any cache.
double Target::bandwidth() const {
  const auto opened = open();
  const Device& device = *opened;
  constexpr int kLength = 4096;
  // Several arrays at once, as a kernel has them: one alone leaves the memory idle.
  constexpr int kArrays = 16;
  const Grid grid{{0, 1, 2}, kLength, kLength, 4, 256, false, false};
  const Index stride = grid.size() + 560;
  const std::size_t bytes = sizeof(double) * kArrays * static_cast<std::size_t>(stride);
  const auto memory = device.allocate(bytes);
  device.zero(memory.get(), bytes);
  const Field<double> field{static_cast<double*>(memory.get()), stride};
  double best = 0;
  for (int repeat = 0; repeat < 7; ++repeat) {
    device.wait();
    const Stopwatch stopwatch;
    device.for_nodes<double>(grid, Combine<double>{field, 0.5, field, 0.25, field, kArrays});
    device.wait();
    best = std::max(best, 2 * static_cast<double>(bytes) / stopwatch.seconds());
  }
  return best;
}

}  // namespace enskog
