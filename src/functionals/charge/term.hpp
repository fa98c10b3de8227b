// The Coulomb energy of ions and charged walls, as a mean field.
#pragma once

#include "case/term_reader.hpp"
#include "fields/sampled.hpp"
#include "functionals/term.hpp"
#include "kernels/functionals/charge/local_screening.hpp"

namespace enskog {

struct Ions {
  double bjerrum_length = 0;
  std::vector<double> valences;  ///< By species.
  int counterions = -1;          ///< The species that is topped up until a closed box is neutral.
  bool correlated = false;       ///< Another term adds what the mean field misses.

  /// The sum of valence squared times density.
  [[nodiscard]] double strength(const std::vector<double>& density) const;
  /// Weighted by each species' part of that sum.
  [[nodiscard]] double mean_diameter(const Problem& problem, const std::vector<double>& density) const;
  /// The energy in kT of the most strongly bound pair at contact; 0 for points.
  [[nodiscard]] double coupling(const Problem& problem) const;
};

class ChargeTerm final : public Term {
 public:
  static constexpr std::string_view kName = "charge";
  static std::unique_ptr<TermReader> reader();
  template <class Real, int D>
  class OnDevice;

  explicit ChargeTerm(Ions ions) : ions_(std::move(ions)) {}

  [[nodiscard]] std::string_view name() const override { return kName; }
  [[nodiscard]] double range(const Problem& problem) const override;
  [[nodiscard]] Needs needs(const Problem& problem) const override;
  /// A uniform fluid is neutral, so it has no mean field.
  void add_bulk_mu(const Problem& /*problem*/, const std::vector<double>& /*density*/,
                   std::vector<double>& /*mu*/) const override {}
  [[nodiscard]] bool has_external_field(const Problem& problem) const override {
    return problem.has_fixed_charge();
  }
  /// A closed box must be neutral.
  void adjust_amounts(const Problem& problem, Survey& survey) const override;
  /// Shifts the Donnan potential until the box is neutral.
  void balance_reservoir(const Survey& survey, const std::vector<double>& numbers,
                         std::vector<double>& mu) const override;
  void warn(const Problem& problem, std::vector<std::string>& warnings) const override;
  [[nodiscard]] std::string equilibrium_hint(const Problem& problem) const override;
  [[nodiscard]] std::vector<double> charges() const override { return ions_.valences; }
  [[nodiscard]] std::vector<Coefficient> coefficients(const Problem& problem,
                                                      const Response& response) const override;

  [[nodiscard]] const Ions& ions() const { return ions_; }
  [[nodiscard]] const std::vector<double>& valences() const { return ions_.valences; }
  [[nodiscard]] Sampled<CoulombWeight> coulomb_weight(const Problem& problem) const;
  /// Whether ions crowd at the walls so much that the way to the equilibrium needs their local screening.
  [[nodiscard]] bool screens_locally(const Problem& problem) const;
  /// These two are for the ions to be expected in the box.
  [[nodiscard]] double mean_strength(const Problem& problem, const Survey& survey) const;
  [[nodiscard]] ScreenedWeight screened_weight(const Problem& problem, const Survey& survey) const;

 private:
  /// By the contact theorem, at the most charged wall.
  [[nodiscard]] double strength_at_wall(const Problem& problem) const;

  Ions ions_;
};

}  // namespace enskog
