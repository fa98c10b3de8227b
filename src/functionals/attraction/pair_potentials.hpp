// Attractive tails between particles, in kT.
#pragma once

#include <vector>

#include "case/problem.hpp"
#include "kernels/core/portable.hpp"

namespace enskog {

struct PairTail {
  double epsilon = 0;
  double sigma = 0;
};

struct Attraction {
  enum class Kind { kLennardJones, kSquareWell, kYukawa };
  Kind kind = Kind::kLennardJones;
  Cutoff cutoff;
  double screening = 0;         ///< Yukawa's inverse range, in units of the pair's sigma.
  std::vector<PairTail> pairs;  ///< By pair_index.
  bool shifted = false;         ///< To zero at the cutoff.
  bool correlated = false;      ///< Another term adds what the mean field misses.
};

/// 2^(1/6), where the Lennard-Jones potential is split.
inline constexpr double kLennardJonesMinimum = 1.122462048309373;

/// The hard diameter that stands for the Lennard-Jones repulsion: Barker and Henderson, J. Chem. Phys. 47,
/// 4714 (1967).
double barker_henderson_diameter(const PairTail& pair);

/// The one that serves where the correlations are corrected for, so that any diameter gives the true equation
/// of state. It is larger, and gives a liquid its true structure factor.
double liquid_core_diameter(const PairTail& pair);

/// The longest cutoff.
double attraction_range(const Attraction& attraction);

/// The tail's Fourier transform at `count` evenly spaced wave numbers.
std::vector<double> tail_transforms(const Attraction& attraction, const PairTail& pair, double first,
                                    double spacing, int count);

/// The same at the one wave number `k`.
inline double tail_transform(const Attraction& attraction, const PairTail& pair, double k) {
  return tail_transforms(attraction, pair, k, 0, 1)[0];
}

}  // namespace enskog
