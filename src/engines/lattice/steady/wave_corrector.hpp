// Applies a WaveResponse to the state on the device.
#pragma once

#include "engines/lattice/steady/wave_response.hpp"
#include "engines/lattice/stepper.hpp"
#include "kernels/lattice/steady.hpp"

namespace enskog::lattice {

template <class Real, int D>
class WaveCorrector {
 public:
  WaveCorrector(FluidState<Real>& fluid, Stepper<Real, D>& stepper, const WaveResponse& response)
      : fluid_(fluid),
        stepper_(stepper),
        together_(response.moves_together ? stepper.plan().species : 1),
        feed_{together_, {1}, {}} {
    std::vector<WaveDecayWeight> weights(WaveDecay::factors_for(together_));
    for (int factor = 0; factor < std::ssize(weights); ++factor) weights[factor] = {response, factor};
    tables_ = fluid.convolver().tabulate(weights);
    weigh_ = {tables_.field, Real(response.sound_squared), together_, {1}};
    if (together_ == 1) return;
    std::ranges::copy(response.fractions, feed_.fraction);
    std::ranges::copy(response.pressure_shares, weigh_.pressure_share);
  }

  /// `change` is that of the probe over a window, and is overwritten. The state must be at home.
  void correct(Field<Real> change) {
    const int fields = D + together_;
    for (int first = 0; first < stepper_.plan().species; first += together_) {
      const Field<Real> correction = feed_.change = change.from(first * (D + 1));
      fluid_.convolver().convolve(fields, fields, feed_, weigh_, CopyOutFields<Real>{correction, fields});
      for (int a = first; a < first + together_; ++a) {
        const Real* of_density = correction[D + a - first];
        const double* sums =
            fluid_.storage().reduce_on_device(SumByDensity<Real>{fluid_.density()[a], of_density});
        fluid_.storage().for_nodes(AddCorrection<Real, D>{
            stepper_.view(a), is_balanced(stepper_.plan().family), correction, of_density, sums});
      }
    }
  }

 private:
  FluidState<Real>& fluid_;
  Stepper<Real, D>& stepper_;
  int together_;  ///< The species that share their waves.
  FeedChange<Real, D> feed_;
  WeighChange<Real, D> weigh_{};
  Owned<Real> tables_;
};

}  // namespace enskog::lattice
