// How a uniform fluid of hard spheres responds to a potential, to speed up the way to an equilibrium.
#pragma once

#include "kernels/core/concepts.hpp"
#include "kernels/core/weights.hpp"

namespace enskog {

/// S(k) - 1, where S is Percus and Yevick's structure factor, written with the weights of a sphere
/// (Rosenfeld, Phys. Rev. Lett. 63, 980, 1989).
struct StructureWeight {
  double diameter, packing;

  ENSKOG_INLINE double operator()(const WaveVector& k) const {
    const double x = length_of(k) * diameter / 2;
    const double surface = SphereWeight{SphereWeight::Kind::kSurface, diameter / 2}(k);
    const double ball = SphereWeight{SphereWeight::Kind::kBall, diameter / 2}(k);
    const double e = packing / (1 - packing);
    const double inverse = 1 + e * (6 + 9 * e) * (surface * surface - x * x * ball * ball / 9) +
                           e * (2 + 12 * e + 18 * e * e) * surface * ball +
                           e * e * (1 + 3 * e) * (1 + 3 * e) * ball * ball;
    return 1 / inverse - 1;
  }
};

/// Feeds the species' weighted mean of a change of ln n. A node counts for less where it holds less than the
/// mean density.
template <class Real>
struct FeedCrowding {
  Field<Real> density, change;
  int count;
  Real weight[kMaxSpecies], over_mean_density[kMaxSpecies];

  template <IsSite<Real> Site, IsWork Work>
  ENSKOG_INLINE void operator()(const Site& at, const Work& work) const {
    using V = typename Site::Value;
    V sum = V(0);
    for (int a = 0; a < count; ++a)
      sum += weight[a] * smaller(over_mean_density[a] * at.load(density[a]), V(1)) * at.load(change[a]);
    work.set(0, sum);
  }
};

}  // namespace enskog
