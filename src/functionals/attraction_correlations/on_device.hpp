#pragma once

#include "functionals/attraction_correlations/term.hpp"
#include "functionals/device_term.hpp"

namespace enskog {

template <class Device, class Real, int D>
class AttractionCorrelationTerm::OnDevice final : public DeviceTerm<Real> {
 public:
  OnDevice(const AttractionCorrelationTerm& term, const TermSetup<Device, Real>& setup)
      : convolver_(setup.convolver),
        count_(setup.problem.species_count()),
        diameters_(
            setup.storage.copy_of(std::vector<Real>(term.diameters().begin(), term.diameters().end()))) {
    std::vector<PairSize<Real>> pairs;
    for (const PairSize<double>& pair : term.pairs()) pairs.push_back({Real(pair.volume), Real(pair.energy)});
    pairs_ = setup.storage.copy_of(pairs);
    std::vector<SphereWeight> balls;
    for (const double diameter : term.diameters()) balls.push_back({SphereWeight::Kind::kBall, diameter});
    balls_ = convolver_.tabulate(balls);
  }

  void add_potential(Field<Real> density, Field<Real> base, Field<Real> potential) override {
    const WeighFields<Real> smooth{balls_.field, count_};
    convolver_.over_nodes(0, count_, FeedFields<Real>{density, count_});
    convolver_.over_modes(count_, count_, smooth);
    convolver_.over_nodes(count_, count_,
                          MissingEnergy<Real>{count_, pairs_.field.data, diameters_.field.data});
    convolver_.over_modes(count_, count_, smooth);
    convolver_.over_nodes(count_, 0, AddFields<Real>::each(potential, base, count_));
  }

 private:
  Convolver<Device, Real>& convolver_;
  int count_;
  Owned<Real> diameters_, balls_;
  Owned<PairSize<Real>> pairs_;
};

}  // namespace enskog
