// Stands in for Thrust's CUDA policy. The algorithm is Thrust's own, on its back end for the host; this only
// puts it on the stream, and reports errors as the CUDA back end does.
#pragma once

#include <cuda_runtime.h>
#include <thrust/for_each.h>
#include <thrust/system/cpp/execution_policy.h>
#include <thrust/system_error.h>

namespace standin {

struct OnStream : thrust::cpp::execution_policy<OnStream> {
  cudaStream_t stream = nullptr;

  [[nodiscard]] static OnStream on(cudaStream_t chosen) {
    OnStream policy;
    policy.stream = chosen;
    return policy;
  }
};

template <class Iterator, class Size, class Function>
Iterator for_each_n(OnStream& policy, Iterator first, Size count, Function function) {
  launch_library_kernel(policy.stream, [=] { thrust::for_each_n(thrust::cpp::par, first, count, function); });
  // Any error that the thread has not cleared counts as this launch's.
  const cudaError_t status = cudaPeekAtLastError();
  if (status != cudaSuccess) throw thrust::system_error(status, thrust::generic_category());
  return first + count;
}

}  // namespace standin

namespace thrust::cuda {

template <class Allocator>
standin::OnStream par_nosync(Allocator& /*allocator*/) {
  return {};
}

}  // namespace thrust::cuda
