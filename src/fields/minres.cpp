#include "fields/minres.hpp"

#include <algorithm>
#include <cmath>

#include "enskog/errors.hpp"

namespace enskog {

Minres::Minres(double squared) : beta_(std::sqrt(squared)), first_residual_(beta_), residual_(beta_) {}

template <class Self, class Visit>
void Minres::for_each_number(Self& self, Visit visit) {
  for (auto* number : {&self.beta_, &self.old_beta_, &self.first_residual_, &self.residual_, &self.cosine_,
                       &self.sine_, &self.diagonal_, &self.above_, &self.two_above_})
    visit(*number);
  for (auto* list : {&self.older_, &self.newer_, &self.sums_}) {
    for (auto& number : *list) visit(number);
  }
}

Minres::Minres(const std::vector<double>& numbers, const Slowness& slowness) : Minres() {
  slowness_ = slowness;
  if (numbers.size() != this->numbers().size())
    throw InputError("the record of its iteration makes no sense");
  auto next = numbers.begin();
  for_each_number(*this, [&](double& number) { number = *next++; });
}

std::vector<double> Minres::numbers() const {
  std::vector<double> all;
  for_each_number(*this, [&](double number) { all.push_back(number); });
  return all;
}

std::array<double, 3> Minres::direction(double alpha, const Followed& followed) {
  const double beside = cosine_ * above_ + sine_ * alpha;
  diagonal_ = sine_ * above_ - cosine_ * alpha;
  for (int i = 0; i <= kFollowed; ++i) {
    // Each z after the first is at right angles to b.
    const double own = i < kFollowed ? followed[i] : old_beta_ == 0 ? beta_ : 0;
    older_[i] = own - two_above_ * older_[i] - beside * newer_[i];
  }
  const auto [older, mixed, newer, longest] = slowness_;
  slowness_ = {newer, -two_above_ * mixed - beside * newer,
               1 + two_above_ * (two_above_ * older + 2 * beside * mixed) + beside * beside * newer, longest};
  return {scale(), -two_above_, -beside};
}

Minres::Step Minres::advance(double squared) {
  old_beta_ = beta_;
  // Rounding can make a square negative once nothing is left.
  beta_ = squared < 0 ? 0 : std::sqrt(squared);
  two_above_ = sine_ * beta_;
  above_ = -cosine_ * beta_;
  const double pivot = std::hypot(diagonal_, beta_);
  cosine_ = diagonal_ / pivot;
  sine_ = beta_ / pivot;
  const Step step{1 / pivot, cosine_ * residual_};
  residual_ *= sine_;
  slowness_[1] *= step.norm;
  slowness_[2] *= step.norm * step.norm;
  slowness_[3] = std::max(slowness_[3], std::sqrt(slowness_[2]));
  for (int i = 0; i <= kFollowed; ++i) {
    older_[i] *= step.norm;
    sums_[i] += step.length * older_[i];
  }
  std::swap(older_, newer_);
  return step;
}

}  // namespace enskog
