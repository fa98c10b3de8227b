// Solves K x = b on a device, for any symmetric operator and positive preconditioner. minres.hpp has the
// method.
#pragma once

#include "fields/minres.hpp"
#include "fields/phase_clock.hpp"
#include "fields/storage.hpp"

namespace enskog {

/// Each call also does a step of the vectors, since an operator can join that to a pass of its own.
template <class Real>
class SymmetricOperator {
 public:
  virtual ~SymmetricOperator() = default;

  /// result = scale K x + carry result. Returns x . result.
  virtual double apply(Field<Real> x, double scale, double carry, Field<Real> result) = 0;
};

template <class Real>
class PositivePreconditioner {
 public:
  virtual ~PositivePreconditioner() = default;

  /// residual += factor other, and then result = P^-1 residual. Returns their product.
  virtual double apply(Field<Real> residual, double factor, Field<Real> other, Field<Real> result) = 0;
};

/// The solution and the directions only ever gather, component by component, so they can leave out the
/// components that nobody asks for.
struct KrylovFields : FieldPlan {
  KrylovFields(int size, int kept)
      : solution(add(kept)), directions(add(2 * kept)), residuals(add(2 * size)), preconditioned(add(size)) {}

  Block solution, directions, residuals, preconditioned;
};

template <class Real>
class KrylovSolver {
 public:
  /// A vector has `size` components, of which the solution has those in `kept`.
  KrylovSolver(const Storage<Real>& storage, SymmetricOperator<Real>& matrix,
               PositivePreconditioner<Real>& preconditioner, int size, const std::vector<int>& kept)
      : storage_(storage),
        matrix_(matrix),
        preconditioner_(preconditioner),
        size_(size),
        kept_count_(static_cast<int>(kept.size())),
        kept_(storage.copy_of(kept)),
        fields_(storage.allocate(KrylovFields(size, kept_count_).components())) {
    reset(Minres());
  }

  [[nodiscard]] const Minres& minres() const { return minres_; }
  [[nodiscard]] Field<Real> solution() const { return solution_; }

  /// Starts from x = 0. `add_right_side` adds b to a vector of zeros.
  void begin(const std::function<void(Field<Real>)>& add_right_side) {
    reset(Minres());
    add_right_side(residuals_[1]);
    minres_ = Minres(preconditioner_.apply(residuals_[1], 0, residuals_[0], preconditioned_));
  }

  /// Clears the vectors, for the caller to fill `arrays` with those that go with these numbers.
  void reset(const Minres& numbers) {
    const KrylovFields plan(size_, kept_count_);
    const auto part = [&](FieldPlan::Block block, int skipped) {
      return fields_.field.from(block.first + skipped);
    };
    storage_.clear(fields_.field, plan.components());
    minres_ = numbers;
    solution_ = part(plan.solution, 0);
    directions_ = {part(plan.directions, 0), part(plan.directions, kept_count_)};
    residuals_ = {part(plan.residuals, 0), part(plan.residuals, size_)};
    preconditioned_ = part(plan.preconditioned, 0);
  }

  void iterate(PhaseClock* clock = nullptr) {
    const double scale = minres_.scale();
    const double alpha = scale * matrix_.apply(preconditioned_, scale, minres_.carry(), residuals_[0]);
    if (clock != nullptr) clock->mark("operator");
    const auto factors = minres_.direction(alpha);
    storage_.for_nodes(NextDirection<Real>{directions_[0],
                                           directions_[1],
                                           preconditioned_,
                                           kept_.field.data,
                                           kept_count_,
                                           {Real(factors[0]), Real(factors[1]), Real(factors[2])}});
    const Minres::Step step =
        minres_.advance(preconditioner_.apply(residuals_[0], -alpha * scale, residuals_[1], preconditioned_));
    storage_.combine(directions_[0], step.norm, directions_[0], 0, directions_[0], kept_count_);
    storage_.combine(solution_, 1, solution_, step.length, directions_[0], kept_count_);
    std::swap(residuals_[0], residuals_[1]);
    std::swap(directions_[0], directions_[1]);
    if (clock != nullptr) clock->mark("preconditioner");
  }

  /// The solution's arrays and, if `whole`, all that the iteration needs to go on.
  [[nodiscard]] std::vector<Real*> arrays(bool whole) const {
    std::vector<Real*> all;
    const auto add = [&](Field<Real> field, int components) {
      for (int c = 0; c < components; ++c) all.push_back(field[c]);
    };
    add(solution_, kept_count_);
    if (!whole) return all;
    for (const Field<Real> direction : directions_) add(direction, kept_count_);
    for (const Field<Real> vector : {residuals_[0], residuals_[1], preconditioned_}) add(vector, size_);
    return all;
  }

 private:
  const Storage<Real>& storage_;
  SymmetricOperator<Real>& matrix_;
  PositivePreconditioner<Real>& preconditioner_;
  int size_, kept_count_;
  Owned<int> kept_;
  Owned<Real> fields_;
  Field<Real> solution_, preconditioned_;
  std::array<Field<Real>, 2> residuals_, directions_;  ///< The older, and the newer.
  Minres minres_;
};

}  // namespace enskog
