#include "mean_field_samples.hpp"

#include "pair_potentials.hpp"
#include "spectrum.hpp"

namespace enskog {
namespace {

/// Which samples some wave number of the grid falls near. A small grid needs only a few of them.
std::vector<bool> samples_in_use(const Layout& layout, double spacing) {
  // One more on each side, since the device may round a wave number to the other side of a sample.
  constexpr int kBefore = AttractionWeight::kBefore + 1, kAfter = AttractionWeight::kAfter + 1;
  const Node& size = layout.padded;
  const auto sample_below = [&](const Node& entry) {
    const WaveVector k{
        {wave_number(entry[0], size[0]), wave_number(entry[1], size[1]), wave_number(entry[2], size[2])}};
    return static_cast<Index>(length_of(k) / spacing);
  };
  const Node last{size[0] / 2, size[1] / 2, size[2] / 2};
  const Patch octant{{}, {last[0] + 1, last[1] + 1, last[2] + 1}};
  const auto count = static_cast<std::size_t>(sample_below(last) + kAfter + 1);
  const bool all = octant.count() > 16 * count;
  std::vector<bool> used(count, all);
  if (all) return used;
  octant.for_each([&](const Node& entry, std::size_t /*at*/) {
    const Index below = sample_below(entry);
    for (Index i = below - kBefore; i <= below + kAfter; ++i) used[std::abs(i)] = true;
  });
  return used;
}

}  // namespace

Sampled<AttractionWeight> attraction_weight(const Problem& problem, const Layout& layout, int pair) {
  const Attraction& attraction = problem.attraction;
  const PairTail& tail = attraction.pairs[pair];
  const double spacing = 0.05 / std::max(attraction.cutoff * tail.sigma, 1.0);
  const std::vector<bool> used = samples_in_use(layout, spacing);
  std::vector<double> samples(used.size());
  for (std::size_t i = 0; i < samples.size(); ++i) {
    if (used[i]) samples[i] = tail_transform(attraction, tail, double(i) * spacing);
  }
  return {{spacing, nullptr}, samples};
}

Sampled<CoulombWeight> coulomb_weight(const Problem& problem) {
  const auto& axes = problem.axes;
  CoulombWeight weight{problem.bjerrum_length,
                       coulomb_cutoff(problem),
                       {axes[0].periodic, axes[1].periodic, axes[2].periodic},
                       0,
                       nullptr};
  if (std::ranges::count(axes, true, &Axis::periodic) != 1) return {weight, {}};
  const int length = std::ranges::find(axes, true, &Axis::periodic)->nodes;
  weight.spacing = 2 * kPi / length;
  std::vector<double> samples{0, 0};
  for (int i = 1; i <= length / 2 && (i - 1) * weight.spacing * weight.cutoff <= CoulombWeight::kDecayed;
       ++i) {
    for (const int order : {0, 1})
      samples.push_back(std::cyl_bessel_k(order, wave_number(i, length) * weight.cutoff));
  }
  return {weight, samples};
}

}  // namespace enskog
