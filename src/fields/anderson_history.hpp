// The host's side of Anderson's iteration: the size of its history, and the small least-squares problem.
#pragma once

#include <vector>

namespace enskog {

/// The components of one iterate. Differences of iterates are stored in single precision, which changes only
/// the way to the fixed point, except for those that carry a conserved sum.
struct IterateShape {
  int values = 0;
  int exact_values = 0;  ///< The first so many.
  int residuals = 0;

  [[nodiscard]] int singles() const { return values - exact_values + residuals; }
  /// For each node: the latest value, and all columns but the newest. The latest residual is the caller's.
  [[nodiscard]] double history_bytes(int depth, double real_bytes) const {
    return depth == 0 ? 0 : values * real_bytes + (depth - 1) * (exact_values * real_bytes + 4.0 * singles());
  }
};

/// A column is the difference of two successive iterates, and its age counts from 0 for the newest.
class AndersonHistory {
 public:
  /// `depth` columns are combined at most. It is 0, for no history at all, or at least 2.
  explicit AndersonHistory(int depth);
  /// From `numbers()`. Throws InputError if they are not such.
  explicit AndersonHistory(const std::vector<double>& numbers);

  [[nodiscard]] int depth() const { return depth_; }
  [[nodiscard]] bool empty() const { return iterates_ == 0; }
  [[nodiscard]] int columns() const { return empty() ? 0 : iterates_ - 1; }

  /// There is a new iterate, so every column grows older.
  void advance();
  /// Keeps only the latest iterate.
  void forget() { iterates_ = empty() ? 0 : 1; }

  /// Products of a column of residuals with the newest one, and with the latest residual.
  void set_products(int age, double with_newest, double with_residual);
  /// The squared length of the newest column of residuals; 0 if there is none.
  [[nodiscard]] double newest_squared() const { return columns() > 0 ? gram_[0] : 0; }
  /// The combination of the columns that comes nearest to the latest residual.
  [[nodiscard]] std::vector<double> weights(double regularization) const;

  /// The depth, the number of iterates, and the products.
  [[nodiscard]] std::vector<double> numbers() const;

 private:
  int depth_;
  int iterates_ = 0;
  std::vector<double> gram_;  ///< [age][age], with the products with the residual as a last row.
};

/// A count among the stored numbers of a history. Throws InputError if it is missing or above `most`.
int stored_count(const std::vector<double>& numbers, std::size_t index, int most);

}  // namespace enskog
