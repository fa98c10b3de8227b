// Progress and warnings on standard error, and the signals that stop a run or ask for a checkpoint.
#pragma once

#include <chrono>
#include <set>

#include "enskog/simulation.hpp"

namespace enskog::cli {

class Console {
 public:
  explicit Console(bool quiet);
  Console(const Console&) = delete;
  Console& operator=(const Console&) = delete;
  ~Console();

  [[nodiscard]] Monitor monitor();
  /// Each warning is shown once.
  void warn(const std::string& warning);
  void clear_bar();

  /// The signal that asked to stop, or 0.
  static int stop_signal();

 private:
  using Clock = std::chrono::steady_clock;

  void show(const Progress& progress);

  bool quiet_;
  bool terminal_;
  bool bar_shown_ = false;
  std::string phase_;
  double first_fraction_ = 0;
  Clock::time_point phase_start_, last_shown_;
  std::set<std::string> warned_;
};

}  // namespace enskog::cli
