// The kernels of Anderson's iteration. A column is the difference of two successive iterates, or of their
// residuals. The newest one is formed on the way, and the older ones are stored.
#pragma once

#include "kernels/core/concepts.hpp"

namespace enskog {

inline constexpr int kMaxHistory = 64;

/// Products of the newest column and a few older ones with the newest column and with the residual.
template <class Real>
struct ColumnProducts {
  static constexpr int kOlder = 5;
  static constexpr int kSums = 2 * (1 + kOlder), kMaxima = 0;

  Field<Real> residual, latest;
  Field<float> older[kOlder];
  int components;

  template <IsSite<Real> Site>
  ENSKOG_INLINE auto operator()(const Site& at) const {
    auto sums = Vec<typename Site::Value, kSums>::zero();
    for (int c = 0; c < components; ++c) {
      const auto now = at.load(residual[c]);
      // As it will be stored, or the products of later iterations would not fit these.
      const auto newest = round_to_single(now - at.load(latest[c]));
      ENSKOG_UNROLL
      for (int age = 0; age <= kOlder; ++age) {
        const auto column = age == 0 ? newest : at.load_single(older[age - 1][c]);
        sums[2 * age] += newest * column;
        sums[2 * age + 1] += now * column;
      }
    }
    return sums;
  }
};

/// Makes the value the latest, stores the newest column in place of the oldest, and takes a combination of
/// the columns from the value.
template <class Real, class Stored>
struct RememberAndExtrapolate {
  Field<Real> value, latest;
  int components;
  Index stride;                  ///< Between the components of a column.
  int count;                     ///< Of the columns in the combination, which may be 0.
  Stored* columns[kMaxHistory];  ///< By age.
  Real weights[kMaxHistory];

  template <IsSite<Real> Site>
  ENSKOG_INLINE void operator()(const Site& at) const {
    for (int c = 0; c < components; ++c) {
      const auto now = at.load(value[c]);
      const auto newest = now - at.load(latest[c]);
      at.store(latest[c], now);
      auto step = weights[0] * newest;
      for (int age = 1; age < count; ++age) step += weights[age] * load(at, columns[age] + c * stride);
      if constexpr (std::same_as<Stored, Real>) {
        at.store(columns[0] + c * stride, newest);
      } else {
        at.store_single(columns[0] + c * stride, newest);
      }
      if (count > 0) at.store(value[c], now - step);
    }
  }

 private:
  template <class Site>
  ENSKOG_INLINE static typename Site::Value load(const Site& at, const Stored* column) {
    if constexpr (std::same_as<Stored, Real>) {
      return at.load(column);
    } else {
      return at.load_single(column);
    }
  }
};

}  // namespace enskog
