// Stands in for the CUDA language, so that a C++ compiler takes the project's .cu files.
#pragma once

#include <functional>

#include "cuda_runtime_api.h"

#define __global__
#define __grid_constant__
#define __launch_bounds__(...)

struct dim3 {
  dim3() = default;
  explicit dim3(unsigned count) : x(count) {}
  unsigned x = 1, y = 1, z = 1;
};

struct cudaLaunchConfig_t {
  dim3 gridDim, blockDim;
  cudaStream_t stream;
};

/// One kernel runs at a time.
extern dim3 gridDim, blockIdx, threadIdx;

double __shfl_down_sync(unsigned mask, double value, int apart);

namespace standin {

/// Queues `thread`, to be called for each thread of the launch. `bytes` is the size of its arguments.
cudaError_t launch(const cudaLaunchConfig_t& config, std::size_t bytes, std::function<void()> thread);
/// Queues what counts as one kernel of a library.
cudaError_t launch_library_kernel(cudaStream_t stream, std::function<void()> kernel);

}  // namespace standin

template <class... Parameters, class... Arguments>
cudaError_t cudaLaunchKernelEx(const cudaLaunchConfig_t* config, void (*kernel)(Parameters...),
                               const Arguments&... arguments) {
  return standin::launch(*config, (sizeof(Parameters) + ...), [=] { kernel(arguments...); });
}
