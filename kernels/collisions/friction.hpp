// Enskog's collisional friction, C^visc + C^drag, as passes for one ordered pair of species (a, b):
//
//   friction_a = n_a sum_b 2 s_ab^2 sqrt(T / pi) r [ Q * (r n_b u_b) - (Q * (r n_b)) . u_a ],   r = sqrt g_ab
//
// Writing the contact value as r(x) r(y) makes these convolutions, and conserves momentum exactly. The
// forces are those of Melchionna and Marini Bettolo Marconi (2012), doi:10.1103/PhysRevE.85.036707.
#pragma once

#include "kernels/collisions/enskog.hpp"
#include "kernels/core/concepts.hpp"

namespace enskog {

template <class Real>
struct Contact {
  const Real* n2;
  const Real* n3;
  Real length;    ///< See contact_length.
  Real distance;  ///< s_ab.

  template <class Site>
  [[nodiscard]] ENSKOG_INLINE typename Site::Value root(const Site& at) const {
    return sqrt(contact_value(at.load(n2), at.load(n3), length));
  }

  template <class Site>
  [[nodiscard]] ENSKOG_INLINE typename Site::Value frequency(const Site& at) const {
    return (Real(2 * kCollisionSpeed) * distance * distance) * root(at);
  }
};

/// Feeds r n_b, or r n_b u_b if a velocity is given.
template <class Real, int D>
struct FeedPartners {
  Contact<Real> contact;
  const Real* density;
  Field<Real> velocity;

  template <IsSite<Real> Site, IsWork Work>
  ENSKOG_INLINE void operator()(const Site& at, const Work& work) const {
    const auto partners = contact.root(at) * at.load(density);
    if (!velocity) return work.set(0, partners);
    ENSKOG_UNROLL
    for (int i = 0; i < D; ++i) work.set(i, partners * at.load(velocity[i]));
  }
};

/// Q at one wave number, from the pair's two tables.
template <int D, class Mode, class Real>
ENSKOG_INLINE Vec<typename Mode::Weight, kTensorSize<D>> shell_tensor(const Mode& mode, Field<Real> tables) {
  const auto identity = mode.weight(tables[0]);
  const auto dyad = mode.weight(tables[1]);
  Vec<typename Mode::Weight, kTensorSize<D>> q;
  ENSKOG_UNROLL
  for (int i = 0; i < D; ++i) {
    q[i] = identity - dyad * mode.k(i) * mode.k(i);
    ENSKOG_UNROLL
    for (int j = 0; j < i; ++j) q[tensor_index<D>(i, j)] = -dyad * mode.odd_k(i) * mode.odd_k(j);
  }
  return q;
}

template <int D, class Weight, class V>
ENSKOG_INLINE V tensor_row_times(const Vec<Weight, kTensorSize<D>>& tensor, int row,
                                 const Vec<V, D>& vector) {
  V sum = tensor[tensor_index<D>(row, 0)] * vector[0];
  ENSKOG_UNROLL
  for (int j = 1; j < D; ++j) sum += tensor[tensor_index<D>(row, j)] * vector[j];
  return sum;
}

template <class Real, int D>
struct WeighLoss {
  Field<Real> tables;

  template <IsMode<Real> Mode, IsWork Work>
  ENSKOG_INLINE void operator()(const Mode& mode, const Work& work) const {
    const auto q = shell_tensor<D>(mode, tables);
    const auto partners = work.get(0);
    ENSKOG_UNROLL
    for (int i = 0; i < kTensorSize<D>; ++i) work.set(i, q[i] * partners);
  }
};

template <class Real, int D>
struct WeighGain {
  Field<Real> tables;

  template <IsMode<Real> Mode, IsWork Work>
  ENSKOG_INLINE void operator()(const Mode& mode, const Work& work) const {
    const auto q = shell_tensor<D>(mode, tables);
    Vec<typename Mode::Complex, D> current;
    ENSKOG_UNROLL
    for (int i = 0; i < D; ++i) current[i] = work.get(i);
    ENSKOG_UNROLL
    for (int i = 0; i < D; ++i) work.set(i, tensor_row_times<D>(q, i, current));
  }
};

/// Sums the loss tensor, or the gain vector, over the partner species.
template <class Real, int N>
struct CollectRates {
  Contact<Real> contact;
  Field<Real> sum;
  bool first;

