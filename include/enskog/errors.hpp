#pragma once

#include <stdexcept>
#include <string>

#define ENSKOG_API __attribute__((visibility("default")))

namespace enskog {

/// Base of every error that the library raises on purpose.
class ENSKOG_API Error : public std::runtime_error {
 public:
  Error(const std::string& message, int exit_status)
      : std::runtime_error(message), exit_status_(exit_status) {}
  [[nodiscard]] int exit_status() const { return exit_status_; }

 private:
  int exit_status_;
};

/// A case, a file or an option breaks a rule.
class ENSKOG_API InputError : public Error {
 public:
  explicit InputError(const std::string& message) : Error(message, 2) {}
};

/// The solution diverged or did not converge.
class ENSKOG_API SolverError : public Error {
 public:
  explicit SolverError(const std::string& message) : Error(message, 3) {}
};

/// Memory, disk or a device is missing or used up.
class ENSKOG_API ResourceError : public Error {
 public:
  explicit ResourceError(const std::string& message) : Error(message, 4) {}
};

}  // namespace enskog
