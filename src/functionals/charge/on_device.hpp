#pragma once

#include "functionals/charge/term.hpp"
#include "functionals/device_term.hpp"

namespace enskog {

template <class Device, class Real, int D>
class ChargeTerm::OnDevice final : public DeviceTerm<Real> {
 public:
  OnDevice(const ChargeTerm& term, const TermSetup<Device, Real>& setup)
      : term_(term),
        storage_(setup.storage),
        convolver_(setup.convolver),
        problem_(setup.problem),
        fixed_charge_(setup.scene.fixed_charge),
        coulomb_(convolver_.tabulate(std::vector{term.coulomb_weight(problem_)})) {}

  void add_potential(Field<Real> density, Field<Real> base, Field<Real> potential) override {
    convolver_.convolve(1, 1, charge_of(density, {}), WeighField<Real>{coulomb_.field.data},
                        by_valence(potential, base, 1));
  }

  void add_external_field(int species, Field<Real> external) override {
    if (fixed_charge_.empty()) return;
    const auto charge = storage_.allocate(1);
    storage_.upload(charge.field.data, fixed_charge_, storage_.all_planes());
    convolver_.convolve(1, 1, FeedFields<Real>{charge.field, 1}, WeighField<Real>{coulomb_.field.data},
                        AddFields<Real>{external, external, 1, {Real(term_.valences()[species])}, true});
  }

  /// Takes from a change of ln n what the ions' own field would undo, which long waves overshoot by far.
  [[nodiscard]] typename DeviceTerm<Real>::Preconditioner preconditioner(const Survey& survey) override {
    const auto screened = std::make_shared<Owned<Real>>(
        convolver_.tabulate(std::vector{term_.screened_weight(problem_, survey)}));
    return [this, screened](Field<Real> density, Field<Real> change) {
      convolver_.convolve(1, 1, charge_of(density, change), WeighField<Real>{screened->field.data},
                          by_valence(change, change, -1));
    };
  }

 private:
  [[nodiscard]] FeedCharge<Real> charge_of(Field<Real> density, Field<Real> change) const {
    FeedCharge<Real> feed{problem_.species_count(), {}, density, change};
    std::copy(term_.valences().begin(), term_.valences().end(), feed.valence);
    return feed;
  }

  /// result = base + sign valence psi, for the electrostatic potential psi in the transform.
  [[nodiscard]] AddFields<Real> by_valence(Field<Real> result, Field<Real> base, int sign) const {
    AddFields<Real> add{result, base, problem_.species_count(), {}, true};
    for (int a = 0; a < add.count; ++a) add.factor[a] = Real(sign * term_.valences()[a]);
    return add;
  }

  const ChargeTerm& term_;
  const Storage<Device, Real>& storage_;
  Convolver<Device, Real>& convolver_;
  const Problem& problem_;
  std::vector<double> fixed_charge_;
  Owned<Real> coulomb_;
};

}  // namespace enskog
