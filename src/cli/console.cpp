#include "cli/console.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <csignal>
#include <iostream>
#include <utility>

#include "enskog/commands.hpp"

namespace enskog::cli {
namespace {

std::atomic<int> stopping_signal = 0;
std::atomic<bool> checkpoint_wanted = false;

void on_signal(int number) {
  if (number == SIGUSR1) {
    checkpoint_wanted = true;
  } else if (stopping_signal.exchange(number) == SIGINT && number == SIGINT) {
    _exit(128 + SIGINT);  // A second Ctrl-C does not wait for the checkpoint.
  }
}

std::string as_duration(double seconds) {
  if (seconds < 100) return fmt::format("{:.0f} s", seconds);
  return seconds < 6000 ? fmt::format("{:.0f} min", seconds / 60) : fmt::format("{:.1f} h", seconds / 3600);
}

}  // namespace

Console::Console(bool quiet)
    : quiet_(quiet || !processes::is_first()),
      terminal_(isatty(STDERR_FILENO) != 0),
      last_shown_(Clock::now()) {
  struct sigaction action {};
  action.sa_handler = on_signal;
  action.sa_flags = SA_RESTART;
  for (const int number : {SIGINT, SIGTERM, SIGUSR1}) sigaction(number, &action, nullptr);
  // A full quota or a closed log must be errors to handle, not the end of a long run.
  action.sa_handler = SIG_IGN;
  for (const int number : {SIGXFSZ, SIGPIPE}) sigaction(number, &action, nullptr);
}

Console::~Console() { clear_bar(); }

int Console::stop_signal() { return stopping_signal; }

Monitor Console::monitor() {
  return {[this](const Progress& progress) { show(progress); },
          [this](const std::string& warning) { warn(warning); },
          [] {
            if (stopping_signal != 0) return Monitor::Request::kStop;
            return checkpoint_wanted.exchange(false) ? Monitor::Request::kCheckpoint
                                                     : Monitor::Request::kNone;
          }};
}

void Console::warn(const std::string& warning) {
  if (!processes::is_first() || !warned_.insert(warning).second) return;
  clear_bar();
  std::cerr << "enskog: warning: " + warning + "\n";
}

void Console::clear_bar() {
  if (std::exchange(bar_shown_, false)) std::cerr << "\r\033[K";
}

void Console::show(const Progress& progress) {
  const auto now = Clock::now();
  if (std::exchange(phase_, progress.phase) != progress.phase) {
    phase_start_ = now;
    first_fraction_ = progress.fraction;
  }
  const double elapsed = std::chrono::duration<double>(now - phase_start_).count();
  const std::chrono::duration<double> pause(terminal_ ? 0.1 : std::clamp(elapsed / 4, 2.0, 300.0));
  if (quiet_ || now - last_shown_ < pause) return;
  last_shown_ = now;

  const double gained = progress.fraction - first_fraction_;
  const std::string left =
      gained > 0 ? ", " + as_duration(elapsed * (1 - progress.fraction) / gained) + " left" : "";
  const std::string state = fmt::format("{:3.0f}% {}{}", 100 * progress.fraction, progress.detail, left);
  constexpr int kWidth = 14;
  const std::string filled(static_cast<std::size_t>(kWidth * progress.fraction), '#');
  std::cerr << (terminal_ ? fmt::format("\r{} [{:.<{}}] {}\033[K", phase_, filled, kWidth, state)
                          : fmt::format("{}: {}\n", phase_, state));
  bar_shown_ = terminal_;
}

}  // namespace enskog::cli
