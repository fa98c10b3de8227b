#include "functionals/charge_correlations/term.hpp"

namespace enskog {
namespace {

/// The charge's own reader has read the key.
class ChargeCorrelationReader final : public TermReader {
 public:
  std::shared_ptr<const Term> read_term(FluidSections& /*sections*/, const Problem& problem) override {
    const auto* mean_field = find_term<ChargeTerm>(problem);
    if (mean_field == nullptr || !mean_field->ions().correlated) return nullptr;
    return std::make_shared<ChargeCorrelationTerm>(mean_field->ions());
  }
};

}  // namespace

std::unique_ptr<TermReader> ChargeCorrelationTerm::reader() {
  return std::make_unique<ChargeCorrelationReader>();
}

double ChargeCorrelationTerm::range(const Problem& problem) const { return 2 * problem.largest_diameter(); }

Needs ChargeCorrelationTerm::needs(const Problem& /*problem*/) const {
  constexpr int kBallAndCores = 4;
  Needs needs{Fields().components(), kBallAndCores, {}};
  needs.add_convolution(1, 1);
  needs.add_convolution(3, 3);
  return needs;
}

void ChargeCorrelationTerm::add_bulk_mu(const Problem& problem, const std::vector<double>& density,
                                        std::vector<double>& mu) const {
  const double diameter = ions_.mean_diameter(problem, problem.densities());
  const double h = screening(ions_.strength(density), ions_.bjerrum_length, diameter).h;
  for (int a = 0; a < problem.species_count(); ++a)
    mu[a] -= ions_.valences[a] * ions_.valences[a] * ions_.bjerrum_length * h;
}

}  // namespace enskog
