#include "strict_device.hpp"

#include <sys/mman.h>

#include <stdexcept>

namespace enskog::strict {

Access::Access(const Blocks& blocks) : blocks_(blocks) {
  for (const auto& [start, bytes] : blocks_) mprotect(start, bytes, PROT_READ | PROT_WRITE);
}

Access::~Access() {
  for (const auto& [start, bytes] : blocks_) mprotect(start, bytes, PROT_NONE);
}

std::shared_ptr<void> Device::allocate(std::size_t bytes) const {
  bytes = std::max<std::size_t>(bytes, 1);
  void* start = mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (start == MAP_FAILED) throw std::bad_alloc();
  std::memset(start, 0xff, bytes);  // NaN in either precision
  mprotect(start, bytes, PROT_NONE);
  blocks_->emplace(start, bytes);
  return {start, [blocks = blocks_, bytes](void* memory) {
            blocks->erase(memory);
            munmap(memory, bytes);
          }};
}

void Device::require_device_memory(const void* start, std::size_t bytes) const {
  const auto* first = static_cast<const char*>(start);
  for (const auto& [block, size] : *blocks_) {
    if (first >= static_cast<char*>(block) && first + bytes <= static_cast<char*>(block) + size) return;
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
