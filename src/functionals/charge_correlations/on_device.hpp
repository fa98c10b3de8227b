#pragma once

#include "functionals/charge_correlations/term.hpp"
#include "functionals/device_term.hpp"

namespace enskog {

template <class Device, class Real, int D>
class ChargeCorrelationTerm::OnDevice final : public DeviceTerm<Real> {
 public:
  OnDevice(const ChargeCorrelationTerm& term, const TermSetup<Device, Real>& setup)
      : convolver_(setup.convolver), strength_(setup.storage.allocate(Fields().strength)) {
    const Problem& problem = setup.problem;
    std::vector<double> amounts = problem.densities();
    for (int a = 0; a < problem.species_count() && !problem.reservoir; ++a)
      amounts[a] = setup.scene.survey.species[a].number;
    const double length = term.ions().bjerrum_length;
    const double diameter = term.ions().mean_diameter(problem, amounts);
    ions_ = {{problem.species_count(), {}, {}, {}}, Real(length), Real(diameter), strength_.field.data};
    std::copy(term.ions().valences.begin(), term.ions().valences.end(), ions_.valence);
    ball_ = convolver_.tabulate(std::vector<SphereWeight>{{SphereWeight::Kind::kBall, diameter}});
    cores_ = convolver_.tabulate(
        std::vector<CoreWeight>{{-1, length, diameter}, {0, length, diameter}, {1, length, diameter}});
  }

  void add_potential(Field<Real> density, Field<Real> base, Field<Real> potential) override {
    ions_.density = density;
    FeedCharge<Real> strength{ions_.count, {}, density, {}};
    AddFields<Real> by_strength{potential, potential, ions_.count, {}, true};
    for (int a = 0; a < ions_.count; ++a)
      strength.valence[a] = by_strength.factor[a] = ions_.valence[a] * ions_.valence[a];
    const WeighField<Real> smooth{ball_.field.data};
    convolver_.over_nodes(0, 1, strength);
    convolver_.over_modes(1, 1, smooth);
    convolver_.over_nodes(1, 3, FeedScreenedCharge<Real>{ions_});
    convolver_.over_modes(3, 3, WeighScreenedCharge<Real>{cores_.field, ball_.field.data});
    convolver_.over_nodes(3, 1, CollectScreenedCharge<Real>{ions_, base, potential});
    convolver_.over_modes(1, 1, smooth);
    convolver_.over_nodes(1, 0, by_strength);
  }

 private:
  Convolver<Device, Real>& convolver_;
  Owned<Real> strength_, ball_, cores_;
  ScreenedIons<Real> ions_{};
};

}  // namespace enskog
