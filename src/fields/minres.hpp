// The host's side of MINRES, which solves K x = b for a symmetric K that need not be positive, with a
// positive preconditioner P. Paige and Saunders, SIAM J. Numer. Anal. 12, 617 (1975).
//
// KrylovSolver keeps the vectors: the residuals r_old and r, z = P^-1 r, the directions w_old and w, and x.
// With r = b at the start, one iteration is
//
//   r_old <- scale() K z + carry() r_old          alpha = scale() z . r_old
//   w_old <- direction(alpha) . (z, w_old, w)
//   r_old <- r_old - alpha scale() r              z <- P^-1 r_old
//   step = advance(r_old . z)                     w_old <- step.norm w_old,  x <- x + step.length w_old
//
// after which the old and the new of each pair change their names.
#pragma once

#include <array>
#include <vector>

namespace enskog {

class Minres {
 public:
  /// The products w_old . w_old, w_old . w and w . w in the norm of P, and the largest length of any w.
  using Slowness = std::array<double, 4>;

  struct Step {
    double norm, length;
  };

  /// `squared` is b . P^-1 b.
  explicit Minres(double squared = 0);
  /// From `numbers()` and `slowness()`. Throws InputError if they are not such.
  Minres(const std::vector<double>& numbers, const Slowness& slowness);

  [[nodiscard]] double scale() const { return 1 / beta_; }
  [[nodiscard]] double carry() const { return old_beta_ > 0 ? -beta_ / old_beta_ : 0; }
  std::array<double, 3> direction(double alpha);
  Step advance(double squared);

  /// These two are lengths in the norm of P^-1.
  [[nodiscard]] double residual() const { return residual_; }
  [[nodiscard]] double first_residual() const { return first_residual_; }
  /// K takes each direction to a vector of length 1. So this bounds the norm of the preconditioned inverse
  /// from below, and comes near it once the iteration has met the slowest mode.
  [[nodiscard]] double amplification() const { return slowness_[3]; }
  /// b . x
  [[nodiscard]] double work() const { return work_; }

  [[nodiscard]] std::vector<double> numbers() const;
  [[nodiscard]] const Slowness& slowness() const { return slowness_; }

 private:
  template <class Self, class Visit>
  static void for_each_number(Self& self, Visit visit);

  double beta_, old_beta_ = 0;
  double first_residual_, residual_;
  /// The last rotation of the tridiagonal matrix, and what it has left for the next column.
  double cosine_ = -1, sine_ = 0, diagonal_ = 0, above_ = 0, two_above_ = 0;
  /// b . w_old, b . w and b . x
  double older_work_ = 0, newer_work_ = 0, work_ = 0;
  Slowness slowness_{0, 0, 0, 1};
};

}  // namespace enskog
