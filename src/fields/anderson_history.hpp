// The host's side of Anderson's iteration: which slot holds what, and the small least-squares problem.
#pragma once

#include <vector>

namespace enskog {

/// A ring of depth + 1 slots. One holds the latest iterate, and the others successive differences.
class AndersonHistory {
 public:
  explicit AndersonHistory(int depth);
  /// From `numbers()`. Throws InputError if they are not such.
  explicit AndersonHistory(const std::vector<double>& numbers);

  /// The components that the ring takes on a device.
  static constexpr int components(int depth, int values, int residuals) {
    return (depth + 1) * (values + residuals);
  }

  [[nodiscard]] int depth() const { return depth_; }
  [[nodiscard]] int slots() const { return depth_ + 1; }
  [[nodiscard]] bool empty() const { return pushed_ == 0; }
  [[nodiscard]] int latest() const { return latest_; }
  /// The slots of the differences, newest first.
  [[nodiscard]] std::vector<int> differences() const;

  /// The latest slot has become a difference, and the next slot takes the new iterate.
  void advance();
  /// Keeps only the latest iterate.
  void forget() { pushed_ = pushed_ > 0 ? 1 : 0; }

  /// Products of a difference of residuals with the newest difference, and with the latest residual.
  void set_products(int slot, double with_newest, double with_residual);
  /// The squared length of the newest difference of residuals; 0 if there is none.
  [[nodiscard]] double newest_squared() const;
  /// The combination of `differences()` that comes nearest to the latest residual.
  [[nodiscard]] std::vector<double> weights(double regularization) const;

  [[nodiscard]] std::vector<double> numbers() const;

 private:
  int depth_;
  int latest_ = 0;
  int pushed_ = 0;
  std::vector<double> gram_;  ///< [slot][slot], with the products with the residual as a last row.
};

}  // namespace enskog
