// The processes that share one case. Without MPI there is one, and every operation is trivial.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "kernels/core/portable.hpp"

namespace enskog {

/// Part `part` of `parts` nearly equal parts of [0, count).
struct Share {
  Index first = 0;
  Index count = 0;

  [[nodiscard]] Index end() const { return first + count; }
  static Share of(Index count, Index part, Index parts) {
    return {count * part / parts, count * (part + 1) / parts - count * part / parts};
  }
};

/// `rows` runs of `bytes` bytes, `stride` bytes apart, going to or coming from `peer`.
struct Message {
  int peer;
  void* data;
  Index bytes;
  Index rows = 1;
  Index stride = 0;
};

class Ranks {
 public:
  /// This process alone.
  Ranks() = default;
  /// All processes if MPI has been started, by `start` or by a host program; else this one.
  static Ranks world();

  /// Starts MPI, if it is built in and a launcher started this process.
  static void start();
  /// From now on `world` is this process, whoever has started MPI.
  static void stay_alone();
  /// Ends MPI, if `start` has started it. After an error, returns whether this rank is the one to report it;
  /// if the other ranks are not ending too, it reports `message` itself and aborts them all.
  static bool finish(int exit_status, const std::string& message);
  /// Whether messages may lie in GPU memory. ENSKOG_CUDA_AWARE_MPI, as 0 or 1, overrules what MPI says.
  static bool cuda_aware();

  [[nodiscard]] int rank() const { return rank_; }
  [[nodiscard]] int size() const { return size_; }
  [[nodiscard]] bool root() const { return rank_ == 0; }
  [[nodiscard]] int neighbor(int side) const { return (rank_ + side + size_) % size_; }
  [[nodiscard]] int rank_on_machine() const { return rank_on_machine_; }
  [[nodiscard]] int size_on_machine() const { return size_on_machine_; }
  /// Whether the MPI that runs bears threads beside the one that calls it.
  [[nodiscard]] bool allows_threads() const { return allows_threads_; }

  void sum(std::span<double> values) const;
  void max(std::span<double> values) const;
  [[nodiscard]] double sum(double value) const;
  [[nodiscard]] double max(double value) const;
  /// Modulo 2^64.
  [[nodiscard]] std::uint64_t sum(std::uint64_t value) const;
  [[nodiscard]] std::string broadcast(std::string text) const;
  /// Every rank's values, in the order of the ranks.
  [[nodiscard]] std::vector<Index> gather(const std::vector<Index>& values) const;
  void barrier() const;
  /// Messages between two ranks pair up in the order in which each lists them.
  void exchange(const std::vector<Message>& sends, const std::vector<Message>& receives) const;

 private:
  int rank_ = 0;
  int size_ = 1;
  int rank_on_machine_ = 0;
  int size_on_machine_ = 1;
  bool allows_threads_ = true;
  [[maybe_unused]] int communicator_ = 0;  ///< As Fortran's handle, which needs no header of MPI's.
};

}  // namespace enskog
