// A rough inverse of the operator's size: a diagonal for short waves, and convolutions for long ones. Each
// convolution serves one channel, a combination of moments that is slow to relax, such as the velocity of all
// species together. Their sum is symmetric and positive, as MINRES needs.
#pragma once

#include "kernels/core/weights.hpp"
#include "kernels/linear/places.hpp"

namespace enskog::linear {

/// A channel's response to a wave, less that to the shortest wave, which the diagonal supplies. q is the
/// square of the wave number as differences see it.
struct ChannelWeight {
  enum class Kind { kDiffusing, kPressure, kRelaxing };

  Kind kind;
  double density;
  double kinetic, collisional;  ///< The two parts of a transport coefficient.
  double free_path, diameter;   ///< Each part fails for waves shorter than its own length.
  double drag;                  ///< Stands for the walls.
  double least_q, most_q;

  ENSKOG_INLINE double operator()(const WaveVector& k) const {
    const double excess = response(lattice_laplacian(k)) - response(most_q);
    return excess > 0 ? excess : 0;
  }

  /// A moment's rate of decay by collisions and streaming together, over that by collisions.
  [[nodiscard]] ENSKOG_INLINE double thinness(double q) const {
    return 0.5 + sqrt(0.25 + q * free_path * free_path);
  }

  [[nodiscard]] ENSKOG_INLINE double resistance(double q) const {
    return kinetic * q / thinness(q) + collisional * q / (1 + q * diameter * diameter / 14) + drag;
  }

  [[nodiscard]] ENSKOG_INLINE double response(double q) const {
    const double bounded = q > least_q ? q : least_q;
    if (kind == Kind::kDiffusing) return 1 / resistance(q);
    if (kind == Kind::kPressure) return resistance(bounded) / (density * density * bounded);
    return kinetic / (density * density * thinness(q + least_q));
  }
};

template <class Real>
struct ChannelPart {
  int column;
  Real factor;
};

struct Channel {
  int first_part, end_part;
  int table;
};

template <class Real>
struct Channels {
  const Channel* list;
  int count;
  const ChannelPart<Real>* parts;
};

template <class Real>
struct FeedChannels {
  Channels<Real> channels;
  Field<Real> residual;

  template <IsSite<Real> Site, IsWork Work>
  ENSKOG_INLINE void operator()(const Site& at, const Work& work) const {
    for (int c = 0; c < channels.count; ++c) {
      auto sum = typename Site::Value(0);
      for (int p = channels.list[c].first_part; p < channels.list[c].end_part; ++p)
        sum += channels.parts[p].factor * at.load(residual[channels.parts[p].column]);
      work.set(c, sum);
    }
  }
};

template <class Real>
struct WeighChannels {
  Channels<Real> channels;
  Field<Real> tables;

  template <IsMode<Real> Mode, IsWork Work>
  ENSKOG_INLINE void operator()(const Mode& mode, const Work& work) const {
    for (int c = 0; c < channels.count; ++c)
      work.set(c, mode.weight(tables[channels.list[c].table]) * work.get(c));
  }
};

/// Adds to the result, and to each node's part of residual . result.
template <class Real>
struct CollectChannels {
  Channels<Real> channels;
  Field<Real> residual, inverse_diagonal, result;
  Real* product;

  template <IsSite<Real> Site, IsWork Work>
  ENSKOG_INLINE void operator()(const Site& at, const Work& work) const {
    using V = typename Site::Value;
    V sum = at.load(product);
    for (int c = 0; c < channels.count; ++c) {
      for (int p = channels.list[c].first_part; p < channels.list[c].end_part; ++p) {
        const int column = channels.parts[p].column;
        const V part =
            select(at.load(inverse_diagonal[column]) > V(0), channels.parts[p].factor * work.get(c), V(0));
        at.store(result[column], at.load(result[column]) + part);
        sum += part * at.load(residual[column]);
      }
    }
    at.store(product, sum);
  }
};

/// residual += factor other, and then the diagonal's part of the result and of the product.
template <class Real>
struct UpdateAndScale {
  Field<Real> residual, other, inverse_diagonal, result;
  Real factor;
  int components;
  Real* product;

  template <IsSite<Real> Site>
  ENSKOG_INLINE void operator()(const Site& at) const {
    auto sum = typename Site::Value(0);
    for (int c = 0; c < components; ++c) {
      const auto value = at.load(residual[c]) + factor * at.load(other[c]);
      const auto scaled = at.load(inverse_diagonal[c]) * value;
      at.store(residual[c], value);
      at.store(result[c], scaled);
      sum += value * scaled;
    }
    at.store(product, sum);
  }
};

}  // namespace enskog::linear
