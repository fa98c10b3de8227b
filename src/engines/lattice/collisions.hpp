// Enskog's collisions between spheres at a distance: the friction, and the contact closure's force.
#pragma once

#include "engines/lattice/plan.hpp"
#include "equilibrium/fluid_state.hpp"
#include "functionals/hard_spheres/on_device.hpp"
#include "kernels/collisions/friction.hpp"
#include "kernels/lattice/joined_passes.hpp"

namespace enskog::lattice {

/// All of it reads the fluid's packing, which must be that of the present density.
template <class Device, class Real, int D>
class Collisions {
 public:
  Collisions(FluidState<Device, Real, D>& fluid, const Problem& problem)
      : storage_(fluid.storage()),
        fluid_(fluid),
        convolver_(fluid.convolver()),
        problem_(problem),
        count_(problem.species_count()),
        contact_force_(storage_.allocate(DriveFields(problem).contact_force)) {
    if (problem.has_spheres()) shell_weights_ = convolver_.tabulate(shell_weights(problem));
  }

  [[nodiscard]] Field<Real> contact_force() const { return contact_force_.field; }
  [[nodiscard]] Field<Real> loss(int species) const { return loss_.field.from(species * kTensorSize<D>); }

  void allocate_loss() { loss_ = storage_.allocate(StepFields(problem_).loss); }

  void update_contact_force() {
    const Field<Real> density = fluid_.density();
    for_pairs([&](int a, int b, const Contact<Real>& contact, Field<Real> shell) {
      convolver_.convolve(
          1, D, FeedPartners<Real, D>{contact, density[b], {}},
          WeighPush<Real, D>{shell.data, contact.distance},
          CollectPush<Real, D>{contact, density[a], contact_force_.field.from(a * D), b == 0});
    });
  }

  /// The density-only part of the friction.
  void update_loss() {
    const Field<Real> density = fluid_.density();
    constexpr int kSize = kTensorSize<D>;
    for_pairs([&](int a, int b, const Contact<Real>& contact, Field<Real> shell) {
      convolver_.over_nodes(0, 1, FeedPartners<Real, D>{contact, density[b], {}});
      convolver_.over_modes(1, kSize, WeighLoss<Real, D>{shell});
      convolver_.over_nodes(kSize, 0, CollectRates<Real, kSize>{contact, loss(a), b == 0});
    });
  }

  /// The friction on the velocities in `guess`; see CompleteFriction for what becomes of the fields.
  void update_friction(Field<Real> guess, Field<Real> friction, Field<Real> velocity, Real half_step) {
    const Field<Real> density = fluid_.density();
    const auto complete = [&](int a) { return completion(a, density, guess, friction, velocity, half_step); };
    for_pairs([&](int a, int b, const Contact<Real>& contact, Field<Real> shell) {
      convolver_.over_nodes(0, D, FeedPartners<Real, D>{contact, density[b], guess.from(b * D)});
      convolver_.over_modes(D, D, WeighGain<Real, D>{shell});
      const CollectRates<Real, D> collect{contact, friction.from(a * D), b == 0};
      if (count_ == 1) return convolver_.over_nodes(D, 0, CollectAndComplete<Real, D>{collect, complete(a)});
      convolver_.over_nodes(D, 0, collect);
    });
    for (int a = 0; count_ > 1 && a < count_; ++a) storage_.for_nodes(complete(a));
  }

  /// The fluid's V, mu and update_loss in the fewest launches, where can_join_passes. `feed` gives the
  /// transform the density.
  template <class Feed>
  void update_potential_and_loss(const Feed& feed, Real* mu) {
    constexpr int kWeighted = kPartnerSlot<D>;
    constexpr int kResults = 1 + kTensorSize<D>;
    const auto& spheres = static_cast<const HardSphereTerm::OnDevice<Device, Real, D>&>(*fluid_.hard_core());
    const Real* density = fluid_.density()[0];
    const Field<Real> potential = fluid_.potential();
    convolver_.over_nodes(0, 1, feed);
    convolver_.over_modes(1, kWeighted, spheres.weigh_densities());
    convolver_.over_nodes(
        kWeighted, kWeighted + 1,
        DifferentiateAndFeedPartners<Real, D>{spheres.differentiate(), {contact_of(0, 0), density, {}}});
    convolver_.over_modes(
        kWeighted + 1, kResults,
        WeighDerivativesAndLoss<Real, D>{spheres.weigh_derivatives(), {shell_weights_.field}});
    convolver_.over_nodes(
        kResults, 0,
        CollectPotentialAndLoss<Real, D>{AddFields<Real>::each(potential, fluid_.external(), 1),
                                         {mu, density, potential[0]},
                                         {contact_of(0, 0), loss(0), true}});
    storage_.fill_ghosts(potential, 1);
  }

  /// update_friction for one species, joined to the kernel that guesses the velocity.
  template <class Guess>
  void guess_and_update_friction(const Guess& guess_velocity, const SpeciesView<Real, D>& s) {
    const Contact<Real> contact = contact_of(0, 0);
    convolver_.convolve(
        D, D, ThenFeed<Guess, FeedPartners<Real, D>>{guess_velocity, {contact, s.density, s.predictor}},
        WeighGain<Real, D>{shell_weights_.field},
        CollectAndComplete<Real, D>{
            {contact, s.friction, true},
            completion(0, {s.density}, s.predictor, s.friction, s.velocity, s.half_step)});
  }

 private:
  [[nodiscard]] Contact<Real> contact_of(int a, int b) const {
    const double one = problem_.species[a].diameter;
    const double other = problem_.species[b].diameter;
    const PackingFields<Real> packing = fluid_.packing();
    return {packing.n2, packing.n3, Real(contact_length(one, other)), Real((one + other) / 2)};
  }

  [[nodiscard]] CompleteFriction<Real, D> completion(int a, Field<Real> density, Field<Real> guess,
                                                     Field<Real> friction, Field<Real> velocity,
                                                     Real half_step) const {
    return {density[a], loss(a), friction.from(a * D), velocity.from(a * D), guess.from(a * D), half_step};
  }

  template <class Visit>
  void for_pairs(Visit visit) {
    for (int a = 0; a < count_; ++a) {
      for (int b = 0; b < count_; ++b)
        visit(a, b, contact_of(a, b), shell_weights_.field.from(2 * pair_index(a, b)));
    }
  }

  const Storage<Device, Real>& storage_;
  FluidState<Device, Real, D>& fluid_;
  Convolver<Device, Real>& convolver_;
  const Problem& problem_;
  int count_;
  Owned<Real> contact_force_, shell_weights_, loss_;
};

}  // namespace enskog::lattice
