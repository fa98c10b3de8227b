#include "bandwidth.hpp"
#include "cuda_device.cuh"
#include "devices.hpp"

namespace enskog {
namespace {

int count_gpus() {
  int count = 0;
  cuda::check(cudaGetDeviceCount(&count), "find a GPU");
  if (count == 0) throw ResourceError("CUDA finds no GPU");
  return count;
}

DeviceUnit describe_gpu(int number) {
  cudaDeviceProp properties{};
  std::size_t free = 0;
  std::size_t total = 0;
  cuda::check(cudaSetDevice(number), "select the GPU");
  cuda::check(cudaGetDeviceProperties(&properties, number), "describe the GPU");
  cuda::check(cudaMemGetInfo(&free, &total), "ask for the GPU's memory");
  return {std::string(properties.name) + ", compute capability " + std::to_string(properties.major) + "." +
              std::to_string(properties.minor),
          {static_cast<double>(total), static_cast<double>(free)}};
}

}  // namespace

Backend cuda_backend() {
  return {"cuda", count_gpus, describe_gpu, make_engine_on<cuda::Device>,
          [](int number) { return measure_bandwidth(cuda::Device(number)); }};
}

}  // namespace enskog
