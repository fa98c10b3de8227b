#pragma once

#include "functionals/device_term.hpp"
#include "functionals/hard_spheres/term.hpp"

namespace enskog {

template <class Device, class Real, int D>
class HardSphereTerm::OnDevice final : public DeviceTerm<Real>, public HardCore<Real> {
 public:
  OnDevice(const HardSphereTerm& /*term*/, const TermSetup<Device, Real>& setup)
      : storage_(setup.storage),
        convolver_(setup.convolver),
        spheres_(spheres_of<Real>(setup.problem)),
        radius_(setup.problem.largest_diameter() / 2),
        tables_(convolver_.tabulate(weights(setup.problem))),
        packing_(storage_.allocate(Fields().packing)) {}

  void add_potential(Field<Real> density, Field<Real> base, Field<Real> potential) override {
    update_packing(density);
    // That has left the derivatives in the transform.
    convolver_.over_modes(WeightedDensitySlots<D>::count(spheres_.count), spheres_.count,
                          weigh_derivatives());
    convolver_.over_nodes(spheres_.count, 0, AddFields<Real>::each(potential, base, spheres_.count));
  }

  [[nodiscard]] HardCore<Real>* hard_core() override { return this; }
  [[nodiscard]] PackingFields<Real> packing() const override {
    return {packing_.field[0], packing_.field[1]};
  }

  void update_packing(Field<Real> density) override {
    const int slots = WeightedDensitySlots<D>::count(spheres_.count);
    convolver_.over_nodes(0, spheres_.count, FeedFields<Real>{density, spheres_.count});
    convolver_.over_modes(spheres_.count, slots, weigh_densities());
    convolver_.over_nodes(slots, slots, differentiate());
  }

  // The three passes, for an engine that joins them to its own.
  [[nodiscard]] WeighDensities<Real, D> weigh_densities() const { return {spheres_, tables_.field}; }
  [[nodiscard]] WeighDerivatives<Real, D> weigh_derivatives() const { return {spheres_, tables_.field}; }
  [[nodiscard]] DifferentiateFreeEnergy<Real, D> differentiate() const {
    return {spheres_.count > 1,
            Real(1 / (4 * kPi * radius_)),
            Real(1 / (4 * kPi * radius_ * radius_)),
            packing_.field[0],
            packing_.field[1],
            storage_.readback.faults()};
  }

 private:
  const Storage<Device, Real>& storage_;
  Convolver<Device, Real>& convolver_;
  Spheres<Real> spheres_;
  double radius_;  ///< Of a single species.
  Owned<Real> tables_, packing_;
};

}  // namespace enskog
