// A GPU's memory, and the host memory that it can reach.
#pragma once

#include <cstddef>
#include <memory>
#include <vector>

namespace enskog::cuda {

class Stream;

/// Keeps freed blocks for the next request of their size, since cudaMalloc and cudaFree can stall the whole
/// GPU. It serves one stream, whose order makes it safe to reuse a block at once. It is also Thrust's
/// allocator: Thrust's own aborts the process when a release fails, as all do after a fault.
class CachingAllocator {
 public:
  using value_type = char;

  explicit CachingAllocator(int gpu);
  CachingAllocator(const CachingAllocator&) = delete;
  CachingAllocator& operator=(const CachingAllocator&) = delete;
  ~CachingAllocator() { release_kept(); }

  char* allocate(std::size_t bytes);
  void deallocate(char* block, std::size_t bytes) noexcept;

 private:
  struct Block {
    char* start;
    std::size_t bytes;
  };

  void release(char* block) const noexcept;
  void release_kept() noexcept;

  int gpu_;
  std::vector<Block> kept_;
};

/// Page-locked host memory. Copies to and from it run beside the host, and kernels may use it directly.
std::shared_ptr<void> allocate_pinned(const Stream& stream, std::size_t bytes);

}  // namespace enskog::cuda
