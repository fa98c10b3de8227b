#include "kernels/devices/cpu/threads.hpp"

#include <omp.h>
#include <sys/mman.h>

#include <cstdlib>
#include <new>

#if defined(__x86_64__)
#include <xmmintrin.h>
#endif

namespace enskog::cpu {
namespace {

void run_without_denormals(const std::function<void(Index, Index, int)>& body, Index first, Index end,
                           int thread) {
#if defined(__x86_64__)
  constexpr unsigned kFlushToZero = 0x8040;
  const unsigned before = _mm_getcsr();
  _mm_setcsr(before | kFlushToZero);
  body(first, end, thread);
  _mm_setcsr(before);
#else
  body(first, end, thread);
#endif
}

}  // namespace

void parallel_ranges(int threads, Index count, const std::function<void(Index, Index, int)>& body) {
  if (threads == 1 || count < 2) return run_without_denormals(body, 0, count, 0);
#pragma omp parallel for num_threads(threads) schedule(static)
  for (int thread = 0; thread < threads; ++thread) {
    run_without_denormals(body, count * thread / threads, count * (thread + 1) / threads, thread);
  }
}

std::shared_ptr<void> allocate(std::size_t bytes) {
  constexpr std::size_t kLine = 64;
  constexpr std::size_t kLarge = std::size_t{4} << 20U;
  if (bytes < kLarge) {
    void* memory = std::aligned_alloc(kLine, (bytes / kLine + 1) * kLine);
    if (memory == nullptr) throw std::bad_alloc();
    return {memory, std::free};
  }
  // Mapped directly, so that freeing it lowers the process's memory at once.
  void* memory = mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (memory == MAP_FAILED) throw std::bad_alloc();
#ifdef MADV_HUGEPAGE
  madvise(memory, bytes, MADV_HUGEPAGE);
#endif
  return {memory, [bytes](void* mapped) { munmap(mapped, bytes); }};
}

}  // namespace enskog::cpu
