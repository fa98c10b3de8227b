#include "strict_device.hpp"

#include <sys/mman.h>

#include <stdexcept>
#include <utility>

namespace enskog::strict {

namespace {

constexpr std::size_t kArenaBytes = std::size_t{16} << 30U;
constexpr Index kHugePage = 2 << 20;

}  // namespace

Arena::Arena()
    : start(static_cast<char*>(
          mmap(nullptr, kArenaBytes, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0))) {
  if (start == MAP_FAILED) throw std::bad_alloc();
  madvise(start, kArenaBytes, MADV_HUGEPAGE);
}

Arena::~Arena() { munmap(start, kArenaBytes); }

Access::Access(const Arena& arena) : arena_(arena) {
  mprotect(arena_.start, round_up(Index(arena_.used), kHugePage), PROT_READ | PROT_WRITE);
}

Access::~Access() { mprotect(arena_.start, round_up(Index(arena_.used), kHugePage), PROT_NONE); }

std::shared_ptr<void> Device::allocate(std::size_t bytes) const {
  // The gap after each block holds NaN too.
  const std::size_t taken = round_up(Index(bytes), 256) + 256;
  if (arena_->used + taken > kArenaBytes) throw std::bad_alloc();
  char* start = arena_->start + std::exchange(arena_->used, arena_->used + taken);
  arena_->blocks.emplace(start, bytes);
  const Access open = access();
  std::memset(start, 0xff, taken);  // NaN in either precision
  return {start, [arena = arena_, taken](void* memory) {
            arena->blocks.erase(static_cast<char*>(memory));
            const Access spoiling(*arena);
            std::memset(memory, 0xff, taken);
          }};
}

void Device::require_device_memory(const void* start, std::size_t bytes) const {
  const auto* first = static_cast<const char*>(start);
  for (const auto& [block, size] : arena_->blocks) {
    if (first >= block && first + bytes <= block + size) return;
  }
  throw std::logic_error("a copy reaches outside the device's memory");
}

void Device::zero(void* target, std::size_t bytes) const {
  require_device_memory(target, bytes);
  const Access open = access();
  std::memset(target, 0, bytes);
}

void Device::upload(void* target, const void* source, std::size_t bytes) const {
  if (bytes == 0) return;
  require_device_memory(target, bytes);
  const Access open = access();
  std::memcpy(target, source, bytes);
}

void Device::download(void* target, const void* source, std::size_t bytes) const {
  if (bytes == 0) return;
  require_device_memory(source, bytes);
  const Access open = access();
  std::memcpy(target, source, bytes);
}

Index Device::shuffling_stride(Index count) {
  Index stride = count * 618 / 1000 + 1;
  while (count > 0 && std::gcd(stride, count) != 1) ++stride;
  return stride;
}

}  // namespace enskog::strict
