// Every CUDA and cuFFT call passes its status through here.
#pragma once

#include <cuda_runtime.h>
#include <cufft.h>

#include <string>

#include "kernels/core/device_error.hpp"

namespace enskog::cuda {

/// Throws DeviceError unless the call succeeded. `what` completes "failed to".
void check(cudaError_t status, const char* what);
void check(cufftResult status, const char* what);

/// The same as a line on standard error, for destructors.
void report(cudaError_t status, const char* what) noexcept;
void report(cufftResult status, const char* what) noexcept;

/// Such as "13.0", from CUDA's 13000.
std::string version_text(int version);

}  // namespace enskog::cuda
