#pragma once

#include "functionals/attraction/term.hpp"
#include "functionals/device_term.hpp"

namespace enskog {

template <class Real, int D>
class AttractionTerm::OnDevice final : public DeviceTerm<Real> {
 public:
  OnDevice(const AttractionTerm& term, const TermSetup<Real>& setup)
      : storage_(setup.storage),
        problem_(setup.problem),
        convolver_(setup.convolver),
        count_(setup.problem.species_count()),
        tables_(convolver_.plain().tabulate(term.weights(setup.layout))) {}

  [[nodiscard]] double free_energy(Field<Real> density) override {
    return quadratic_energy(*this, storage_, density, problem_);
  }

  void add_potential(Field<Real> density, Field<Real> base, Field<Real> potential) override {
    convolver_.convolve(count_, count_, FeedFields<Real>{density, count_},
                        WeighAttraction<Real>{count_, tables_.field},
                        AddFields<Real>::each(potential, base, count_));
  }

 private:
  const Storage<Real>& storage_;
  const Problem& problem_;
  const TermConvolver<Real>& convolver_;
  int count_;
  Owned<Real> tables_;
};

}  // namespace enskog
