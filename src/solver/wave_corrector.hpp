// Applies a WaveResponse to the state on the device.
#pragma once

#include "steady.hpp"
#include "stepper.hpp"
#include "wave_response.hpp"

namespace enskog {

template <class Device, class Real, int D>
class WaveCorrector {
 public:
  WaveCorrector(const Storage<Device, Real>& storage, Stepper<Device, Real, D>& stepper,
                const WaveResponse& response)
      : storage_(storage), stepper_(stepper), feed_{stepper.plan.species, {}, {}} {
    std::vector<WaveDecayWeight> weights(WaveDecay::kFactors);
    for (int factor = 0; factor < WaveDecay::kFactors; ++factor) weights[factor] = {response, factor};
    tables_ = stepper.nonlocal.tabulate(weights);
    weigh_ = {tables_.field, Real(response.sound_squared)};
    std::copy(response.fractions.begin(), response.fractions.end(), feed_.fraction);
  }

  /// `change` is that of the probe over a window, and is overwritten. The state must be at home.
  void correct(Field<Real> change) {
    feed_.change = change;
    stepper_.nonlocal.convolve(D + 1, feed_, weigh_, AddFields<Real>::each(change, {}, D + 1));
    for (int a = 0; a < feed_.count; ++a) {
      const double* sums = storage_.reduce_on_device(SumByDensity<Real>{stepper_.density()[a], change[D]});
      storage_.for_nodes(AddCorrection<Real, D>{stepper_.view(a), change, sums});
    }
  }

 private:
  const Storage<Device, Real>& storage_;
  Stepper<Device, Real, D>& stepper_;
  FeedTotalChange<Real, D> feed_;
  WeighChange<Real, D> weigh_{};
  Owned<Real> tables_;
};

}  // namespace enskog
