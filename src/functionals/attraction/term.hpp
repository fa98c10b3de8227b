// Attraction between the particles, as a mean field.
#pragma once

#include "case/term_reader.hpp"
#include "fields/sampled.hpp"
#include "functionals/attraction/pair_potentials.hpp"
#include "functionals/term.hpp"
#include "kernels/functionals/attraction/mean_field.hpp"

namespace enskog {

class AttractionTerm final : public Term {
 public:
  static constexpr std::string_view kName = "attraction";
  static std::unique_ptr<TermReader> reader();
  template <class Device, class Real, int D>
  class OnDevice;

  explicit AttractionTerm(Attraction attraction) : attraction_(std::move(attraction)) {}

  [[nodiscard]] std::string_view name() const override { return kName; }
  [[nodiscard]] double range(const Problem& problem) const override;
  [[nodiscard]] Needs needs(const Problem& problem) const override;
  void add_bulk_mu(const Problem& problem, const std::vector<double>& density,
                   std::vector<double>& mu) const override;

  /// One for each pair of species.
  [[nodiscard]] std::vector<Sampled<AttractionWeight>> weights(const Layout& layout) const;

 private:
  Attraction attraction_;
};

}  // namespace enskog
