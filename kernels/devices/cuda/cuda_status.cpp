#include "kernels/devices/cuda/cuda_status.hpp"

#include <cstdio>
#include <utility>

namespace enskog::cuda {
namespace {

/// The runtime keeps a thread's last error, and Thrust would blame it on its own next launch.
void forget_last_error() { static_cast<void>(cudaGetLastError()); }

/// After a fault every release fails in the same way, which is worth saying only once.
bool is_news(cudaError_t status) {
  thread_local cudaError_t known = cudaSuccess;
  return std::exchange(known, status) != status;
}

const char* remedy_for(cudaError_t status) {
  switch (status) {
    case cudaErrorNoKernelImageForDevice:
      return "; this enskog has no code for that GPU, so build it again on this machine";
    case cudaErrorUnsupportedPtxVersion:
      return "; the driver is older than the toolkit, so update it, or build enskog again on this machine";
    default: return "";
  }
}

/// By number, since each release of cufft.h names only some of them.
const char* meaning_of(cufftResult status) {
  switch (static_cast<int>(status)) {
    case 1: return "the plan is not valid";
    case 2: return "out of memory";
    case 3: return "the type of transform is not valid";
    case 4: return "an argument is not valid";
    case 5: return "an internal error";
    case 6: return "the GPU did not run it";
    case 7: return "the library did not start";
    case 8: return "the size is not valid";
    case 9: return "the data are not aligned";
    case 11: return "the plan belongs to another GPU";
    case 13: return "the plan has no work area";
    case 14:
    case 16: return "this cuFFT cannot do that";
    case 17: return "a library that it loads is missing; install the toolkit's nvJitLink and NVRTC";
    case 18: return "NVRTC failed; it must come from the same toolkit";
    case 19: return "nvJitLink failed; it must come from the same toolkit";
    default: return "an error that enskog does not know";
  }
}

}  // namespace

void check(cudaError_t status, const char* what) {
  if (status == cudaSuccess) return;
  forget_last_error();
  is_news(status);
  throw DeviceError(std::string("CUDA failed to ") + what + ": " + cudaGetErrorString(status) +
                    remedy_for(status));
}

void check(cufftResult status, const char* what) {
  if (status == CUFFT_SUCCESS) return;
  forget_last_error();
  throw DeviceError(std::string("cuFFT failed to ") + what + ": " + meaning_of(status) + " (status " +
                    std::to_string(status) + ")");
}

void report(cudaError_t status, const char* what) noexcept {
  // As the process ends, the runtime may be gone before the last simulation is.
  if (status == cudaSuccess || status == cudaErrorCudartUnloading) return;
  forget_last_error();
  if (is_news(status))
    std::fprintf(stderr, "enskog: CUDA failed to %s: %s\n", what, cudaGetErrorString(status));
}

void report(cufftResult status, const char* what) noexcept {
  if (status == CUFFT_SUCCESS) return;
  forget_last_error();
  std::fprintf(stderr, "enskog: cuFFT failed to %s: %s\n", what, meaning_of(status));
}

std::string version_text(int version) {
  return std::to_string(version / 1000) + "." + std::to_string(version % 1000 / 10);
}

}  // namespace enskog::cuda
