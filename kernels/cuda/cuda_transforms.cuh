// Batched cuFFT transforms in place. Plans are made at first use, and share one work area.
#pragma once

#include <map>
#include <memory>
#include <vector>

#include "cuda_status.cuh"
#include "portable.hpp"

namespace enskog::cuda {

template <class Device, class Real>
class Transforms {
 public:
  explicit Transforms(const Device& device) : device_(device) {}

  /// `batch` real arrays of the given shape, each row padded to hold its half spectrum.
  void real(bool forward, Real* data, const std::vector<int>& shape, Index batch) {
    std::vector<long long> size(shape.begin(), shape.end());
    std::vector<long long> complex = size;
    complex.back() = size.back() / 2 + 1;
    std::vector<long long> reals = complex;
    reals.back() *= 2;
    long long count = 1;
    for (const long long extent : complex) count *= extent;
    const Layout as_real{reals.data(), 1, 2 * count};
    const Layout as_complex{complex.data(), 1, count};
    const cufftHandle plan =
        forward ? plan_for(kDouble ? CUFFT_D2Z : CUFFT_R2C, size, as_real, as_complex, batch)
                : plan_for(kDouble ? CUFFT_Z2D : CUFFT_C2R, size, as_complex, as_real, batch);
    auto* spectrum = reinterpret_cast<Complex*>(data);
    if constexpr (kDouble) {
      check(forward ? cufftExecD2Z(plan, data, spectrum) : cufftExecZ2D(plan, spectrum, data), "transform");
    } else {
      check(forward ? cufftExecR2C(plan, data, spectrum) : cufftExecC2R(plan, spectrum, data), "transform");
    }
  }

  /// Complex transforms along the first axis of a [length][columns] array.
  void across(bool forward, Real* data, int length, Index columns) {
    std::vector<long long> size{length};
    const Layout layout{size.data(), columns, 1};
    const cufftHandle plan = plan_for(kDouble ? CUFFT_Z2Z : CUFFT_C2C, size, layout, layout, columns);
    auto* spectrum = reinterpret_cast<Complex*>(data);
    const int sign = forward ? CUFFT_FORWARD : CUFFT_INVERSE;
    if constexpr (kDouble) {
      check(cufftExecZ2Z(plan, spectrum, spectrum, sign), "transform");
    } else {
      check(cufftExecC2C(plan, spectrum, spectrum, sign), "transform");
    }
  }

 private:
  static constexpr bool kDouble = sizeof(Real) == 8;
  using Complex = std::conditional_t<kDouble, cufftDoubleComplex, cufftComplex>;

  struct Layout {
    long long* embedding;
    long long stride;
    long long distance;
  };

  struct Plan {
    cufftHandle handle = 0;
    Plan() { check(cufftCreate(&handle), "create a plan"); }
    Plan(const Plan&) = delete;
    Plan& operator=(const Plan&) = delete;
    ~Plan() { report(cufftDestroy(handle), "destroy a plan"); }
  };

  /// An owner uses one shape for each type of transform, so the type and the batch name a plan.
  cufftHandle plan_for(cufftType type, std::vector<long long>& size, Layout in, Layout out, Index batch) {
    const auto [entry, is_new] = plans_.try_emplace({type, batch});
    const cufftHandle plan = entry->second.handle;
    if (!is_new) return plan;
    std::size_t bytes = 0;
    check(cufftSetAutoAllocation(plan, 0), "share its work area");
    check(cufftMakePlanMany64(plan, static_cast<int>(size.size()), size.data(), in.embedding, in.stride,
                              in.distance, out.embedding, out.stride, out.distance, type, batch, &bytes),
          "plan a transform");
    check(cufftSetStream(plan, device_.stream()), "use the stream");
    if (!work_ || bytes > work_bytes_) {
      device_.wait();
      work_.reset();
      work_ = device_.allocate(bytes);
      work_bytes_ = bytes;
    }
    for (const auto& known : plans_)
      check(cufftSetWorkArea(known.second.handle, work_.get()), "set its work area");
    return plan;
  }

  const Device& device_;
  std::shared_ptr<void> work_;
  std::size_t work_bytes_ = 0;
  std::map<std::pair<cufftType, Index>, Plan> plans_;
};

}  // namespace enskog::cuda
