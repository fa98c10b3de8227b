// A GPU as a device: one thread for each node, and one stream. Only `download`, `reduce` and `wait` block.
#pragma once

#include <algorithm>

#include "cuda_transforms.cuh"
#include "staged_fourier.hpp"

namespace enskog::cuda {

inline constexpr int kBlock = 128;
/// Leaves a thread all 255 registers. Unasked, ptxas spills a few to fit one more block.
inline constexpr int kLeastBlocks = 2;

/// A block lies within one plane, so finding a node takes no 64-bit division.
template <class Op>
__global__ void __launch_bounds__(kBlock, kLeastBlocks)
    over_planes(const __grid_constant__ Op op, int size, unsigned blocks) {
  const auto plane = static_cast<int>(blockIdx.x / blocks);
  const auto within = static_cast<int>(blockIdx.x % blocks * kBlock + threadIdx.x);
  if (within < size) op(within, plane, Index(plane) * size + within);
}

template <class Op>
__global__ void __launch_bounds__(kBlock) over_items(const __grid_constant__ Op op, Index count) {
  const Index item = Index(blockIdx.x) * kBlock + threadIdx.x;
  if (item < count) op(item);
}

/// Wide enough for any reduction, so that Thrust's last stage is compiled once and not for each kernel.
using Partial = Vec<double, 12>;
inline constexpr int kWarp = 32;
inline constexpr int kMostPartials = 8192;

/// Each warp leaves one partial result.
template <class Real, class Op>
__global__ void __launch_bounds__(kBlock)
    reduce_by_warp(const __grid_constant__ staged::NodeTotals<Real, Op> node, Index count,
                   Partial* partials) {
  constexpr int kCount = Op::kSums + Op::kMaxima;
  static_assert(sizeof(Totals<Op>) <= sizeof(Partial));
  const Index thread = Index(blockIdx.x) * kBlock + threadIdx.x;
  auto total = Totals<Op>::zero();
#pragma unroll 1
  for (Index index = thread; index < count; index += Index(gridDim.x) * kBlock)
    total = combine<Op>(total, node(index));
  for (int apart = kWarp / 2; apart > 0; apart /= 2) {
    Totals<Op> other;
    for (int i = 0; i < kCount; ++i) other[i] = __shfl_down_sync(~0U, total[i], apart);
    total = combine<Op>(total, other);
  }
  if (thread % kWarp != 0) return;
  auto partial = Partial::zero();
  for (int i = 0; i < kCount; ++i) partial[i] = total[i];
  partials[thread / kWarp] = partial;
}

class Device {
 public:
  template <class Real>
  using Fourier = staged::Fourier<Device, Real>;
  template <class Real>
  using Transforms = cuda::Transforms<Device, Real>;
  template <class Real>
  static constexpr int kRowMultiple = 1;

  explicit Device(int number);

  /// Also makes this the calling thread's GPU: callers may change threads, or take turns between GPUs.
  [[nodiscard]] cudaStream_t stream() const {
    select();
    return stream_.get();
  }

  [[nodiscard]] static bool reachable_by_mpi() { return Ranks::cuda_aware(); }

  [[nodiscard]] std::shared_ptr<void> allocate(std::size_t bytes) const;

  void zero(void* target, std::size_t bytes) const {
    check(cudaMemsetAsync(target, 0, bytes, stream()), "clear memory");
  }

  /// The source is pageable, so it has been staged by the time this returns.
  void upload(void* target, const void* source, std::size_t bytes) const {
    check(cudaMemcpyAsync(target, source, bytes, cudaMemcpyHostToDevice, stream()), "copy to the GPU");
  }

  void download(void* target, const void* source, std::size_t bytes) const {
    check(cudaMemcpyAsync(target, source, bytes, cudaMemcpyDeviceToHost, stream()), "copy from the GPU");
    wait();
  }

  void wait() const { check(cudaStreamSynchronize(stream()), "finish its work"); }

  template <class Op>
  void for_each(Index count, const Op& op) const {
    if (count == 0) return;
    over_items<<<blocks_for(count), kBlock, 0, stream()>>>(op, count);
    check(cudaGetLastError(), "launch a kernel");
  }

  template <class Op>
  void for_planes(Index size, int planes, const Op& op) const {
    if (size * planes == 0) return;
    const unsigned blocks = blocks_for(size);
    over_planes<<<blocks* static_cast<unsigned>(planes), kBlock, 0, stream()>>>(op, static_cast<int>(size),
                                                                                blocks);
    check(cudaGetLastError(), "launch a kernel");
  }

  template <class Real, class Op>
  void for_nodes(const Grid& grid, const Op& op) const {
    for_planes(grid.plane_size(), grid.planes, staged::AtNode<Real, Op>{op, grid});
  }

  template <class Real, class Op>
  Totals<Op> reduce(const Grid& grid, const Op& op) const {
    constexpr unsigned kWarps = kBlock / kWarp;
    const unsigned blocks = std::min(blocks_for(grid.size()), kMostPartials / kWarps);
    reduce_by_warp<Real, Op>
        <<<blocks, kBlock, 0, stream()>>>({op, grid}, grid.size(), static_cast<Partial*>(partials_.get()));
    check(cudaGetLastError(), "launch a kernel");
    const Partial all = reduce_partials(blocks * kWarps, Op::kSums);
    Totals<Op> totals;
    std::copy_n(all.items, Op::kSums + Op::kMaxima, totals.items);
    return totals;
  }

 private:
  static unsigned blocks_for(Index count) { return static_cast<unsigned>((count + kBlock - 1) / kBlock); }
  void select() const { check(cudaSetDevice(number_), "select the GPU"); }
  [[nodiscard]] Partial reduce_partials(unsigned count, int sums) const;

  int number_;
  std::shared_ptr<CUstream_st> stream_;
  std::shared_ptr<void> partials_;
};

}  // namespace enskog::cuda
