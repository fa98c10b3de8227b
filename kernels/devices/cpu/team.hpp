// Threads that share a loop, and that get on with other programs on the same cores.
//
// OpenMP's threads spin at a barrier until all have arrived, which takes a whole time slice if one of them
// has lost its core. Here nobody waits for a helper that has not begun: the others take over its part.
#pragma once

#include <functional>
#include <memory>

#include "kernels/core/portable.hpp"

namespace enskog::cpu {

/// One thread's helpers.
class Team {
 public:
  using Body = std::function<void(Index first, Index end, int thread)>;

  /// `threads` counts the caller.
  explicit Team(int threads);
  ~Team();
  Team(const Team&) = delete;
  Team& operator=(const Team&) = delete;

  [[nodiscard]] int threads() const { return threads_; }
  /// Returns when the body has run on all of [0, count), in pieces. Then it throws what the body threw first.
  void run(Index count, const Body& body) const;

 private:
  class Loop;

  int threads_;
  std::shared_ptr<Loop> loop_;  ///< The helpers share it, and end in their own time.
};

}  // namespace enskog::cpu
