#include "mean_field_weights.hpp"

#include <unordered_map>

#include "layout.hpp"
#include "pair_potentials.hpp"

namespace enskog {
namespace {

/// With one closed axis the lattice's Green function across it is exp(-decay |z|) / 2 sinh(decay), and the
/// transform of its part within `cutoff` nodes is known exactly.
double slab_cut(double across, double along_laplacian, double cutoff) {
  const double decay = 2 * std::asinh(std::sqrt(along_laplacian) / 2);
  if (decay == 0) return 1 - std::cos(across * cutoff);
  return 1 - std::exp(-decay * cutoff) * (std::cos(across * cutoff) -
                                          std::sin(across) / std::sinh(decay) * std::sin(across * cutoff));
}

/// The continuum's factor for a cut at a cylinder; both arguments are times its radius.
double cylinder_cut(double across, double along) {
  constexpr double kDecayed = 60;
  if (along == 0) return 1 - j0(across);
  if (along > kDecayed) return 1;
  return 1 + across * j1(across) * std::cyl_bessel_k(0, along) -
         along * j0(across) * std::cyl_bessel_k(1, along);
}

}  // namespace

WeightFunction attraction_weight(const Problem& problem, int pair) {
  const Attraction& attraction = problem.attraction;
  const PairTail& tail = attraction.pairs[pair];
  // Quadrature for each of millions of wave numbers would be slow, so the transform is sampled finely, on
  // demand, and interpolated with a polynomial of fifth degree.
  const double spacing = 0.05 / std::max(attraction.cutoff * tail.sigma, 1.0);
  auto samples = std::make_shared<std::unordered_map<Index, double>>();
  return [=](const WaveVector& k) {
    const double place = norm(k) / spacing;
    const auto nearest = static_cast<Index>(place);
    double sum = 0;
    for (Index i = nearest - 2; i <= nearest + 3; ++i) {
      const auto [sample, is_new] = samples->try_emplace(std::abs(i));
      if (is_new) sample->second = tail_transform(attraction, tail, double(std::abs(i)) * spacing);
      double term = sample->second;
      for (Index j = nearest - 2; j <= nearest + 3; ++j)
        term *= j == i ? 1 : (place - double(j)) / double(i - j);
      sum += term;
    }
    return sum * voxel_filter(k);
  };
}

WeightFunction coulomb_weight(const Problem& problem) {
  return [axes = problem.axes, length = problem.bjerrum_length,
          cutoff = coulomb_cutoff(problem)](const WaveVector& k) {
    const double laplacian = lattice_laplacian(k);
    if (laplacian == 0) return 0.0;
    WaveVector across{};
    WaveVector along{};
    int closed = 0;
    for (int i = 0; i < 3; ++i) {
      (axes[i].periodic ? along : across)[i] = k[i];
      closed += axes[i].periodic ? 0 : 1;
    }
    const double cut = closed == 0   ? 1
                       : closed == 1 ? slab_cut(norm(across), lattice_laplacian(along), cutoff)
                       : closed == 2 ? cylinder_cut(norm(across) * cutoff, norm(along) * cutoff)
                                     : 1 - std::cos(norm(k) * cutoff);
    return 4 * kPi * length * cut / laplacian;
  };
}

}  // namespace enskog
