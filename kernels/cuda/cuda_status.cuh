// Every CUDA and cuFFT call passes its status through here.
#pragma once

#include <cuda_runtime.h>
#include <cufft.h>

#include <string>

#include "enskog/errors.hpp"

namespace enskog::cuda {

inline void check(cudaError_t status, const char* what) {
  if (status != cudaSuccess)
    throw ResourceError(std::string("CUDA failed to ") + what + ": " + cudaGetErrorString(status));
}

inline void check(cufftResult status, const char* what) {
  if (status == CUFFT_SUCCESS) return;
  const std::string cause =
      status == CUFFT_ALLOC_FAILED ? "out of memory" : "status " + std::to_string(status);
  throw ResourceError(std::string("cuFFT failed to ") + what + ": " + cause);
}

/// For destructors, which must not throw.
inline void report(int status, const char* what) {
  if (status != 0) std::fprintf(stderr, "enskog: CUDA failed to %s: status %d\n", what, status);
}

}  // namespace enskog::cuda
