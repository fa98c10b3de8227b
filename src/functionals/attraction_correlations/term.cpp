#include "functionals/attraction_correlations/term.hpp"

namespace enskog {
namespace {

/// The attraction's own reader has read the key.
class AttractionCorrelationReader final : public TermReader {
 public:
  std::shared_ptr<const Term> read_term(FluidSections& /*sections*/, const Problem& problem) override {
    const auto* mean_field = find_term<AttractionTerm>(problem);
    if (mean_field == nullptr || !mean_field->attraction().correlated) return nullptr;
    std::vector<double> diameters(problem.species.size());
    for (int a = 0; a < problem.species_count(); ++a)
      diameters[a] = mean_field->pair_sizes()[pair_index(a, a)].energy > 0 ? problem.species[a].diameter : 0;
    if (std::ranges::max(diameters) == 0) return nullptr;
    return std::make_shared<AttractionCorrelationTerm>(mean_field->pair_sizes(), diameters);
  }
};

}  // namespace

std::unique_ptr<TermReader> AttractionCorrelationTerm::reader() {
  return std::make_unique<AttractionCorrelationReader>();
}

double AttractionCorrelationTerm::range(const Problem& /*problem*/) const {
  return 2 * std::ranges::max(diameters_);
}

Needs AttractionCorrelationTerm::needs(const Problem& problem) const {
  Needs needs{0, problem.species_count(), {}};
  needs.add_convolution(problem.species_count(), problem.species_count());
  return needs;
}

void AttractionCorrelationTerm::add_bulk_mu(const Problem& problem, const std::vector<double>& density,
                                            std::vector<double>& mu) const {
  std::vector<double> values = density;
  MissingEnergy<double>{problem.species_count(), pairs_.data(), diameters_.data()}.differentiate(
      values.data());
  for (int a = 0; a < problem.species_count(); ++a) mu[a] += values[a];
}

}  // namespace enskog
