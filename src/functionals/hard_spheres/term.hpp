// Hard spheres, by fundamental measure theory. A case has this term if any species has a diameter.
#pragma once

#include "case/term_reader.hpp"
#include "functionals/term.hpp"
#include "kernels/core/weights.hpp"
#include "kernels/functionals/hard_spheres/weighted_densities.hpp"

namespace enskog {

class HardSphereTerm final : public Term {
 public:
  static constexpr std::string_view kName = "hard spheres";
  static std::unique_ptr<TermReader> reader();
  template <class Real, int D>
  class OnDevice;

  struct Fields : FieldPlan {
    Block packing = add(2);  ///< n2 and n3.
  };

  [[nodiscard]] std::string_view name() const override { return kName; }
  [[nodiscard]] double range(const Problem& problem) const override;
  [[nodiscard]] Needs needs(const Problem& problem) const override;
  [[nodiscard]] bool lends_passes() const override { return true; }
  void add_bulk_mu(const Problem& problem, const std::vector<double>& density,
                   std::vector<double>& mu) const override;

  /// Each species' surface and ball.
  static std::vector<SphereWeight> weights(const Problem& problem);
  /// How many weighted densities the transforms carry.
  static int weighted_densities(const Problem& problem);
};

WeightedDensities<double, 1> bulk_weighted_densities(const Problem& problem,
                                                     const std::vector<double>& density);

template <class Real>
Spheres<Real> spheres_of(const Problem& problem) {
  Spheres<Real> spheres{problem.species_count(), {}};
  for (int a = 0; a < spheres.count; ++a) spheres.diameter[a] = Real(problem.species[a].diameter);
  return spheres;
}

}  // namespace enskog
