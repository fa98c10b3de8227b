#include "fields/anderson_history.hpp"

#include <Eigen/Cholesky>

#include "enskog/errors.hpp"
#include "kernels/core/field_algebra.hpp"

namespace enskog {
namespace {

constexpr std::size_t kCounters = 3;

int counter(const std::vector<double>& numbers, std::size_t index, int most) {
  if (numbers.size() < kCounters || !(numbers[index] >= 0 && numbers[index] <= most)) {
    throw InputError("the history of its search makes no sense");
  }
  return static_cast<int>(numbers[index]);
}

}  // namespace

AndersonHistory::AndersonHistory(int depth) : depth_(depth), gram_(std::size_t(depth + 1) * (depth + 2)) {}

AndersonHistory::AndersonHistory(const std::vector<double>& numbers)
    : AndersonHistory(counter(numbers, 0, kMaxHistory)) {
  latest_ = counter(numbers, 1, depth_);
  pushed_ = counter(numbers, 2, numbers.size() == kCounters + gram_.size() ? slots() : -1);
  gram_.assign(numbers.begin() + kCounters, numbers.end());
}

std::vector<double> AndersonHistory::numbers() const {
  std::vector<double> numbers{double(depth_), double(latest_), double(pushed_)};
  numbers.insert(numbers.end(), gram_.begin(), gram_.end());
  return numbers;
}

std::vector<int> AndersonHistory::differences() const {
  std::vector<int> found;
  for (int age = 1; age < pushed_; ++age) found.push_back((latest_ - age + slots()) % slots());
  return found;
}

void AndersonHistory::advance() {
  if (pushed_ > 0) latest_ = (latest_ + 1) % slots();
  pushed_ = std::min(pushed_ + 1, slots());
}

void AndersonHistory::set_products(int slot, double with_newest, double with_residual) {
  const int newest = (latest_ + depth_) % slots();
  gram_[slot * slots() + newest] = gram_[newest * slots() + slot] = with_newest;
  gram_[slots() * slots() + slot] = with_residual;
}

double AndersonHistory::newest_squared() const {
  const int newest = (latest_ + depth_) % slots();
  return pushed_ > 1 ? gram_[newest * slots() + newest] : 0;
}

std::vector<double> AndersonHistory::weights(double regularization) const {
  const std::vector<int> used = differences();
  const auto count = std::ssize(used);
  // The columns shrink by many orders as the iteration converges, so they are scaled to unit length.
  Eigen::VectorXd scale(count);
  Eigen::VectorXd right(count);
  Eigen::MatrixXd matrix(count, count);
  for (int i = 0; i < count; ++i) {
    const double squared = gram_[used[i] * slots() + used[i]];
    scale[i] = squared > 0 ? 1 / std::sqrt(squared) : 0;
    right[i] = scale[i] * gram_[slots() * slots() + used[i]];
    for (int j = 0; j < i; ++j)
      matrix(i, j) = matrix(j, i) = scale[i] * scale[j] * gram_[used[i] * slots() + used[j]];
    matrix(i, i) = 1 + regularization;
  }
  const Eigen::VectorXd solution = matrix.ldlt().solve(right).cwiseProduct(scale);
  return {solution.begin(), solution.end()};
}

}  // namespace enskog
