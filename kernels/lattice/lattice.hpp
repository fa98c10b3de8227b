// D3Q19 and its projection D2Q9, which is its first nine links.
#pragma once

#include "kernels/core/concepts.hpp"
#include "kernels/core/links.hpp"

namespace enskog {

template <class Real, int D>
ENSKOG_INLINE constexpr Real weight(int link) {
  if (squared_length(link) == 2) return Real(1.0 / 36);
  if (squared_length(link) == 1) return Real(D == 3 ? 1.0 / 18 : 1.0 / 9);
  return Real(D == 3 ? 1.0 / 3 : 4.0 / 9);
}

/// c_p . a, without the products by zero that strict floating point would keep.
template <class V, int D>
ENSKOG_INLINE V along_link(int link, const Vec<V, D>& a) {
  V sum = -V(0);
  ENSKOG_UNROLL
  for (int axis = 0; axis < D; ++axis) {
    if (direction(link, axis) > 0) sum += a[axis];
    if (direction(link, axis) < 0) sum -= a[axis];
  }
  return sum;
}

/// total += c_p value.
template <class V, int D>
ENSKOG_INLINE void add_along_link(int link, const V& value, Vec<V, D>& total) {
  ENSKOG_UNROLL
  for (int axis = 0; axis < D; ++axis) {
    if (direction(link, axis) > 0) total[axis] += value;
    if (direction(link, axis) < 0) total[axis] -= value;
  }
}

template <class V, int Q>
ENSKOG_INLINE V zeroth_moment(const Vec<V, Q>& f) {
  V sum = f[0];
  ENSKOG_UNROLL
  for (int p = 1; p < Q; p += 2) sum += f[p] + f[p + 1];
  return sum;
}

template <int D, class V>
ENSKOG_INLINE Vec<V, D> first_moment(const Vec<V, kLinks<D>>& f) {
  auto sum = Vec<V, D>::empty_sum();
  ENSKOG_UNROLL
  for (int p = 1; p < kLinks<D>; p += 2) add_along_link(p, f[p] - f[p + 1], sum);
  return sum;
}

/// grad s = sum_p w_p c_p s(x + c_p) / T. It reads solid nodes too.
template <int D, class Site, class Real>
ENSKOG_INLINE Vec<typename Site::Value, D> gradient(const Site& at, const Real* field) {
  using V = typename Site::Value;
  auto sum = Vec<V, D>::empty_sum();
  ENSKOG_UNROLL
  for (int p = 1; p < kLinks<D>; p += 2) {
    add_along_link(p, V(3 * weight<Real, D>(p)) * (at.load(field, hop(p)) - at.load(field, hop(p + 1))), sum);
  }
  return sum;
}

/// Populations that are a polynomial of the link: w_p scalar + H1_p[vector] + a sum of H2_p terms.
template <class Real, class V, int D>
class Hermite {
 public:
  /// w_p scalar + H1_p[vector] + H2_p[a, b].
  ENSKOG_INLINE Hermite(const V& scalar, const Vec<V, D>& vector, const Vec<V, D>& a, const Vec<V, D>& b)
      : scalar_(kUnit * scalar), vector_(V(3 * kUnit) * vector) {
    add_second(a, b);
  }

  /// Adds H2_p[a, b] = w_p ((c.a)(c.b) / T - a.b) / 2T.
  ENSKOG_INLINE void add_second(const Vec<V, D>& a, const Vec<V, D>& b) {
    const auto scaled = V(Real(4.5) * kUnit) * a;
    scalar_ -= (Real(1.5) * kUnit) * dot(a, b);
    ENSKOG_UNROLL
    for (int i = 0; i < D; ++i) {
      tensor_[i] += scaled[i] * b[i];
      ENSKOG_UNROLL
      for (int j = 0; j < i; ++j) tensor_[tensor_index<D>(i, j)] += scaled[i] * b[j] + scaled[j] * b[i];
    }
  }

  [[nodiscard]] ENSKOG_INLINE V even(int link) const {
    V sum = scalar_;
    ENSKOG_UNROLL
    for (int i = 0; i < D; ++i) {
      if (direction(link, i) != 0) sum += tensor_[i];
      ENSKOG_UNROLL
      for (int j = 0; j < i; ++j) {
        if (direction(link, i) * direction(link, j) > 0) sum += tensor_[tensor_index<D>(i, j)];
        if (direction(link, i) * direction(link, j) < 0) sum -= tensor_[tensor_index<D>(i, j)];
      }
    }
    return units(link) * sum;
  }

  [[nodiscard]] ENSKOG_INLINE V odd(int link) const { return units(link) * along_link(link, vector_); }

 private:
  /// The coefficients include the diagonal links' weight, which spares most links a product.
  static constexpr Real kUnit = weight<Real, D>(kLinks<D> - 1);
  ENSKOG_INLINE static constexpr Real units(int link) { return weight<Real, D>(link) / kUnit; }

  V scalar_;
  Vec<V, D> vector_;
  Vec<V, kTensorSize<D>> tensor_ = Vec<V, kTensorSize<D>>::empty_sum();
};

}  // namespace enskog
