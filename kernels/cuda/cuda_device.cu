#include <thrust/device_malloc.h>
#include <thrust/execution_policy.h>
#include <thrust/reduce.h>
#include <thrust/system_error.h>

#include "cuda_device.cuh"

namespace enskog::cuda {
namespace {

struct CombinePartials {
  int sums;

  ENSKOG_INLINE Partial operator()(Partial a, const Partial& b) const {
    for (int i = 0; i < int(sizeof(Partial) / sizeof(double)); ++i)
      a[i] = i < sums ? a[i] + b[i] : larger(a[i], b[i]);
    return a;
  }
};

}  // namespace

Device::Device(int number) : number_(number), partials_(allocate(kMostPartials * sizeof(Partial))) {
  cudaStream_t stream = nullptr;
  check(cudaStreamCreate(&stream), "create a stream");
  stream_.reset(stream, [](cudaStream_t old) { report(cudaStreamDestroy(old), "destroy a stream"); });
}

std::shared_ptr<void> Device::allocate(std::size_t bytes) const {
  select();
  try {
    return {thrust::device_malloc<char>(std::max<std::size_t>(bytes, 1)).get(),
            [](void* memory) { report(cudaFree(memory), "free memory"); }};
  } catch (const std::bad_alloc&) {
    throw ResourceError("the GPU has no room for " + std::to_string(bytes >> 20U) + " MiB more");
  }
}

Partial Device::reduce_partials(unsigned count, int sums) const {
  const auto* first = static_cast<const Partial*>(partials_.get());
  try {
    return thrust::reduce(thrust::cuda::par.on(stream()), first, first + count, Partial::zero(),
                          CombinePartials{sums});
  } catch (const thrust::system_error& error) {
    throw ResourceError(std::string("CUDA failed in a reduction: ") + error.what());
  }
}

}  // namespace enskog::cuda
