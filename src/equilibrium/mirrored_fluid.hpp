// A fluid at rest, as the part of it that its mirrors leave. Its sums are those of the whole box, so a solver
// cannot tell it from that.
#pragma once

#include "equilibrium/fluid_state.hpp"

namespace enskog {

template <class Real>
class MirroredFluid {
 public:
  /// The mirrors are those of the masks, the external potentials and the present densities.
  MirroredFluid(FluidState<Real>& whole, const Problem& problem, const Survey& survey)
      : whole_(whole),
        count_(problem.species_count()),
        part_(whole.storage(), whole.layout(), find(problem), 0) {
    if (!part_.is_whole()) own_.emplace(part_, whole, problem, survey);
  }

  [[nodiscard]] FluidState<Real>& fluid() { return own_ ? *own_ : whole_; }
  [[nodiscard]] const FluidState<Real>& whole() const { return whole_; }
  [[nodiscard]] const Part<Real>& part() const { return part_; }

  /// Gives the whole fluid the part's density.
  void hand_back() {
    for (int a = 0; own_ && a < count_; ++a) part_.spread(whole_.density()[a], own_->density()[a]);
  }

 private:
  [[nodiscard]] MirrorPlanes find(const Problem& problem) const {
    // An ideal gas is solved at once.
    return find_mirrors(whole_.layout(), problem.has_terms() ? ~0 : 0, whole_.shaping_fields(),
                        sizeof(Real) == 4);
  }

  FluidState<Real>& whole_;
  int count_;
  Part<Real> part_;
  std::optional<FluidState<Real>> own_;
};

}  // namespace enskog
