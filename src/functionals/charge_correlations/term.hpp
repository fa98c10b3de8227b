// The correlations between ions that the mean field misses.
#pragma once

#include "functionals/charge/term.hpp"
#include "kernels/functionals/charge_correlations/screening.hpp"

namespace enskog {

class ChargeCorrelationTerm final : public Term {
 public:
  static constexpr std::string_view kName = "charge correlations";
  static std::unique_ptr<TermReader> reader();
  template <class Real, int D>
  class OnDevice;

  struct Fields : FieldPlan {
    Block strength = add(1);
  };

  explicit ChargeCorrelationTerm(Ions ions) : ions_(std::move(ions)) {}

  [[nodiscard]] std::string_view name() const override { return kName; }
  [[nodiscard]] double range(const Problem& problem) const override;
  [[nodiscard]] Needs needs(const Problem& problem) const override;
  void add_bulk_mu(const Problem& problem, const std::vector<double>& density,
                   std::vector<double>& mu) const override;

  [[nodiscard]] const Ions& ions() const { return ions_; }

 private:
  Ions ions_;
};

}  // namespace enskog
