// Kernels of a step joined into one, which saves launches and passes over memory. They hold no formula.
//
// On a GPU, with one species of hard spheres, the loss tensor's convolution rides along with the second half
// of the functional's. That leaves 9 kernels and 6 batches of transforms of a step's 14 and 8.
#pragma once

#include "kernels/collisions/friction.hpp"
#include "kernels/core/convolution.hpp"
#include "kernels/functionals/equilibrium.hpp"
#include "kernels/functionals/hard_spheres/weighted_densities.hpp"

namespace enskog {

/// A node kernel, and then the feeding of a transform with what it has left at that node.
template <class First, class Feed>
struct ThenFeed {
  static constexpr bool kStoredNodesOnly = true;

  First first;
  Feed feed;

  template <class Site, IsWork Work>
  ENSKOG_INLINE void operator()(const Site& at, const Work& work) const {
    first(at);
    feed(at, work);
  }
};

/// The work field after the weighted densities of one species.
template <int D>
inline constexpr int kPartnerSlot = WeightedDensitySlots<D>::count(1);

template <class Real, int D>
struct DifferentiateAndFeedPartners {
  DifferentiateFreeEnergy<Real, D> differentiate;
  FeedPartners<Real, D> feed;

  template <IsSite<Real> Site, IsWork Work>
  ENSKOG_INLINE void operator()(const Site& at, const Work& work) const {
    differentiate(at, work);
    if (!work.stored) return work.set(kPartnerSlot<D>, 0);
    feed(at, work.from(kPartnerSlot<D>));
  }
};

/// Leaves the loss tensor in the first work fields, and the excess chemical potential in the one after them.
template <class Real, int D>
struct WeighDerivativesAndLoss {
  WeighDerivatives<Real, D> derivatives;
  WeighLoss<Real, D> loss;

  template <IsMode<Real> Mode, IsWork Work>
  ENSKOG_INLINE void operator()(const Mode& mode, const Work& work) const {
    derivatives(mode, work);
    const auto potential = work.get(0);
    work.set(0, work.get(kPartnerSlot<D>));
    loss(mode, work);
    work.set(kTensorSize<D>, potential);
  }
};

/// Takes V and mu from the work field after the loss tensor, and leaves the tensor where it is.
template <class Real, int D>
struct CollectPotentialBesideLoss {
  AddFields<Real> potential;
  ChemicalPotential<Real> mu;

  template <IsSite<Real> Site, IsWork Work>
  ENSKOG_INLINE void operator()(const Site& at, const Work& work) const {
    potential(at, work.from(kTensorSize<D>));
    mu(at);
  }
};

/// The CPU has no work field to spare, so there the loss tensor's convolution follows the functional's.
template <class Real, int D>
struct CollectPotentialAndFeedPartners {
  static constexpr bool kStoredNodesOnly = true;

  AddFields<Real> potential;
  ChemicalPotential<Real> mu;
  FeedPartners<Real, D> feed;

  template <IsSite<Real> Site, IsWork Work>
  ENSKOG_INLINE void operator()(const Site& at, const Work& work) const {
    potential(at, work);
    mu(at);
    feed(at, work);
  }
};

}  // namespace enskog
