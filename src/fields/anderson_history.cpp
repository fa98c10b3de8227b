#include "fields/anderson_history.hpp"

#include <Eigen/Cholesky>

#include "enskog/errors.hpp"
#include "kernels/core/extrapolation.hpp"

namespace enskog {
namespace {

constexpr std::size_t kCounters = 2;

}  // namespace

int stored_count(const std::vector<double>& numbers, std::size_t index, int most) {
  if (numbers.size() <= index || !(numbers[index] >= 0 && numbers[index] <= most))
    throw InputError("the history of its search makes no sense");
  return static_cast<int>(numbers[index]);
}

AndersonHistory::AndersonHistory(int depth) : depth_(depth), gram_(std::size_t(depth) * (depth + 1)) {}

AndersonHistory::AndersonHistory(const std::vector<double>& numbers)
    : AndersonHistory(stored_count(numbers, 0, kMaxHistory)) {
  const bool whole = depth_ != 1 && numbers.size() == kCounters + gram_.size();
  iterates_ = stored_count(numbers, 1, whole ? depth_ + 1 : -1);
  gram_.assign(numbers.begin() + kCounters, numbers.end());
}

std::vector<double> AndersonHistory::numbers() const {
  std::vector<double> numbers{double(depth_), double(iterates_)};
  numbers.insert(numbers.end(), gram_.begin(), gram_.end());
  return numbers;
}

void AndersonHistory::advance() {
  iterates_ = std::min(iterates_ + 1, depth_ + 1);
  for (int i = depth_ - 1; i > 0; --i) {
    for (int j = 1; j < depth_; ++j) gram_[i * depth_ + j] = gram_[(i - 1) * depth_ + j - 1];
  }
}

void AndersonHistory::set_products(int age, double with_newest, double with_residual) {
  gram_[age] = gram_[std::size_t(age) * depth_] = with_newest;
  gram_[depth_ * depth_ + age] = with_residual;
}

std::vector<double> AndersonHistory::weights(double regularization) const {
  const int count = columns();
  // The columns shrink by many orders as the iteration converges, so they are scaled to unit length.
  Eigen::VectorXd scale(count);
  Eigen::VectorXd right(count);
  Eigen::MatrixXd matrix(count, count);
  for (int i = 0; i < count; ++i) {
    const double squared = gram_[i * depth_ + i];
    scale[i] = squared > 0 ? 1 / std::sqrt(squared) : 0;
    right[i] = scale[i] * gram_[depth_ * depth_ + i];
    for (int j = 0; j < i; ++j) matrix(i, j) = matrix(j, i) = scale[i] * scale[j] * gram_[i * depth_ + j];
    matrix(i, i) = 1 + regularization;
  }
  const Eigen::VectorXd solution = matrix.ldlt().solve(right).cwiseProduct(scale);
  return {solution.begin(), solution.end()};
}

}  // namespace enskog
