// The plainest kernels of a convolution: into the transform, times a weight, and out again.
#pragma once

#include "kernels/core/concepts.hpp"

namespace enskog {

/// Copies fields into the transform.
template <class Real>
struct FeedFields {
  Field<Real> fields;
  int count;

  template <IsLocalSite<Real> Site, IsWork Work>
  ENSKOG_INLINE void operator()(const Site& at, const Work& work) const {
    for (int i = 0; i < count; ++i) work.set(i, at.load(fields[i]));
  }
};

/// Copies fields out of the transform. Unlike AddFields, it takes more of them than there can be species.
template <class Real>
struct CopyOutFields {
  Field<Real> fields;
  int count;

  template <IsLocalSite<Real> Site, IsWork Work>
  ENSKOG_INLINE void operator()(const Site& at, const Work& work) const {
    for (int i = 0; i < count; ++i) at.store(fields[i], work.get(i));
  }
};

/// Multiplies the first work field by a table.
template <class Real>
struct WeighField {
  const Real* table;

  template <IsMode<Real> Mode, IsWork Work>
  ENSKOG_INLINE void operator()(const Mode& mode, const Work& work) const {
    work.set(0, mode.weight(table) * work.get(0));
  }
};

/// Multiplies each work field by a table of its own.
template <class Real>
struct WeighFields {
  Field<Real> tables;
  int count;

  template <IsMode<Real> Mode, IsWork Work>
  ENSKOG_INLINE void operator()(const Mode& mode, const Work& work) const {
    for (int i = 0; i < count; ++i) work.set(i, mode.weight(tables[i]) * work.get(i));
  }
};

/// Takes fields out of the transform: result = base + factor work.
template <class Real>
struct AddFields {
  Field<Real> result;
  Field<Real> base;
  int count;
  Real factor[kMaxSpecies];
  bool one_source;  ///< Every result draws on the first work field.

  /// Each result is its base plus its own work field.
  static AddFields each(Field<Real> result, Field<Real> base, int count) {
    AddFields add{result, base, count, {}, false};
    for (Real& one : add.factor) one = 1;
    return add;
  }

  template <IsLocalSite<Real> Site, IsWork Work>
  ENSKOG_INLINE void operator()(const Site& at, const Work& work) const {
    for (int a = 0; a < count; ++a) {
      const auto part = factor[a] * work.get(one_source ? 0 : a);
      at.store(result[a], base ? at.load(base[a]) + part : part);
    }
  }
};

}  // namespace enskog
