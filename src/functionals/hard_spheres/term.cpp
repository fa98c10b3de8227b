#include "functionals/hard_spheres/term.hpp"

namespace enskog {
namespace {

class HardSphereReader final : public TermReader {
 public:
  std::shared_ptr<const Term> read_term(FluidSections& /*sections*/, const Problem& problem) override {
    return problem.has_spheres() ? std::make_shared<HardSphereTerm>() : nullptr;
  }
};

}  // namespace

std::unique_ptr<TermReader> HardSphereTerm::reader() { return std::make_unique<HardSphereReader>(); }

double HardSphereTerm::range(const Problem& problem) const { return problem.largest_diameter(); }

Needs HardSphereTerm::needs(const Problem& problem) const {
  Needs needs{Fields().components(), static_cast<int>(weights(problem).size()), {}};
  needs.add_convolution(problem.species_count(), weighted_densities(problem));
  needs.add_convolution(weighted_densities(problem), problem.species_count());
  return needs;
}

void HardSphereTerm::add_bulk_mu(const Problem& problem, const std::vector<double>& density,
                                 std::vector<double>& mu) const {
  const auto by = free_energy_derivatives<double>(bulk_weighted_densities(problem, density));
  for (int a = 0; a < problem.species_count(); ++a) mu[a] += bulk_sphere_mu(by, problem.species[a].diameter);
}

std::vector<SphereWeight> HardSphereTerm::weights(const Problem& problem) {
  std::vector<SphereWeight> all;
  for (const Species& species : problem.species) {
    all.push_back({SphereWeight::Kind::kSurface, species.diameter / 2});
    all.push_back({SphereWeight::Kind::kBall, species.diameter / 2});
  }
  return all;
}

int HardSphereTerm::weighted_densities(const Problem& problem) {
  const int count = problem.species_count();
  return problem.dimensions == 2 ? WeightedDensitySlots<2>::count(count)
                                 : WeightedDensitySlots<3>::count(count);
}

WeightedDensities<double, 1> bulk_weighted_densities(const Problem& problem,
                                                     const std::vector<double>& density) {
  WeightedDensities<double, 1> sum{};
  for (int a = 0; a < problem.species_count(); ++a) add_spheres(sum, density[a], problem.species[a].diameter);
  return sum;
}

}  // namespace enskog
