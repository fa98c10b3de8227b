#pragma once

#include "functionals/charge_correlations/term.hpp"
#include "functionals/device_term.hpp"

namespace enskog {

template <class Real, int D>
class ChargeCorrelationTerm::OnDevice final : public DeviceTerm<Real> {
 public:
  OnDevice(const ChargeCorrelationTerm& term, const TermSetup<Real>& setup)
      : convolver_(setup.convolver), strength_(convolver_.allocate(Fields().strength.components)) {
    const Problem& problem = setup.problem;
    std::vector<double> amounts = problem.densities();
    for (int a = 0; a < problem.species_count() && !problem.reservoir; ++a)
      amounts[a] = setup.survey.species[a].number;
    const double length = term.ions().bjerrum_length;
    const double diameter = term.ions().mean_diameter(problem, amounts);
    ions_ = {{problem.species_count(), {}, {}, {}}, Real(length), Real(diameter), strength_.field.data};
    std::copy(term.ions().valences.begin(), term.ions().valences.end(), ions_.valence);
    ball_ = convolver_.plain().tabulate(std::vector<SphereWeight>{{SphereWeight::Kind::kBall, diameter}});
    cores_ = convolver_.plain().tabulate(
        std::vector<CoreWeight>{{-1, length, diameter}, {0, length, diameter}, {1, length, diameter}});
  }

  [[nodiscard]] double free_energy(Field<Real> density) override {
    weigh_screened_charge(density, true);
    return convolver_.plain().integrate(3, ScreeningEnergy<Real>{ions_});
  }

  void add_potential(Field<Real> density, Field<Real> base, Field<Real> potential) override {
    AddFields<Real> by_strength{potential, potential, ions_.count, {}, true};
    for (int a = 0; a < ions_.count; ++a) by_strength.factor[a] = ions_.valence[a] * ions_.valence[a];
    weigh_screened_charge(density, false);
    convolver_.over_nodes(3, 1, CollectScreenedCharge<Real>{ions_, base, potential});
    smooth();
    convolver_.over_nodes(1, 0, by_strength);
  }

 private:
  void smooth() { convolver_.over_modes(1, 1, WeighField<Real>{ball_.field.data}); }

  void weigh_screened_charge(Field<Real> density, bool with_energy) {
    ions_.density = density;
    FeedCharge<Real> strength{ions_.count, {}, density, {}};
    for (int a = 0; a < ions_.count; ++a) strength.valence[a] = ions_.valence[a] * ions_.valence[a];
    convolver_.over_nodes(0, 1, strength);
    smooth();
    convolver_.over_nodes(1, 3, FeedScreenedCharge<Real>{ions_, with_energy});
    convolver_.over_modes(3, 3, WeighScreenedCharge<Real>{cores_.field, ball_.field.data});
  }

  const TermConvolver<Real>& convolver_;
  Owned<Real> strength_, ball_, cores_;
  ScreenedIons<Real> ions_{};
};

}  // namespace enskog
