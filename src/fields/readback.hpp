// Small results that kernels leave on the device: the totals of reductions, and the first fault. The host
// fetches all that have gathered with one copy, so several of them cost one wait.
#pragma once

#include <bit>
#include <memory>
#include <utility>
#include <vector>

#include "kernels/devices/any/device.hpp"

namespace enskog {

class Readback {
 public:
  /// A place for some totals.
  struct Ticket {
    std::shared_ptr<const std::vector<double>> batch;  ///< Empty until it is fetched.
    int first;
  };

  explicit Readback(const Device& device)
      : device_(device), memory_(device.allocate(sizeof(double) * kWords)) {
    clear_faults();
  }

  [[nodiscard]] Ticket reserve(int count) {
    if (used_ + count > kWords) fetch();
    used_ += count;
    return {batch_, used_ - count};
  }

  /// It holds the totals until the next place is reserved, at least.
  [[nodiscard]] double* on_device(const Ticket& ticket) const {
    return static_cast<double*>(memory_.get()) + ticket.first;
  }

  [[nodiscard]] const double* on_host(const Ticket& ticket) {
    if (ticket.batch->empty()) fetch();
    return ticket.batch->data() + ticket.first;
  }

  [[nodiscard]] FaultLog faults() const { return {keys() + kFault, keys() + kCountedSteps, further_steps_}; }
  void count_step() { ++further_steps_; }
  void forget_further_steps() { further_steps_ = 0; }

  /// Recorded steps take up the count where the device has it.
  void count_steps_on_device() {
    if (further_steps_ > 0) device_.for_each(1, CountSteps{keys() + kCountedSteps, further_steps_});
    further_steps_ = 0;
  }

  /// This rank's first fault, which is then forgotten.
  FaultLog::Key take_fault() {
    const auto words = fetch();
    const auto key = std::bit_cast<FaultLog::Key>((*words)[kFault]);
    if (key != FaultLog::kNone) {
      clear_faults();
    } else if (std::bit_cast<FaultLog::Key>((*words)[kCountedSteps]) != 0) {
      device_.zero(keys() + kCountedSteps, sizeof key);
    }
    further_steps_ = 0;
    return key;
  }

 private:
  static constexpr int kFault = 0, kCountedSteps = 1, kFirstTotal = 2, kWords = 512;

  [[nodiscard]] FaultLog::Key* keys() const { return static_cast<FaultLog::Key*>(memory_.get()); }

  void clear_faults() const {
    const FaultLog::Key cleared[]{FaultLog::kNone, 0};
    device_.upload(keys(), cleared, sizeof cleared);
  }

  std::shared_ptr<const std::vector<double>> fetch() {
    auto words = std::exchange(batch_, std::make_shared<std::vector<double>>());
    words->resize(std::exchange(used_, kFirstTotal));
    device_.download(words->data(), memory_.get(), sizeof(double) * words->size());
    return words;
  }

  const Device& device_;
  std::shared_ptr<void> memory_;
  std::shared_ptr<std::vector<double>> batch_ = std::make_shared<std::vector<double>>();
  int used_ = kFirstTotal;
  FaultLog::Key further_steps_ = 0;
};

}  // namespace enskog
