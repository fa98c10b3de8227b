// The linearized Enskog collisions between the moments of degree 1 to 3, which reach across a diameter:
//
//   C_i(x) = sum over b, harmonics h and moments j of
//            own[h, i, j] M_h(x) psi_aj(x) + partner[h, i, j] r_ab(x) (shell_h * (r_ba psi_bj))(x)
//
// r_ab is n_a sqrt(g_ab), and the multipole M_h is r_ab (shell_h * r_ba). The first part is the loss, and the
// second the gain. Both are taken at the nodes, so moments are averaged from their places, and back by the
// transpose.
#pragma once

#include "kernels/collisions/enskog.hpp"
#include "kernels/linear/harmonics.hpp"
#include "kernels/linear/places.hpp"

namespace enskog::linear {

inline constexpr int kFarDegree = 3;
inline constexpr int kMostFar = 19;

/// A species' moments of those degrees, in the order of their places.
struct FarMoments {
  int first_at[kPlaces + 1];
  int moment[kMostFar];
  unsigned even;  ///< A bit for each of even degree.

  [[nodiscard]] ENSKOG_INLINE int count() const { return first_at[kPlaces]; }
};

/// How one group of harmonics brings the far moment `column` into a row.
template <class Real>
struct Coupling {
  int column;
  int first_harmonic;
  Real factor[kInGroup];
};

template <class Real>
struct Couplings {
  const Coupling<Real>* entries;
  int first_of[kMostFar + 1];  ///< By row.

  template <class W, class V>
  ENSKOG_INLINE V row_times(int row, const W* harmonics, const V* values) const {
    V sum{};
    for (int e = first_of[row]; e < first_of[row + 1]; ++e) {
      const Coupling<Real>& entry = entries[e];
      const W* h = harmonics + entry.first_harmonic;
      sum +=
          (entry.factor[0] * h[0] + entry.factor[1] * h[1] + entry.factor[2] * h[2]) * values[entry.column];
    }
    return sum;
  }
};

/// Each group's three fields, or null if it is odd along an axis that does not vary.
template <class Real>
struct Multipoles {
  const Real* group[kGroups];
  Index stride;

  template <class Site>
  ENSKOG_INLINE void load(const Site& at, typename Site::Value* values) const {
    for (int g = 0; g < kGroups; ++g) {
      if (group[g] == nullptr) continue;
      ENSKOG_UNROLL
      for (int i = 0; i < kInGroup; ++i) values[g * kInGroup + i] = at.load(group[g] + i * stride);
    }
  }
};

template <class Real, class Site>
ENSKOG_INLINE void load_centered(const Site& at, const FarMoments& far, Field<Real> moments,
                                 typename Site::Value* values) {
  ENSKOG_UNROLL
  for (int place = 0; place < kPlaces; ++place) {
    for (int i = far.first_at[place]; i < far.first_at[place + 1]; ++i)
      values[i] = mean_around(at, moments[far.moment[i]], place, -1);
  }
}

/// Feeds r_ba psi_b.
template <class Real>
struct FeedPartnerMoments {
  FarMoments far;
  Field<Real> moments;
  const Real* partners;

  template <IsSite<Real> Site, IsWork Work>
  ENSKOG_INLINE void operator()(const Site& at, const Work& work) const {
    typename Site::Value centered[kMostFar];
    load_centered(at, far, moments, centered);
    const auto r = at.load(partners);
    for (int i = 0; i < far.count(); ++i) work.set(i, r * centered[i]);
  }
};

/// The harmonics of odd degree have imaginary kernels, and join moments of odd and of even degree. So those
/// of even degree are multiplied by i before and after, and the table makes up for i^2 between two of them.
template <class Real>
struct WeighPartnerMoments {
  FarMoments far;
  Couplings<Real> gain;
  Field<Real> tables;

  template <IsMode<Real> Mode, IsWork Work>
  ENSKOG_INLINE void operator()(const Mode& mode, const Work& work) const {
    const auto kernels = shell_kernels(mode, tables);
    typename Mode::Complex values[kMostFar];
    for (int i = 0; i < far.count(); ++i) values[i] = turned(i, work.get(i));
    for (int i = 0; i < far.count(); ++i) work.set(i, turned(i, gain.row_times(i, kernels.items, values)));
  }

  template <class Complex>
  [[nodiscard]] ENSKOG_INLINE Complex turned(int i, const Complex& value) const {
    return (far.even >> i & 1U) != 0 ? times_i(value) : value;
  }
};

/// Sums the gain and the loss over the partner species. The loss's diagonal is left to the moment's own
/// place.
template <class Real>
struct CollectCollisions {
  FarMoments far;
  Couplings<Real> loss;
  Multipoles<Real> multipoles;
  Field<Real> moments;
  const Real* own;  ///< r_ab.
  Field<Real> sum;
  bool first;

  template <IsSite<Real> Site, IsWork Work>
  ENSKOG_INLINE void operator()(const Site& at, const Work& work) const {
    using V = typename Site::Value;
    const V r = at.load(own);
    if (!any(r > V(0))) {
      for (int i = 0; first && i < far.count(); ++i) at.store(sum[i], V(0));
      return;
    }
    V centered[kMostFar];
    V harmonics[kHarmonics];
    load_centered(at, far, moments, centered);
    multipoles.load(at, harmonics);
    for (int i = 0; i < far.count(); ++i) {
      const V part = r * work.get(i) + loss.row_times(i, harmonics, centered);
      at.store(sum[i], first ? part : part + at.load(sum[i]));
    }
  }
};

/// r_ab, from the surface and the packing of each species' mean density within one of its diameters.
template <class Real>
struct WeighByContact {
  const Real* density;
  const Real* surface;
  const Real* packing;
  Real length;  ///< See contact_length.
  Real* result;

  template <IsSite<Real> Site>
  ENSKOG_INLINE void operator()(const Site& at) const {
    using V = typename Site::Value;
    const V n = at.load(density);
    const V n3 = at.load(packing);
    at.store(result,
             select(n > V(0), n * sqrt(cage_factor<Real>(n3) * contact_value(at.load(surface), n3, length)),
                    V(0)));
  }
};

template <class Real>
struct WeighMultipoles {
  int group;
  Field<Real> tables;

  template <IsMode<Real> Mode, IsWork Work>
  ENSKOG_INLINE void operator()(const Mode& mode, const Work& work) const {
    const auto kernels = shell_kernels(mode, tables);
    const auto partners = degree_of_harmonic(group * kInGroup) % 2 == 0 ? work.get(0) : times_i(work.get(0));
    for (int i = 0; i < kInGroup; ++i) work.set(i, kernels[group * kInGroup + i] * partners);
  }
};

template <class Real>
struct CollectMultipoles {
  const Real* own;
  Field<Real> result;

  template <IsSite<Real> Site, IsWork Work>
  ENSKOG_INLINE void operator()(const Site& at, const Work& work) const {
    for (int i = 0; i < kInGroup; ++i) at.store(result[i], at.load(own) * work.get(i));
  }
};

}  // namespace enskog::linear
