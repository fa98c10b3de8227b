// Charge as a mean field: V_a = z_a psi, where psi solves Poisson's equation, -lap psi = 4 pi l_B sum_b z_b
// n_b. What only the host can compute comes in as samples.
#pragma once

#include "kernels/core/concepts.hpp"
#include "kernels/core/weights.hpp"

namespace enskog {

/// 4 pi l_B / L(k), cut across closed axes so that periodic images are not felt. For neutral charges.
struct CoulombWeight {
  /// Beyond this k times the cutoff, a wave along a tube has died away before it reaches the cut.
  static constexpr double kDecayed = 60;

  double bjerrum_length, cutoff;
  bool periodic[3];
  double spacing;         ///< In a tube: of the wave numbers along it.
  const double* samples;  ///< In a tube: the Bessel functions K0 and K1 of each of those times the cutoff.

  ENSKOG_INLINE double operator()(const WaveVector& k) const {
    const double laplacian = lattice_laplacian(k);
    if (laplacian == 0) return 0;
    WaveVector across = k;
    WaveVector along = k;
    int closed = 0;
    for (int i = 0; i < 3; ++i) {
      along[i] = periodic[i] ? k[i] : 0;
      across[i] = periodic[i] ? 0 : k[i];
      closed += periodic[i] ? 0 : 1;
    }
    double cut = 1;
    if (closed == 1) cut = slab_cut(length_of(across), lattice_laplacian(along));
    if (closed == 2) cut = cylinder_cut(length_of(across), length_of(along));
    if (closed == 3) cut = 1 - std::cos(length_of(k) * cutoff);
    return 4 * kPi * bjerrum_length * cut / laplacian;
  }

 private:
  /// With one closed axis the lattice's Green function across it is exp(-decay |z|) / 2 sinh(decay), and the
  /// transform of its part within `cutoff` nodes is known exactly.
  [[nodiscard]] ENSKOG_INLINE double slab_cut(double across, double along_laplacian) const {
    const double decay = 2 * std::asinh(sqrt(along_laplacian) / 2);
    if (decay == 0) return 1 - std::cos(across * cutoff);
    return 1 - exp(-decay * cutoff) * (std::cos(across * cutoff) -
                                       std::sin(across) / std::sinh(decay) * std::sin(across * cutoff));
  }

  /// The continuum's factor for a cut at a cylinder.
  [[nodiscard]] ENSKOG_INLINE double cylinder_cut(double across, double along) const {
    const double x = across * cutoff;
    if (along == 0) return 1 - j0(x);
    if (along * cutoff > kDecayed) return 1;
    const double* bessel = samples + 2 * std::llround(along / spacing);
    return 1 + x * j1(x) * bessel[0] - along * cutoff * j0(x) * bessel[1];
  }
};

/// The Coulomb kernel among ions that screen it, with their squared inverse Debye length.
struct ScreenedWeight {
  double bjerrum_length, kappa_squared;

  ENSKOG_INLINE double operator()(const WaveVector& k) const {
    return 4 * kPi * bjerrum_length / (lattice_laplacian(k) + kappa_squared);
  }
};

/// Feeds the charge density or, given a `change` of ln n, the charge that this would move.
template <class Real>
struct FeedCharge {
  int count;
  Real valence[kMaxSpecies];
  Field<Real> density, change;

  template <IsLocalSite<Real> Site, IsWork Work>
  ENSKOG_INLINE void operator()(const Site& at, const Work& work) const {
    work.set(0, charge(at));
  }

  template <class Site>
  [[nodiscard]] ENSKOG_INLINE typename Site::Value charge(const Site& at) const {
    auto sum = typename Site::Value(0);
    for (int a = 0; a < count; ++a) {
      const auto own = valence[a] * at.load(density[a]);
      sum += change ? own * at.load(change[a]) : own;
    }
    return sum;
  }
};

}  // namespace enskog
