#include "kernels/devices/cpu/threads.hpp"

#include <pthread.h>
#include <sys/mman.h>

#include <cstdlib>
#include <cstring>
#include <new>
#include <optional>

#ifdef __GLIBC__
#include <malloc.h>
#endif

#include "kernels/devices/cpu/team.hpp"

namespace enskog::cpu {
namespace {

constexpr std::size_t kLarge = std::size_t{4} << 20U;

// The processor's register that controls floating point, and its bits that flush denormal numbers to zero.
#if defined(__x86_64__)
constexpr std::uint64_t kFlushToZero = 0x8040;
std::uint64_t float_control() { return __builtin_ia32_stmxcsr(); }
void set_float_control(std::uint64_t bits) { __builtin_ia32_ldmxcsr(static_cast<unsigned>(bits)); }
#elif defined(__aarch64__)
constexpr std::uint64_t kFlushToZero = 1U << 24U;
std::uint64_t float_control() {
  std::uint64_t bits = 0;
  asm volatile("mrs %0, fpcr" : "=r"(bits));
  return bits;
}
void set_float_control(std::uint64_t bits) { asm volatile("msr fpcr, %0" : : "r"(bits)); }
#else
constexpr std::uint64_t kFlushToZero = 0;
std::uint64_t float_control() { return 0; }
void set_float_control(std::uint64_t /*bits*/) {}
#endif

void run_without_denormals(const std::function<void(Index, Index, int)>& body, Index first, Index end,
                           int thread) {
  struct Restorer {
    std::uint64_t before = float_control();
    ~Restorer() { set_float_control(before); }
  } const restorer;
  set_float_control(restorer.before | kFlushToZero);
  body(first, end, thread);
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
  if (bytes < kLarge) {
    void* memory = std::aligned_alloc(kLine, (bytes / kLine + 1) * kLine);
    if (memory == nullptr) throw std::bad_alloc();
    return {memory, std::free};
  }
#ifdef __GLIBC__
  // Freed smaller blocks, such as those of a box's mirrored part, would otherwise add to the peak.
  malloc_trim(0);
#endif
  // Mapped directly, so that freeing it lowers the process's memory at once.
  void* memory = mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (memory == MAP_FAILED) throw std::bad_alloc();
#ifdef MADV_HUGEPAGE
  madvise(memory, bytes, MADV_HUGEPAGE);
#endif
  return {memory, [bytes](void* mapped) { munmap(mapped, bytes); }};
}

std::shared_ptr<void> allocate_zeros(std::size_t bytes) {
  std::shared_ptr<void> memory = allocate(bytes);
  if (bytes < kLarge) std::memset(memory.get(), 0, bytes);
  return memory;
}

}  // namespace enskog::cpu
