// Attraction between the particles, as a mean field.
#pragma once

#include "case/term_reader.hpp"
#include "fields/sampled.hpp"
#include "functionals/attraction/pair_potentials.hpp"
#include "functionals/term.hpp"
#include "kernels/functionals/attraction/mean_field.hpp"
#include "kernels/functionals/attraction/one_fluid.hpp"

namespace enskog {

class AttractionTerm final : public Term {
 public:
  static constexpr std::string_view kName = "attraction";
  static std::unique_ptr<TermReader> reader();
  template <class Real, int D>
  class OnDevice;

  explicit AttractionTerm(Attraction attraction);

  [[nodiscard]] std::string_view name() const override { return kName; }
  [[nodiscard]] double range(const Problem& problem) const override;
  [[nodiscard]] Needs needs(const Problem& problem) const override;
  void add_bulk_mu(const Problem& problem, const std::vector<double>& density,
                   std::vector<double>& mu) const override;
  [[nodiscard]] double extra_contact(const Problem& problem, int a, int b) const override;
  [[nodiscard]] double viscosity_factor(const Problem& problem,
                                        const std::vector<double>& density) const override;
  [[nodiscard]] std::optional<double> real_viscosity(const Problem& problem,
                                                     const std::vector<double>& density) const override;
  void warn(const Problem& problem, std::vector<std::string>& warnings) const override;

  [[nodiscard]] const Attraction& attraction() const { return attraction_; }
  [[nodiscard]] const std::vector<PairSize<double>>& pair_sizes() const { return sizes_; }
  /// One for each pair of species.
  [[nodiscard]] std::vector<Sampled<AttractionWeight>> weights(const Layout& layout) const;

 private:
  /// The one fluid that stands for a mixture, in its own Lennard-Jones units.
  struct OneFluid {
    double temperature, density, diameter;
  };
  /// Empty unless the attraction is Lennard-Jones's.
  [[nodiscard]] std::optional<OneFluid> one_fluid(const Problem& problem, std::vector<double> density) const;

  Attraction attraction_;
  std::vector<double> integrals_;  ///< Of each pair's tail over all space.
  std::vector<PairSize<double>> sizes_;
};

}  // namespace enskog
