#include "functionals/attraction/term.hpp"

#include <fmt/format.h>

#include <numeric>

#include "functionals/attraction/viscosity.hpp"

namespace enskog {
namespace {

/// Which samples some wave number of the grid falls near. A small grid needs only a few of them.
std::vector<bool> samples_in_use(const Layout& layout, double spacing) {
  // One more on each side, since the device may round a wave number to the other side of a sample.
  constexpr int kBefore = AttractionWeight::kBefore + 1, kAfter = AttractionWeight::kAfter + 1;
  const Node& size = layout.padded;
  const auto sample_below = [&](const Node& entry) {
    return static_cast<Index>(length_of(layout.padded_metric.wave_vector(entry.data())) / spacing);
  };
  const Node last{size[0] / 2, size[1] / 2, size[2] / 2};
  const Patch octant{{}, {last[0] + 1, last[1] + 1, last[2] + 1}};
  if (const Metric& metric = layout.padded_metric; metric.tilt.any()) {
    const double highest = norm({kPi / metric.spacing[0], kPi / metric.spacing[1], kPi / metric.spacing[2]});
    return std::vector<bool>(static_cast<std::size_t>(highest / spacing) + kAfter + 1, true);
  }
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

Sampled<AttractionWeight> weight_of(const Attraction& attraction, const PairTail& tail,
                                    const Layout& layout) {
  const double spacing = 0.05 / std::max(attraction.cutoff.in_sigmas(tail.sigma) * tail.sigma, 1.0);
  const std::vector<bool> used = samples_in_use(layout, spacing);
  std::vector<double> samples(used.size());
  for (auto first = std::ranges::find(used, true); first != used.end();) {
    const auto end = std::find(first, used.end(), false);
    const auto at = first - used.begin();
    std::ranges::copy(tail_transforms(attraction, tail, double(at) * spacing, spacing, int(end - first)),
                      samples.begin() + at);
    first = std::find(end, used.end(), true);
  }
  return {{spacing, nullptr}, samples};
}

}  // namespace

AttractionTerm::AttractionTerm(Attraction attraction) : attraction_(std::move(attraction)) {
  for (const PairTail& pair : attraction_.pairs) {
    integrals_.push_back(tail_transform(attraction_, pair, 0));
    sizes_.push_back({std::pow(pair.sigma, 3), pair.epsilon * std::pow(pair.sigma, 3)});
  }
}

double AttractionTerm::range(const Problem& /*problem*/) const { return attraction_range(attraction_); }

Needs AttractionTerm::needs(const Problem& problem) const {
  const int count = problem.species_count();
  Needs needs{0, static_cast<int>(attraction_.pairs.size()), {}};
  needs.add_convolution(count, count);
  needs.batches.scratch = 2 * count;
  return needs;
}

void AttractionTerm::add_bulk_mu(const Problem& problem, const std::vector<double>& density,
                                 std::vector<double>& mu) const {
  for (int a = 0; a < problem.species_count(); ++a) {
    for (int b = 0; b < problem.species_count(); ++b) mu[a] += density[b] * integrals_[pair_index(a, b)];
  }
}

std::optional<AttractionTerm::OneFluid> AttractionTerm::one_fluid(const Problem& problem,
                                                                  std::vector<double> density) const {
  const double total = std::accumulate(density.begin(), density.end(), 0.0);
  double core = 0;
  for (int a = 0; a < problem.species_count(); ++a) {
    density[a] /= total;
    core += density[a] * std::pow(problem.species[a].diameter, 3);
  }
  const auto mean = mean_over_pairs(sizes_.data(), problem.species_count(), density.data());
  if (attraction_.kind != Attraction::Kind::kLennardJones || !(mean.energy > 0)) return std::nullopt;
  return OneFluid{mean.volume / mean.energy, total * mean.volume, std::cbrt(core / mean.volume)};
}

double AttractionTerm::extra_contact(const Problem& problem, int a, int b) const {
  const PairTail& pair = attraction_.pairs[pair_index(a, b)];
  if (attraction_.kind != Attraction::Kind::kLennardJones || pair.epsilon == 0) return 0;
  return extra_collisions(1 / pair.epsilon,
                          (problem.species[a].diameter + problem.species[b].diameter) / (2 * pair.sigma));
}

double AttractionTerm::viscosity_factor(const Problem& problem, const std::vector<double>& density) const {
  const auto fluid = one_fluid(problem, density);
  return fluid ? viscosity_over_enskog(fluid->temperature, fluid->density, fluid->diameter) : 1;
}

std::optional<double> AttractionTerm::real_viscosity(const Problem& problem,
                                                     const std::vector<double>& density) const {
  const auto fluid = one_fluid(problem, density);
  if (!fluid) return std::nullopt;
  const double total = std::accumulate(density.begin(), density.end(), 0.0);
  double mass = 0;
  for (int a = 0; a < problem.species_count(); ++a) mass += problem.species[a].mass * density[a] / total;
  const double sigma = std::cbrt(fluid->density / total);
  return lennard_jones_viscosity(fluid->temperature, fluid->density, fluid->diameter) *
         std::sqrt(mass * kT / fluid->temperature) / (sigma * sigma);
}

void AttractionTerm::warn(const Problem& problem, std::vector<std::string>& warnings) const {
  constexpr double kColdest = 0.68, kHottest = 20, kDense = 0.1, kCondensing = 1.4;
  const auto fluid = one_fluid(problem, problem.densities());
  if (!fluid) return;
  const bool may_condense =
      fluid->temperature < kCondensing && (!problem.potentials.empty() || !problem.initial.regions.empty());
  if (!attraction_.correlated && (fluid->density > kDense || may_condense)) {
    warnings.emplace_back(
        "a plain mean field misses the equation of state of a dense Lennard-Jones fluid, and can be far off "
        "in what "
        "a wall adsorbs; set attraction.correlations = true");
  }
  if (attraction_.correlated &&
      (fluid->temperature < kColdest || (fluid->temperature > kHottest && fluid->density > kDense))) {
    warnings.push_back(fmt::format(
        "kT is {:.3g} epsilon, and the equation of state of attraction.correlations holds from {} to {}",
        fluid->temperature, kColdest, kHottest));
  }
}

std::vector<Sampled<AttractionWeight>> AttractionTerm::weights(const Layout& layout) const {
  std::vector<Sampled<AttractionWeight>> all;
  all.reserve(attraction_.pairs.size());
  for (const PairTail& tail : attraction_.pairs) all.push_back(weight_of(attraction_, tail, layout));
  return all;
}

}  // namespace enskog
