// Applies a WaveResponse to the state on the device.
#pragma once

#include "engines/lattice/steady/wave_response.hpp"
#include "engines/lattice/stepper.hpp"
#include "kernels/lattice/steady.hpp"

namespace enskog::lattice {

template <class Device, class Real, int D>
class WaveCorrector {
 public:
  WaveCorrector(FluidState<Device, Real, D>& fluid, Stepper<Device, Real, D>& stepper,
                const WaveResponse& response)
      : fluid_(fluid),
        stepper_(stepper),
        moves_together_(response.moves_together),
        feed_{moves_together_ ? stepper.plan().species : 1, {1}, {}} {
    std::vector<WaveDecayWeight> weights(WaveDecay::kFactors);
    for (int factor = 0; factor < WaveDecay::kFactors; ++factor) weights[factor] = {response, factor};
    tables_ = fluid.convolver().tabulate(weights);
    weigh_ = {tables_.field, Real(response.sound_squared)};
    if (moves_together_) std::copy(response.fractions.begin(), response.fractions.end(), feed_.fraction);
  }

  /// `change` is that of the probe over a window, and is overwritten. The state must be at home.
  void correct(Field<Real> change) {
    for (int a = 0; a < stepper_.plan().species; ++a) {
      const Field<Real> correction = moves_together_ ? change : change.from(a * (D + 1));
      feed_.change = correction;
      if (a == 0 || !moves_together_)
        fluid_.convolver().convolve(D + 1, D + 1, feed_, weigh_,
                                    AddFields<Real>::each(correction, {}, D + 1));
      const double* sums =
          fluid_.storage().reduce_on_device(SumByDensity<Real>{fluid_.density()[a], correction[D]});
      fluid_.storage().for_nodes(
          AddCorrection<Real, D>{stepper_.view(a), is_balanced(stepper_.plan().family), correction, sums});
    }
  }

 private:
  FluidState<Device, Real, D>& fluid_;
  Stepper<Device, Real, D>& stepper_;
  bool moves_together_;
  FeedTotalChange<Real, D> feed_;
  WeighChange<Real, D> weigh_{};
  Owned<Real> tables_;
};

}  // namespace enskog::lattice
