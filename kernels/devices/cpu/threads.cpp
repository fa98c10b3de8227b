#include "kernels/devices/cpu/threads.hpp"

#include <pthread.h>
#include <sys/mman.h>

#include <cstdlib>
#include <new>
#include <optional>

#include "kernels/devices/cpu/team.hpp"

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

/// Each calling thread has its own, since a sweep runs cases side by side.
const Team& team_of(int threads) {
  thread_local std::optional<Team> team;
  // A forked process has lost the helpers.
  [[maybe_unused]] static const int registered = pthread_atfork(nullptr, nullptr, [] { team.reset(); });
  if (!team || team->threads() != threads) team.emplace(threads);
  return *team;
}

}  // namespace

void parallel_ranges(int threads, Index count, const std::function<void(Index, Index, int)>& body) {
  if (threads == 1 || count < 2) return run_without_denormals(body, 0, count, 0);
  team_of(threads).run(
      count, [&](Index first, Index end, int thread) { run_without_denormals(body, first, end, thread); });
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
