// What gives a Lennard-Jones fluid its true equation of state.
#pragma once

#include "functionals/attraction/term.hpp"
#include "kernels/functionals/attraction_correlations/missing_energy.hpp"

namespace enskog {

class AttractionCorrelationTerm final : public Term {
 public:
  static constexpr std::string_view kName = "attraction correlations";
  static std::unique_ptr<TermReader> reader();
  template <class Real, int D>
  class OnDevice;

  AttractionCorrelationTerm(std::vector<PairSize<double>> pairs, std::vector<double> diameters)
      : pairs_(std::move(pairs)), diameters_(std::move(diameters)) {}

  [[nodiscard]] std::string_view name() const override { return kName; }
  [[nodiscard]] double range(const Problem& problem) const override;
  [[nodiscard]] Needs needs(const Problem& problem) const override;
  void add_bulk_mu(const Problem& problem, const std::vector<double>& density,
                   std::vector<double>& mu) const override;

  [[nodiscard]] const std::vector<PairSize<double>>& pairs() const { return pairs_; }
  /// See MissingEnergy.
  [[nodiscard]] const std::vector<double>& diameters() const { return diameters_; }

 private:
  std::vector<PairSize<double>> pairs_;
  std::vector<double> diameters_;
};

}  // namespace enskog
