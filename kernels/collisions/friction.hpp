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

  /// N results of a convolution with Q, as rates.
  template <int N, class V, class Work>
  [[nodiscard]] ENSKOG_INLINE Vec<V, N> rates(const V& root_here, const Work& work) const {
    const V frequency = (Real(2 * kCollisionSpeed) * distance * distance) * root_here;
    Vec<V, N> result;
    ENSKOG_UNROLL
    for (int i = 0; i < N; ++i) result[i] = frequency * work.get(i);
    return result;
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

  template <IsSite<Real> Site, IsWork Work>
  ENSKOG_INLINE void operator()(const Site& at, const Work& work) const {
    const auto part = contact.template rates<N>(contact.root(at), work);
    store_vec(at, sum, first ? part : part + load_vec<N>(at, sum));
  }
};

/// lam, the mean of the loss tensor's diagonal.
template <class Real, class V, int D>
ENSKOG_INLINE V friction_rate(const Vec<V, D>& diagonal) {
  V trace = diagonal[0];
  ENSKOG_UNROLL
  for (int i = 1; i < D; ++i) trace += diagonal[i];
  return trace * Real(1.0 / D);
}

/// The velocity that the friction acts on, from that without friction and the predictor's memory.
template <class Real, class V, int D>
ENSKOG_INLINE Vec<V, D> predict(const Vec<V, D>& velocity, const Vec<V, D>& memory,
                                const Vec<V, D>& diagonal) {
  return reciprocal(1 + friction_rate<Real>(diagonal)) * (velocity + memory);
}

/// All that the friction needs of the loss tensor.
template <class Real, class V, int D>
struct Loss {
  Vec<V, D> slowing;  ///< The tensor times the guessed velocity.
  Vec<V, D> memory;   ///< lam times it.

  ENSKOG_INLINE static Vec<V, D> diagonal(const Vec<V, kTensorSize<D>>& tensor) {
    Vec<V, D> entries;
    ENSKOG_UNROLL
    for (int i = 0; i < D; ++i) entries[i] = tensor[i];
    return entries;
  }

  ENSKOG_INLINE static Loss of(const Vec<V, kTensorSize<D>>& tensor, const Vec<V, D>& guess) {
    Loss loss;
    ENSKOG_UNROLL
    for (int i = 0; i < D; ++i) loss.slowing[i] = tensor_row_times<D>(tensor, i, guess);
    loss.memory = friction_rate<Real>(diagonal(tensor)) * guess;
    return loss;
  }
};

/// One species' fields, as the friction leaves them.
template <class Real, int D>
struct FrictionFields {
  const Real* density;
  Field<Real> friction, velocity, predictor;
  Real half_step;

  /// Turns the gain into the friction, completes the velocity with it, and leaves the predictor's memory.
  template <class Site, class V>
  ENSKOG_INLINE void complete(const Site& at, Vec<V, D> gain, const Loss<Real, V, D>& loss) const {
    const V n = at.load(density);
    ENSKOG_UNROLL
    for (int i = 0; i < D; ++i) gain[i] = select(n > V(0), gain[i] - loss.slowing[i], V(0));
    store_vec(at, predictor, V(Real(0.5)) * gain + loss.memory);
    store_vec(at, velocity, load_vec<D>(at, velocity) + V(half_step) * gain);
    store_vec(at, friction, n * gain);
  }
};

/// For a mixture. On entry the friction holds the gain, and the predictor the guessed velocity.
template <class Real, int D>
struct CompleteFriction {
  FrictionFields<Real, D> s;
  Field<Real> loss;

  template <IsSite<Real> Site>
  ENSKOG_INLINE void operator()(const Site& at) const {
    using V = typename Site::Value;
    s.complete(at, load_vec<D>(at, s.friction),
               Loss<Real, V, D>::of(load_vec<kTensorSize<D>>(at, loss), load_vec<D>(at, s.predictor)));
  }
};

/// One species has no sum over partners, so its loss tensor is used up as it leaves the transform. This
/// leaves the Loss in the friction and the predictor, and feeds r n times the guessed velocity.
template <class Real, int D>
struct BeginFriction {
  static constexpr bool kStoredNodesOnly = true;

  Contact<Real> contact;
  FrictionFields<Real, D> s;
  bool predicted;  ///< Otherwise the predictor holds the guess already.

  template <IsSite<Real> Site, IsWork Work>
  ENSKOG_INLINE void operator()(const Site& at, const Work& work) const {
    using V = typename Site::Value;
    const V root = contact.root(at);
    const V n = at.load(s.density);
    const auto tensor = contact.template rates<kTensorSize<D>>(root, work);
    auto guess = load_vec<D>(at, s.predictor);
    if (predicted)
      guess = predict<Real>(load_vec<D>(at, s.velocity), guess, Loss<Real, V, D>::diagonal(tensor));
    const auto loss = Loss<Real, V, D>::of(tensor, guess);
    store_vec(at, s.friction, loss.slowing);
    store_vec(at, s.predictor, loss.memory);
    ENSKOG_UNROLL
    for (int i = 0; i < D; ++i) work.set(i, root * n * guess[i]);
  }
};

/// Takes the gain out of the transform, after BeginFriction.
template <class Real, int D>
struct EndFriction {
  Contact<Real> contact;
  FrictionFields<Real, D> s;

  template <IsSite<Real> Site, IsWork Work>
  ENSKOG_INLINE void operator()(const Site& at, const Work& work) const {
    using V = typename Site::Value;
    s.complete(at, contact.template rates<D>(contact.root(at), work),
               Loss<Real, V, D>{load_vec<D>(at, s.friction), load_vec<D>(at, s.predictor)});
  }
};

}  // namespace enskog
