// Runs the threads of a kernel one after the other, in an order that no correct kernel can notice.
#include <cuda_runtime.h>

#include <array>
#include <numeric>

#include "machine.hpp"

dim3 gridDim, blockIdx, threadIdx;

namespace standin {
namespace {

constexpr unsigned kLanes = 32;

/// What each lane of the running warp has offered to its shuffles so far. A shuffle reads only higher lanes,
/// so if those run first, no lane need wait for another.
std::array<std::vector<double>, kLanes> offered;

/// Steps of this size visit every item once, and far from the one before.
std::size_t shuffling_stride(std::size_t count) {
  std::size_t stride = count * 618 / 1000 + 1;
  while (std::gcd(stride, count) != 1) ++stride;
  return stride;
}

void run_threads(unsigned blocks, unsigned block_size, const std::function<void()>& thread) {
  gridDim.x = blocks;
  const unsigned warps_in_block = block_size / kLanes;
  const std::size_t warps = std::size_t{blocks} * warps_in_block;
  const std::size_t stride = shuffling_stride(warps);
  bool may_shuffle = true;
  for (std::size_t i = 0, warp = warps / 3; i < warps; ++i, warp = (warp + stride) % warps) {
    blockIdx.x = warp / warps_in_block;
    const unsigned first = warp % warps_in_block * kLanes;
    for (unsigned turn = 0; turn < kLanes; ++turn) {
      threadIdx.x = first + (may_shuffle ? kLanes - 1 - turn : turn * 13 % kLanes);
      thread();
    }
    may_shuffle = !offered[0].empty();
    for (unsigned lane = 0; may_shuffle && lane < kLanes; ++lane) offered[lane].clear();
  }
}

}  // namespace

cudaError_t launch(const cudaLaunchConfig_t& config, std::size_t bytes, std::function<void()> thread) {
  const unsigned blocks = config.gridDim.x;
  const unsigned size = config.blockDim.x;
  if (blocks == 0 || blocks > 0x7fffffff || size == 0 || size > 1024 || size % kLanes != 0 || bytes > 4096)
    return call("cudaLaunchKernelEx", [] { return machine().refuse("a launch beyond a GPU's limits"); });
  return launch_kernel("cudaLaunchKernelEx", config.stream,
                       [=, thread = std::move(thread)] { run_threads(blocks, size, thread); });
}

cudaError_t launch_library_kernel(cudaStream_t stream, std::function<void()> kernel) {
  return launch_kernel("cudaLaunchKernel", stream, std::move(kernel));
}

}  // namespace standin

double __shfl_down_sync(unsigned mask, double value, int apart) {
  using standin::offered;
  const unsigned lane = threadIdx.x % standin::kLanes;
  const std::size_t turn = offered[lane].size();
  offered[lane].push_back(value);
  if (lane + apart >= standin::kLanes) return value;
  if (mask == ~0U && turn < offered[lane + apart].size()) return offered[lane + apart][turn];
  standin::machine().refuse("a shuffle that not all lanes of the warp reach");
  return value;
}