  template <class Site, class Work>
  [[nodiscard]] ENSKOG_INLINE auto total(const Site& at, const Work& work) const {
    const auto frequency = contact.frequency(at);
    Vec<typename Site::Value, N> part;
    ENSKOG_UNROLL
    for (int i = 0; i < N; ++i) part[i] = frequency * work.get(i);
    return first ? part : part + load_vec<N>(at, sum);
  }

  template <IsSite<Real> Site, IsWork Work>
  ENSKOG_INLINE void operator()(const Site& at, const Work& work) const {
    store_vec(at, sum, total(at, work));
  }
};

/// lam, the mean diagonal of the loss tensor.
template <int D, class Real, class Site>
ENSKOG_INLINE typename Site::Value friction_rate(const Site& at, Field<Real> loss) {
  auto trace = at.load(loss[0]);
  ENSKOG_UNROLL
  for (int i = 1; i < D; ++i) trace += at.load(loss[i]);
  return trace * Real(1.0 / D);
}

/// Turns the gain into the friction, completes the velocity with it, and leaves the predictor's memory.
template <class Real, int D>
struct CompleteFriction {
  const Real* density;
  Field<Real> loss;
  Field<Real> friction;  ///< Holds the gain on entry.
  Field<Real> velocity;
  Field<Real> predictor;  ///< Holds the guessed velocity on entry.
  Real half_step;

  template <class Site>
  ENSKOG_INLINE void apply(const Site& at, Vec<typename Site::Value, D> gain) const {
    using V = typename Site::Value;
    const V n = at.load(density);
    const auto guess = load_vec<D>(at, predictor);
    const auto tensor = load_vec<kTensorSize<D>>(at, loss);
    ENSKOG_UNROLL
    for (int i = 0; i < D; ++i)
      gain[i] = select(n > V(0), gain[i] - tensor_row_times<D>(tensor, i, guess), V(0));
    store_vec(at, predictor, V(Real(0.5)) * gain + friction_rate<D>(at, loss) * guess);
    store_vec(at, velocity, load_vec<D>(at, velocity) + V(half_step) * gain);
    store_vec(at, friction, n * gain);
  }

  template <IsSite<Real> Site>
  ENSKOG_INLINE void operator()(const Site& at) const {
    apply(at, load_vec<D>(at, friction));
  }
};

/// With one species no other pair waits for the guess, so the gain need not pass through memory.
template <class Real, int D>
struct CollectAndComplete {
  CollectRates<Real, D> collect;
  CompleteFriction<Real, D> complete;

  template <IsSite<Real> Site, IsWork Work>
  ENSKOG_INLINE void operator()(const Site& at, const Work& work) const {
    complete.apply(at, collect.total(at, work));
  }
};

/// The contact closure's kernel, P = (4 pi / 3) s_ab^3 i k ball(k s_ab).
template <class Real, int D>
struct WeighPush {
  const Real* shell_identity;
  Real distance;

  template <IsMode<Real> Mode, IsWork Work>
  ENSKOG_INLINE void operator()(const Mode& mode, const Work& work) const {
    const auto push = (mode.weight(shell_identity) * (distance * distance * distance)) * times_i(work.get(0));
    ENSKOG_UNROLL
    for (int i = 0; i < D; ++i) work.set(i, mode.odd_k(i) * push);
  }
};

/// C^mf_a = -T n_a sum_b r [ P * (r n_b) ]. It is no gradient, so it has no true state of rest.
template <class Real, int D>
struct CollectPush {
  Contact<Real> contact;
  const Real* density;
  Field<Real> force;
  bool first;

  template <IsSite<Real> Site, IsWork Work>
  ENSKOG_INLINE void operator()(const Site& at, const Work& work) const {
    const auto factor = Real(-kT) * at.load(density) * contact.root(at);
    ENSKOG_UNROLL
    for (int i = 0; i < D; ++i) {
      at.store(force[i], first ? factor * work.get(i) : factor * work.get(i) + at.load(force[i]));
    }
  }
};

}  // namespace enskog
