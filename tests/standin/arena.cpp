#include "arena.hpp"

#include <sys/mman.h>

#include <algorithm>
#include <cstring>
#include <new>

namespace standin {
namespace {

constexpr std::size_t kArenaBytes = std::size_t{16} << 30U;
constexpr std::size_t kHugePage = std::size_t{2} << 20U;

/// With a gap after it, which holds NaN too.
std::size_t room_for(std::size_t bytes) { return (bytes + 255) / 256 * 256 + 256; }

}  // namespace

Arena::Arena()
    : start_(static_cast<char*>(
          mmap(nullptr, kArenaBytes, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0))) {
  if (start_ == MAP_FAILED) throw std::bad_alloc();
  madvise(start_, kArenaBytes, MADV_HUGEPAGE);
}

Arena::~Arena() { munmap(start_, kArenaBytes); }

void* Arena::allocate(std::size_t bytes) {
  std::size_t offset = 0;
  for (const auto& [taken, block] : blocks_) {
    if (start_ + offset + room_for(bytes) <= taken) break;
    offset = taken - start_ + room_for(block.bytes);
  }
  if (offset + room_for(bytes) > kArenaBytes) return nullptr;
  extent_ = std::max(extent_, (offset + room_for(bytes) + kHugePage - 1) / kHugePage * kHugePage);
  blocks_[start_ + offset] = {bytes, ++serials_};
  used_ += bytes;
  spoil(start_ + offset, bytes);
  return start_ + offset;
}

bool Arena::release(void* block) {
  const auto found = blocks_.find(static_cast<char*>(block));
  if (found == blocks_.end()) return false;
  spoil(static_cast<char*>(block), found->second.bytes);
  used_ -= found->second.bytes;
  blocks_.erase(found);
  if (blocks_.empty() && extent_ > kHugePage) {
    madvise(start_, extent_, MADV_DONTNEED);
    extent_ = 0;
  }
  return true;
}

bool Arena::covers(const void* address) const { return address >= start_ && address < start_ + kArenaBytes; }

long Arena::block_with(const void* start, std::size_t bytes) const {
  const auto* first = static_cast<const char*>(start);
  auto found = blocks_.upper_bound(first);
  if (found == blocks_.begin()) return 0;
  --found;
  return first + bytes <= found->first + found->second.bytes ? found->second.serial : 0;
}

void Arena::open() const { mprotect(start_, extent_, PROT_READ | PROT_WRITE); }

void Arena::close() const {
  if (!stays_open) mprotect(start_, extent_, PROT_NONE);
}

void Arena::spoil(char* block, std::size_t bytes) const {
  open();
  std::memset(block, 0xff, room_for(bytes));  // NaN in either precision
  close();
}

}  // namespace standin
