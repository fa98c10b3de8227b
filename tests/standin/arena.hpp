// The memory of one stand-in GPU. Host code that touches it faults, and whatever nobody has written holds
// NaN.
#pragma once

#include <cstddef>
#include <map>

namespace standin {

/// One range of addresses, so that one system call opens or closes all of it.
class Arena {
 public:
  Arena();
  Arena(const Arena&) = delete;
  Arena& operator=(const Arena&) = delete;
  ~Arena();

  /// Null if there is no room.
  void* allocate(std::size_t bytes);
  /// Returns false unless `block` is the start of one.
  bool release(void* block);

  [[nodiscard]] std::size_t used() const { return used_; }
  [[nodiscard]] bool covers(const void* address) const;
  /// The serial number of the block that holds all of the range, or 0.
  [[nodiscard]] long block_with(const void* start, std::size_t bytes) const;

  void open() const;
  /// Does nothing while `stays_open`, as for an MPI that can reach the GPU.
  void close() const;

  bool stays_open = false;

 private:
  struct Block {
    std::size_t bytes;
    long serial;
  };

  void spoil(char* block, std::size_t bytes) const;

  char* start_;
  std::map<const char*, Block> blocks_;
  std::size_t used_ = 0;
  std::size_t extent_ = 0;
  long serials_ = 0;
};

}  // namespace standin
