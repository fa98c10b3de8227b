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
  // Checkpoints have three unused places before each of these.
  for (auto* number : {&self.older_work_, &self.newer_work_, &self.work_}) {
    for (double unused : {0, 0, 0}) visit(unused);
    visit(*number);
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

std::array<double, 3> Minres::direction(double alpha) {
  const double beside = cosine_ * above_ + sine_ * alpha;
  diagonal_ = sine_ * above_ - cosine_ * alpha;
  // Each z after the first is at right angles to b.
  older_work_ = (old_beta_ == 0 ? beta_ : 0) - two_above_ * older_work_ - beside * newer_work_;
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
  older_work_ *= step.norm;
  work_ += step.length * older_work_;
  std::swap(older_work_, newer_work_);
  return step;
}

}  // namespace enskog
