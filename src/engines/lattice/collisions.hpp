// Enskog's collisions between spheres at a distance: the friction, and the contact closure's force.
#pragma once

#include "engines/lattice/plan.hpp"
#include "equilibrium/fluid_state.hpp"
#include "kernels/collisions/contact_force.hpp"
#include "kernels/lattice/joined_passes.hpp"

namespace enskog::lattice {

/// All of it reads the fluid's packing, which must be that of the present density.
template <class Real, int D>
class Collisions {
 public:
  Collisions(FluidState<Real>& fluid, const Problem& problem)
      : storage_(fluid.storage()),
        fluid_(fluid),
        convolver_(fluid.convolver()),
        problem_(problem),
        count_(problem.species_count()),
        contact_force_(storage_.allocate(DriveFields(problem).contact_force)) {
    if (problem.has_spheres()) shell_weights_ = convolver_.tabulate(shell_weights(problem));
  }

  [[nodiscard]] Field<Real> contact_force() const { return contact_force_.field; }
  [[nodiscard]] Field<Real> loss(int species) const { return loss_.field.from(species * kTensor); }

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

  /// The density-only part of the friction. A mixture stores it. One species leaves it in the transform, so
  /// the friction must come next.
  void update_loss() {
    const Field<Real> density = fluid_.density();
    for_pairs([&](int a, int b, const Contact<Real>& contact, Field<Real> shell) {
      convolver_.over_nodes(0, 1, FeedPartners<Real, D>{contact, density[b], {}});
      convolver_.over_modes(1, kTensor, WeighLoss<Real, D>{shell});
      if (count_ > 1)
        convolver_.over_nodes(kTensor, 0, CollectRates<Real, kTensor>{contact, loss(a), b == 0});
    });
  }

  /// `all` are the first species' fields, after which the others' follow. The predictor holds the guessed
  /// velocities, unless those of a single species are still to be `predicted`.
  void update_friction(const FrictionFields<Real, D>& all, bool predicted) {
    if (count_ == 1) {
      convolver_.over_nodes(kTensor, D, BeginFriction<Real, D>{contact_of(0, 0), all, predicted});
      return end_friction(all);
    }
    const Field<Real> density = fluid_.density();
    for_pairs([&](int a, int b, const Contact<Real>& contact, Field<Real> shell) {
      convolver_.convolve(D, D, FeedPartners<Real, D>{contact, density[b], all.predictor.from(b * D)},
                          WeighGain<Real, D>{shell},
                          CollectRates<Real, D>{contact, all.friction.from(a * D), b == 0});
    });
    for (int a = 0; a < count_; ++a) {
      const FrictionFields<Real, D> own{density[a], all.friction.from(a * D), all.velocity.from(a * D),
                                        all.predictor.from(a * D), all.half_step};
      storage_.for_nodes(CompleteFriction<Real, D>{own, loss(a)});
    }
  }

  /// The fluid's V, mu and update_loss in the fewest passes, where can_join_passes. `feed` gives the
  /// transform the density. Without `with_loss`, the CPU saves the loss tensor's transforms.
  template <class Feed>
  void update_potential_and_loss(const Feed& feed, Real* mu, bool with_loss) {
    constexpr int kWeighted = kPartnerSlot<D>;
    const auto spheres = std::any_cast<SpherePasses<Real, D>>(fluid_.hard_core()->passes());
    const Real* density = fluid_.density()[0];
    const Field<Real> potential = fluid_.potential();
    const auto collect = AddFields<Real>::each(potential, fluid_.external(), 1);
    const ChemicalPotential<Real> add_ideal{mu, density, potential[0]};
    const FeedPartners<Real, D> partners{contact_of(0, 0), density, {}};
    const WeighLoss<Real, D> weigh_loss{shell_weights_.field};
    convolver_.over_nodes(0, 1, feed);
    convolver_.over_modes(1, kWeighted, spheres.weigh_densities);
    if (storage_.device.launches_are_costly) {
      convolver_.over_nodes(kWeighted, kWeighted + 1,
                            DifferentiateAndFeedPartners<Real, D>{spheres.differentiate, partners});
      convolver_.over_modes(kWeighted + 1, kTensor + 1,
                            WeighDerivativesAndLoss<Real, D>{spheres.weigh_derivatives, weigh_loss});
      convolver_.over_nodes(kTensor + 1, 0, CollectPotentialBesideLoss<Real, D>{collect, add_ideal});
    } else {
      convolver_.over_nodes(kWeighted, kWeighted, spheres.differentiate);
      convolver_.over_modes(kWeighted, 1, spheres.weigh_derivatives);
      convolver_.over_nodes(1, with_loss ? 1 : 0,
                            CollectPotentialAndFeedPartners<Real, D>{collect, add_ideal, partners});
      if (with_loss) convolver_.over_modes(1, kTensor, weigh_loss);
    }
    storage_.fill_ghosts(potential, 1);
  }

  /// update_friction after update_potential_and_loss, joined to the kernel that takes the velocity.
  template <class Guess>
  void guess_and_update_friction(const Guess& guess, const FrictionFields<Real, D>& fields) {
    // A GPU has the loss tensor in real space already.
    convolver_.over_nodes(
        storage_.device.launches_are_costly ? 0 : kTensor, D,
        ThenFeed<Guess, BeginFriction<Real, D>>{guess, {contact_of(0, 0), fields, guess.predicted}});
    end_friction(fields);
  }

 private:
  static constexpr int kTensor = kTensorSize<D>;

  [[nodiscard]] Contact<Real> contact_of(int a, int b) const {
    const double one = problem_.species[a].diameter;
    const double other = problem_.species[b].diameter;
    const PackingFields<Real> packing = fluid_.packing();
    return {packing.n2, packing.n3, Real(contact_length(one, other)), Real((one + other) / 2)};
  }

  void end_friction(const FrictionFields<Real, D>& fields) {
    convolver_.over_modes(D, D, WeighGain<Real, D>{shell_weights_.field});
    convolver_.over_nodes(D, 0, EndFriction<Real, D>{contact_of(0, 0), fields});
  }

  template <class Visit>
  void for_pairs(Visit visit) {
    for (int a = 0; a < count_; ++a) {
      for (int b = 0; b < count_; ++b)
        visit(a, b, contact_of(a, b), shell_weights_.field.from(2 * pair_index(a, b)));
    }
  }

  const Storage<Real>& storage_;
  FluidState<Real>& fluid_;
  Convolver<Real>& convolver_;
  const Problem& problem_;
  int count_;
  Owned<Real> contact_force_, shell_weights_, loss_;
};

}  // namespace enskog::lattice
