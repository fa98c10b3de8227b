#include <thrust/for_each.h>
#include <thrust/iterator/counting_iterator.h>
#include <thrust/system/cuda/execution_policy.h>
#include <thrust/system_error.h>

#include "kernels/core/portable.hpp"
#include "kernels/devices/cuda/cuda_fold.hpp"

namespace enskog::cuda {
namespace {

/// Combines every `kept`-th entry of a row into one.
struct FoldRows {
  Partials partials;
  int kept;
  double* results;
  int result_stride;

  ENSKOG_INLINE void operator()(int item) const {
    const int row = item / kept;
    const int first = item % kept;
    const double* values = partials.values + Index(row) * kMostPartials;
    double total = 0;
    for (int i = first; i < partials.count; i += kept)
      total = row < partials.sums ? total + values[i] : larger(values[i], total);
    results[Index(row) * result_stride + first] = total;
  }
};

}  // namespace

// thrust::reduce would return its result to the host, at the price of two waits for each reduction.
void fold(const Stream& stream, CachingAllocator& allocator, const Partials& partials, double* totals) {
  constexpr int kKept = 128;
  cudaStream_t handle = stream.handle();
  const auto run = [&](const FoldRows& op) {
    thrust::for_each_n(thrust::cuda::par_nosync(allocator).on(handle), thrust::counting_iterator<int>(0),
                       (partials.sums + partials.maxima) * op.kept, op);
  };
  try {
    Partials rest = partials;
    if (rest.count > kKept) {
      run({rest, kKept, rest.values, kMostPartials});
      rest.count = kKept;
    }
    run({rest, 1, totals, 1});
  } catch (const thrust::system_error& error) {
    // After a fault, Thrust reports only that it could not find the GPU. The stream knows the cause.
    check(cudaStreamSynchronize(handle), "add up a reduction");
    check(static_cast<cudaError_t>(error.code().value()), "add up a reduction");
    throw DeviceError(std::string("Thrust failed: ") + error.what());
  }
}

}  // namespace enskog::cuda
