#include "commands/convergence.hpp"

#include <algorithm>
#include <cmath>

namespace enskog {

Convergence estimate_convergence(std::vector<Sample> samples, double noise) {
  std::ranges::sort(samples, {}, &Sample::resolution);
  const auto same = [](const Sample& a, const Sample& b) { return a.resolution == b.resolution; };
  samples.erase(std::unique(samples.begin(), samples.end(), same), samples.end());
  if (samples.size() < 3) return {false, "it takes three finished resolutions"};
  const Sample& coarse = samples[samples.size() - 3];
  const Sample& middle = samples[samples.size() - 2];
  const Sample& fine = samples.back();
  const double first = middle.value - coarse.value;
  const double second = fine.value - middle.value;
  if (std::min(std::abs(first), std::abs(second)) <= noise * std::abs(fine.value)) {
    return {false, "the differences are within the runs' tolerance, so they show no order"};
  }
  if (first * second < 0)
    return {false, "the values go up and down; check that every length is a whole number of nodes"};

  const auto ratio_at = [&](double order) {
    return (std::pow(middle.resolution / coarse.resolution, order) - 1) /
           (1 - std::pow(middle.resolution / fine.resolution, order));
  };
  double low = 0.5;
  double high = 6;
  if (first / second < ratio_at(low))
    return {false, "the differences do not shrink, or hardly; add finer resolutions"};
  if (first / second > ratio_at(high))
    return {false,
            "the differences shrink faster than the method's order can explain; add finer resolutions"};
  for (int halving = 0; halving < 50; ++halving)
    (ratio_at((low + high) / 2) < first / second ? low : high) = (low + high) / 2;
  const double remaining = second / (std::pow(fine.resolution / middle.resolution, low) - 1);
  // Any three values that shrink fit some order, so the coarser ones must bear it out.
  constexpr double kSlack = 2;
  for (std::size_t i = 0; i + 3 < samples.size(); ++i) {
    const double expected = -remaining * std::pow(fine.resolution / samples[i].resolution, low);
    const double ratio = (samples[i].value - fine.value - remaining) / expected;
    if (!(ratio > 1 / kSlack && ratio < kSlack))
      return {false, "the coarser resolutions contradict the fit through the three finest; add finer ones"};
  }
  return {true, "", low, fine.value + remaining, std::abs(remaining)};
}

}  // namespace enskog
