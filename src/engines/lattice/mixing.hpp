// What the species of a mixture share: the velocity and the frequency that they relax with.
#pragma once

#include "engines/lattice/plan.hpp"
#include "equilibrium/fluid_state.hpp"
#include "functionals/hard_spheres/term.hpp"
#include "kernels/core/flow.hpp"
#include "kernels/lattice/relaxation.hpp"

namespace enskog::lattice {

template <class Real, int D>
class Mixing {
 public:
  Mixing(const FluidState<Real>& fluid, const Problem& problem, Field<Real> contact_force)
      : storage_(fluid.storage()), fluid_(fluid), problem_(problem), contact_force_(contact_force) {}

  /// Both are empty for one species.
  [[nodiscard]] Field<Real> velocity() const { return velocity_.field; }
  [[nodiscard]] Field<Real> omega() const { return omega_.field; }

  void allocate(const StepFields& fields) {
    velocity_ = storage_.allocate(fields.mixture_velocity);
    omega_ = storage_.allocate(fields.omega);
  }

  void update_velocity(Field<Real> of_species) const {
    if (!velocity()) return;
    storage_.for_nodes(
        MixVelocities<Real, D>{problem_.species_count(), fluid_.density(), of_species, velocity()});
  }

  void update_omega() const {
    if (omega()) with_kernel([&](const auto& kernel) { storage_.for_nodes(kernel); });
  }

  /// The share of the particles at which a guard acts on omega, for any number of species.
  [[nodiscard]] double guarded_share() const {
    return with_kernel([&]<int Capacity>(const MixtureOmega<Real, D, Capacity>& kernel) {
      const auto sums = storage_.reduce(SumGuarded<Real, D, Capacity>{kernel}).get();
      return sums[0] / sums[1];
    });
  }

 private:
  template <class Use>
  auto with_kernel(Use use) const {
    return problem_.species_count() <= kFewSpecies ? use(omega_kernel<kFewSpecies>())
                                                   : use(omega_kernel<kMaxSpecies>());
  }

  template <int Capacity>
  [[nodiscard]] MixtureOmega<Real, D, Capacity> omega_kernel() const {
    return {spheres_of<Real>(problem_), fluid_.density(), fluid_.potential(), contact_force_,
            fluid_.packing().n3,        omega().data};
  }

  const Storage<Real>& storage_;
  const FluidState<Real>& fluid_;
  const Problem& problem_;
  Field<Real> contact_force_;
  Owned<Real> velocity_, omega_;
};

}  // namespace enskog::lattice
