#include "kernels/devices/cpu/team.hpp"

#include <algorithm>
#include <atomic>
#include <chrono>
#include <exception>
#include <mutex>
#include <system_error>
#include <thread>
#include <utility>
#include <vector>

namespace enskog::cpu {
namespace {

/// Leaves the core's units to its other thread, which may be the one that is waited for.
void relax() {
#if defined(__x86_64__)
  __builtin_ia32_pause();
#endif
}

/// Offers the core to others meanwhile. Returns false if the condition did not come about in the time.
template <class Condition>
bool poll(Condition holds, std::chrono::microseconds patience) {
  constexpr int kLooksBetweenOffers = 1000;
  const auto start = std::chrono::steady_clock::now();
  while (std::chrono::steady_clock::now() - start < patience) {
    for (int look = 0; look < kLooksBetweenOffers; ++look) {
      if (holds()) return true;
      relax();
    }
    std::this_thread::yield();
  }
  return false;
}

/// Waking a sleeper takes longer than a small loop does, so it sleeps only after a while.
void wait_for_change(const std::atomic<int>& value, int old) {
  constexpr std::chrono::microseconds kAwake{1000};
  if (!poll([&] { return value != old; }, kAwake)) value.wait(old);
}

}  // namespace

class Team::Loop {
 public:
  explicit Loop(int threads) : shares_(static_cast<std::size_t>(threads)) {}

  void lead(Index count, const Body& body) {
    count_ = count;
    pieces_ = std::min(count, kPiecesInShare * std::ssize(shares_));
    body_ = &body;
    for (Index thread = 0; thread < std::ssize(shares_); ++thread)
      shares_[thread].next.store(first_piece(thread), std::memory_order_relaxed);
    turn_ = (turn_ + 1) % kTurns;
    turn_.notify_all();
    work(0);
    ++turn_;
    for (int left = helping_; left > 0; left = helping_) wait_for_change(helping_, left);
    if (failure_) std::rethrow_exception(std::exchange(failure_, nullptr));
  }

  void help(int thread) {
    for (int seen = 0; seen != kDismissed;) {
      wait_for_change(turn_, seen);
      seen = turn_;
      if (seen % 2 == 0) continue;
      // The leader closes the turn before it looks at this count, so one of the two sees the other.
      ++helping_;
      if (turn_ == seen) work(thread);
      if (--helping_ == 0) helping_.notify_one();
    }
  }

  void dismiss() {
    turn_ = kDismissed;
    turn_.notify_all();
  }

 private:
  static constexpr Index kPiecesInShare = 16;
  static constexpr int kTurns = 1 << 30, kDismissed = -2;

  struct alignas(128) Share {
    std::atomic<Index> next;
  };

  [[nodiscard]] Index first_piece(Index thread) const { return pieces_ * thread / std::ssize(shares_); }

  /// A thread begins with its own share, which is in its cache from the loop before. It takes half of what is
  /// left at a time, so the pieces are few, and short at the end.
  void work(int thread) {
    for (Index step = 0; step < std::ssize(shares_); ++step) {
      const Index owner = (thread + step) % std::ssize(shares_);
      const Index end = first_piece(owner + 1);
      std::atomic<Index>& next = shares_[owner].next;
      for (Index piece = next; piece < end; piece = next) {
        const Index last = piece + (end - piece + 1) / 2;
        if (next.compare_exchange_strong(piece, last))
          run_body(count_ * piece / pieces_, count_ * last / pieces_, thread);
      }
    }
  }

  /// An exception waits for the leader, which must not leave while helpers use the body.
  void run_body(Index first, Index end, int thread) {
    try {
      (*body_)(first, end, thread);
    } catch (...) {
      const std::lock_guard lock(failing_);
      if (!failure_) failure_ = std::current_exception();
    }
  }

  std::vector<Share> shares_;
  Index count_ = 0, pieces_ = 0;
  const Body* body_ = nullptr;
  std::mutex failing_;
  std::exception_ptr failure_;
  std::atomic<int> turn_ = 0;  ///< Odd while a loop takes helpers.
  alignas(128) std::atomic<int> helping_ = 0;
};

Team::Team(int threads) : threads_(threads), loop_(std::make_shared<Loop>(threads)) {
  try {
    for (int thread = 1; thread < threads; ++thread) std::thread(&Loop::help, loop_, thread).detach();
  } catch (const std::system_error&) {
    // Those that could be started do the work of all.
  }
}

Team::~Team() { loop_->dismiss(); }

void Team::run(Index count, const Body& body) const { loop_->lead(count, body); }

}  // namespace enskog::cpu
