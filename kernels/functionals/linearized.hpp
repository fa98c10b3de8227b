// Runs a term's kernels on dual numbers, so that its passes give the change of V beside V. Each field then
// has a twin for its change: the next work field in a transform, and a fixed distance away in memory.
#pragma once

#include "kernels/core/launches.hpp"
#include "kernels/functionals/dual.hpp"

namespace enskog {

template <class Real, class Site>
struct DualSite {
  using Value = Dual<typename Site::Value, Real>;

  const Site& at;
  Index twin;

  ENSKOG_INLINE Value load(const Real* field) const { return {at.load(field), at.load(field + twin)}; }
  ENSKOG_INLINE void store(Real* field, const Value& number) const {
    at.store(field, number.value);
    at.store(field + twin, number.change);
  }
  template <class Mask>
  ENSKOG_INLINE void report(Mask mask, const FaultLog& log, FaultLog::Kind kind) const {
    at.report(mask, log, kind);
  }
};

template <class Value, class Work>
struct DualWork {
  const Work& work;
  bool stored;

  [[nodiscard]] ENSKOG_INLINE Value get(int field) const {
    return {work.get(2 * field), work.get(2 * field + 1)};
  }
  ENSKOG_INLINE void set(int field, const Value& number) const {
    work.set(2 * field, number.value);
    work.set(2 * field + 1, number.change);
  }
  [[nodiscard]] ENSKOG_INLINE Value without_filler(const Value& number) const {
    return {work.without_filler(number.value), work.without_filler(number.change)};
  }
};

template <class Real, class Op>
struct LinearizedAtNodes {
  Op op;
  Index twin;

  template <IsLocalSite<Real> Site, IsWork Work>
  ENSKOG_INLINE void operator()(const Site& at, const Work& work) const {
    using Twinned = DualSite<Real, Site>;
    op(Twinned{at, twin}, DualWork<typename Twinned::Value, Work>{work, work.stored});
  }
};

/// The values alone, or their changes alone.
template <class Work>
struct EveryOtherField {
  const Work& work;
  int first;
  bool stored = true;

  [[nodiscard]] ENSKOG_INLINE auto get(int field) const { return work.get(2 * field + first); }
  template <class Amplitude>
  ENSKOG_INLINE void set(int field, const Amplitude& amplitude) const {
    work.set(2 * field + first, amplitude);
  }
};

/// A kernel on wave numbers is linear, so it is its own derivative.
template <class Op>
struct LinearizedAtModes {
  Op op;

  template <class Mode, IsWork Work>
  ENSKOG_INLINE void operator()(const Mode& mode, const Work& work) const {
    ENSKOG_ROLLED
    for (int part = 0; part < 2; ++part) op(mode, EveryOtherField<Work>{work, part});
  }
};

/// For the lists: the kernels of a term's potential, each in both forms.
template <class Real, class... Op>
using InTermTransforms = InTransforms<Real, Op..., LinearizedAtNodes<Real, Op>...>;
template <class Real, class... Op>
using AtTermModes = AtModes<Real, Op..., LinearizedAtModes<Op>...>;

}  // namespace enskog
