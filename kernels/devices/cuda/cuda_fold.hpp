// The last stage of a reduction, which is the same for every kernel. Only its source file compiles Thrust.
#pragma once

#include "kernels/devices/cuda/cuda_memory.hpp"
#include "kernels/devices/cuda/cuda_stream.hpp"

namespace enskog::cuda {

inline constexpr int kMostPartials = 8192;
inline constexpr int kMostTotals = 12;

/// Rows of partial results: first `sums` rows to add up, then `maxima` rows to take the largest of.
struct Partials {
  double* values;  ///< [row][kMostPartials]
  int count;       ///< In each row.
  int sums, maxima;
};

/// Leaves one total for each row in device memory, without a wait. The order of the additions is fixed.
void fold(const Stream& stream, CachingAllocator& allocator, const Partials& partials, double* totals);

}  // namespace enskog::cuda
