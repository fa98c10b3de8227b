// Dual numbers: a value with its change to first order. A formula that is run on them gives its own
// derivative.
#pragma once

#include "kernels/core/portable.hpp"

namespace enskog {

/// `V` is a site's value, of the precision `Real`.
template <class V, class Real>
struct Dual {
  V value, change;

  Dual() = default;
  ENSKOG_INLINE Dual(Real constant) : value(constant), change(0) {}  // NOLINT(google-explicit-constructor)
  ENSKOG_INLINE Dual(V own_value, V own_change) : value(own_value), change(own_change) {}

  ENSKOG_INLINE friend Dual operator+(const Dual& a, const Dual& b) {
    return {a.value + b.value, a.change + b.change};
  }
  ENSKOG_INLINE friend Dual operator-(const Dual& a, const Dual& b) {
    return {a.value - b.value, a.change - b.change};
  }
  ENSKOG_INLINE friend Dual operator-(const Dual& a) { return {-a.value, -a.change}; }
  ENSKOG_INLINE friend Dual operator*(const Dual& a, const Dual& b) {
    return {a.value * b.value, a.change * b.value + a.value * b.change};
  }
  ENSKOG_INLINE Dual& operator+=(const Dual& other) { return *this = *this + other; }
  ENSKOG_INLINE friend auto operator<(const Dual& a, const Dual& b) { return a.value < b.value; }
  ENSKOG_INLINE friend auto operator>(const Dual& a, const Dual& b) { return a.value > b.value; }

  ENSKOG_INLINE friend Dual select(decltype(V() < V()) mask, const Dual& yes, const Dual& no) {
    return {select(mask, yes.value, no.value), select(mask, yes.change, no.change)};
  }
  ENSKOG_INLINE friend Dual abs(const Dual& a) { return select(a.value < V(0), -a, a); }
  ENSKOG_INLINE friend Dual reciprocal(const Dual& a) {
    const V over = reciprocal(a.value);
    // In this order, since the square alone may overflow at a floor, where the change is zero.
    return {over, -(a.change * over) * over};
  }
  ENSKOG_INLINE friend Dual sqrt(const Dual& a) {
    const V root = sqrt(a.value);
    return {root, Real(0.5) * a.change * reciprocal(root)};
  }
  ENSKOG_INLINE friend Dual log(const Dual& a) { return {log(a.value), a.change * reciprocal(a.value)}; }
  ENSKOG_INLINE friend Dual exp(const Dual& a) {
    const V power = exp(a.value);
    return {power, a.change * power};
  }
};

}  // namespace enskog
