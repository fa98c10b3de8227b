#pragma once

#include "functionals/attraction_correlations/term.hpp"
#include "functionals/device_term.hpp"

namespace enskog {

template <class Real, int D>
class AttractionCorrelationTerm::OnDevice final : public DeviceTerm<Real> {
 public:
  OnDevice(const AttractionCorrelationTerm& term, const TermSetup<Real>& setup)
      : convolver_(setup.convolver),
        count_(setup.problem.species_count()),
        diameters_(
            setup.storage.copy_of(std::vector<Real>(term.diameters().begin(), term.diameters().end()))) {
    std::vector<PairSize<Real>> pairs;
    for (const PairSize<double>& pair : term.pairs()) pairs.push_back({Real(pair.volume), Real(pair.energy)});
    pairs_ = setup.storage.copy_of(pairs);
    std::vector<SphereWeight> balls;
    for (const double diameter : term.diameters()) balls.push_back({SphereWeight::Kind::kBall, diameter});
    balls_ = convolver_.plain().tabulate(balls);
  }

  [[nodiscard]] double free_energy(Field<Real> density) override {
    feed_smoothed(density);
    return convolver_.plain().integrate(count_, MissingEnergyDensity<Real>{missing_energy()});
  }

  void add_potential(Field<Real> density, Field<Real> base, Field<Real> potential) override {
    feed_smoothed(density);
    convolver_.over_nodes(count_, count_, missing_energy());
    smooth();
    convolver_.over_nodes(count_, 0, AddFields<Real>::each(potential, base, count_));
  }

 private:
  [[nodiscard]] MissingEnergy<Real> missing_energy() const {
    return {count_, pairs_.field.data, diameters_.field.data};
  }
  void smooth() { convolver_.over_modes(count_, count_, WeighFields<Real>{balls_.field, count_}); }

  void feed_smoothed(Field<Real> density) {
    convolver_.over_nodes(0, count_, FeedFields<Real>{density, count_});
    smooth();
  }

  const TermConvolver<Real>& convolver_;
  int count_;
  Owned<Real> diameters_, balls_;
  Owned<PairSize<Real>> pairs_;
};

}  // namespace enskog
