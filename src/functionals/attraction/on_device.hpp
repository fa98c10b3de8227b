#pragma once

#include "functionals/attraction/term.hpp"
#include "functionals/device_term.hpp"

namespace enskog {

template <class Device, class Real, int D>
class AttractionTerm::OnDevice final : public DeviceTerm<Real> {
 public:
  OnDevice(const AttractionTerm& term, const TermSetup<Device, Real>& setup)
      : convolver_(setup.convolver),
        count_(setup.problem.species_count()),
        tables_(convolver_.tabulate(term.weights(setup.layout))) {}

  void add_potential(Field<Real> density, Field<Real> base, Field<Real> potential) override {
    convolver_.convolve(count_, count_, FeedFields<Real>{density, count_},
                        WeighAttraction<Real>{count_, tables_.field},
                        AddFields<Real>::each(potential, base, count_));
  }

 private:
  Convolver<Device, Real>& convolver_;
  int count_;
  Owned<Real> tables_;
};

}  // namespace enskog
