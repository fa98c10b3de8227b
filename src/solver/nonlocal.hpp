// Everything that takes a convolution: the potential V = mu_ex + U, the contact force and the friction.
#pragma once

#include <optional>

#include "friction.hpp"
#include "functional.hpp"
#include "joined_passes.hpp"
#include "mean_field_samples.hpp"
#include "rest.hpp"
#include "scene.hpp"
#include "spectrum.hpp"
#include "state_plan.hpp"
#include "storage.hpp"

namespace enskog {

template <class Device, class Real, int D>
class Nonlocal {
 public:
  Nonlocal(const Storage<Device, Real>& storage, const Problem& problem, const Layout& layout,
           const Scene& scene)
      : convolver(storage, layout, transform_batches(problem, Device::kLaunchesAreCostly)),
        storage_(storage),
        problem_(problem),
        count_(problem.species_count()),
        fixed_charge_(scene.fixed_charge) {
    spheres.count = count_;
    for (int a = 0; a < count_; ++a) spheres.diameter[a] = Real(problem.species[a].diameter);
    if (problem.has_transforms()) {
      potential_ = storage.allocate(count_);
      if (problem.has_spheres()) prepare_spheres();
      prepare_mean_fields(layout);
    }
    for (int a = 0; a < count_; ++a) {
      if (!scene.species[a].potential.empty() || !fixed_charge_.empty())
        set_external(a, scene.species[a].potential);
    }
  }

  Convolver<Device, Real> convolver;
  Spheres<Real> spheres{};

  [[nodiscard]] Field<Real> external() const { return external_.field; }
  [[nodiscard]] Field<Real> potential() const {
    return potential_.field ? potential_.field : external_.field;
  }
  [[nodiscard]] Field<Real> contact_force() const { return contact_force_.field; }
  [[nodiscard]] Field<Real> loss(int species) const { return loss_.field.from(species * kTensorSize<D>); }
  [[nodiscard]] const Real* n3() const { return measures_.field.from(1).data; }

  /// U of one species becomes `values`, which may be empty, plus its energy in the fixed charges' field.
  void set_external(int species, const std::vector<double>& values) {
    if (!external_.field) external_ = storage_.allocate(count_);
    const Field<Real> own = external_.field.from(species);
    if (!values.empty()) storage_.upload(own.data, values, storage_.all_planes());
    if (!fixed_charge_.empty()) {
      const auto charge = storage_.allocate(1);
      storage_.upload(charge.field.data, fixed_charge_, storage_.all_planes());
      convolver.convolve(1, 1, FeedFields<Real>{charge.field, 1}, WeighField<Real>{coulomb_.field.data},
                         AddFields<Real>{own, own, 1, {Real(problem_.species[species].valence)}, true});
    }
    storage_.fill_ghosts(own, 1);
  }

  /// With `contact`, the hard spheres give the contact force in place of their part of V.
  void update_potential(Field<Real> density, bool contact) {
    if (!potential_.field) return;
    Field<Real> base = external_.field;
    if (problem_.has_spheres()) {
      const int measures = MeasureSlots<D>::count(count_);
      convolver.over_nodes(0, count_, FeedFields<Real>{density, count_});
      convolver.over_modes(count_, measures, WeighDensities<Real, D>{spheres, sphere_weights_.field});
      convolver.over_nodes(measures, measures, differentiate());
      if (contact) {
        update_contact_force(density);
        storage_.combine(potential_.field, base ? 1 : 0, base ? base : density, 0, density, count_);
      } else {
        convolver.over_modes(measures, count_, WeighSlopes<Real, D>{spheres, sphere_weights_.field});
        convolver.over_nodes(count_, 0, AddFields<Real>::each(potential_.field, base, count_));
      }
      base = potential_.field;
    }
    if (problem_.has_attraction() || problem_.has_charges()) {
      WeighMeanFields<Real> weigh{count_, {}, attraction_.field, coulomb_.field.data};
      for (int a = 0; a < count_; ++a) weigh.valence[a] = Real(problem_.species[a].valence);
      convolver.convolve(count_, count_, FeedFields<Real>{density, count_}, weigh,
                         AddFields<Real>::each(potential_.field, base, count_));
    }
    storage_.fill_ghosts(potential_.field, count_);
  }

  void allocate_loss() { loss_ = storage_.allocate(problem_.has_spheres() ? count_ * kTensorSize<D> : 0); }

  /// The density-only part of the friction, from the n2 and n3 of the last update_potential.
  void update_loss(Field<Real> density) {
    constexpr int kSize = kTensorSize<D>;
    for_pairs([&](int a, int b, const Contact<Real>& contact, Field<Real> shell) {
      convolver.over_nodes(0, 1, FeedPartners<Real, D>{contact, density[b], {}});
      convolver.over_modes(1, kSize, WeighLoss<Real, D>{shell});
      convolver.over_nodes(kSize, 0, CollectRates<Real, kSize>{contact, loss(a), b == 0});
    });
  }

  /// The friction on the velocities in `guess`; see CompleteFriction for what becomes of the fields.
  void update_friction(Field<Real> density, Field<Real> guess, Field<Real> friction, Field<Real> velocity,
                       Real half) {
    const auto complete = [&](int a) { return completion(a, density, guess, friction, velocity, half); };
    for_pairs([&](int a, int b, const Contact<Real>& contact, Field<Real> shell) {
      convolver.over_nodes(0, D, FeedPartners<Real, D>{contact, density[b], guess.from(b * D)});
      convolver.over_modes(D, D, WeighGain<Real, D>{shell});
      const CollectRates<Real, D> collect{contact, friction.from(a * D), b == 0};
      if (count_ == 1) return convolver.over_nodes(D, 0, CollectAndComplete<Real, D>{collect, complete(a)});
      convolver.over_nodes(D, 0, collect);
    });
    for (int a = 0; count_ > 1 && a < count_; ++a) storage_.for_nodes(complete(a));
  }

  /// update_potential, mu and update_loss in the fewest launches, where can_join_passes. `feed` gives the
  /// transform the density.
  template <class Feed>
  void update_potential_and_loss(const Feed& feed, Field<Real> density, Real* mu) {
    constexpr int kMeasures = kPartnerSlot<D>;
    constexpr int kResults = 1 + kTensorSize<D>;
    convolver.over_nodes(0, 1, feed);
    convolver.over_modes(1, kMeasures, WeighDensities<Real, D>{spheres, sphere_weights_.field});
    convolver.over_nodes(
        kMeasures, kMeasures + 1,
        DifferentiateAndFeedPartners<Real, D>{differentiate(), {contact_of(0, 0), density[0], {}}});
    convolver.over_modes(
        kMeasures + 1, kResults,
        WeighSlopesAndLoss<Real, D>{{spheres, sphere_weights_.field}, {shell_weights_.field}});
    convolver.over_nodes(
        kResults, 0,
        CollectPotentialAndLoss<Real, D>{AddFields<Real>::each(potential_.field, external_.field, 1),
                                         {mu, density[0], potential_.field[0]},
                                         {contact_of(0, 0), loss(0), true}});
    storage_.fill_ghosts(potential_.field, 1);
  }

  /// update_friction for one species, joined to the kernel that guesses the velocity.
  template <class Guess>
  void guess_and_update_friction(const Guess& guess_velocity, const SpeciesView<Real, D>& s) {
    const Contact<Real> contact = contact_of(0, 0);
    convolver.convolve(
        D, D, ThenFeed<Guess, FeedPartners<Real, D>>{guess_velocity, {contact, s.density, s.memory}},
        WeighGain<Real, D>{shell_weights_.field},
        CollectAndComplete<Real, D>{{contact, s.friction, true},
                                    completion(0, {s.density}, s.memory, s.friction, s.velocity, s.half)});
  }

  /// A table for `screen`, with the squared inverse Debye length of the ions.
  [[nodiscard]] Owned<Real> screening_table(double kappa_squared) const {
    return convolver.tabulate(std::vector{ScreenedWeight{problem_.bjerrum_length, kappa_squared}});
  }

  /// Takes from a change of ln n what the ions' own field would undo, which long waves overshoot by far.
  void screen(Field<Real> density, Field<Real> change, const Real* table) {
    FeedMovedCharge<Real> feed{count_, {}, density, change};
    AddFields<Real> add{change, change, count_, {}, true};
    for (int a = 0; a < count_; ++a) {
      feed.valence[a] = Real(problem_.species[a].valence);
      add.factor[a] = -feed.valence[a];
    }
    convolver.convolve(1, 1, feed, WeighField<Real>{table}, add);
  }

 private:
  void prepare_spheres() {
    using Kind = SphereWeight::Kind;
    std::vector<SphereWeight> own;
    std::vector<SphereWeight> shells;
    for (int a = 0; a < count_; ++a) {
      const double diameter = problem_.species[a].diameter;
      own.insert(own.end(), {{Kind::kSurface, diameter / 2}, {Kind::kBall, diameter / 2}});
      for (int b = 0; b <= a; ++b) {
        const double distance = (diameter + problem_.species[b].diameter) / 2;
        shells.insert(shells.end(), {{Kind::kShellIdentity, distance}, {Kind::kShellDyad, distance}});
      }
    }
    sphere_weights_ = convolver.tabulate(own);
    shell_weights_ = convolver.tabulate(shells);
    measures_ = storage_.allocate(2);
    contact_force_ = storage_.allocate(problem_.method.contact_closure ? count_ * D : 0);
  }

  void prepare_mean_fields(const Layout& layout) {
    std::vector<Sampled<AttractionWeight>> tails(problem_.attraction.pairs.size());
    for (std::size_t pair = 0; problem_.has_attraction() && pair < tails.size(); ++pair)
      tails[pair] = attraction_weight(problem_, layout, static_cast<int>(pair));
    if (problem_.has_attraction()) attraction_ = convolver.tabulate(tails);
    if (problem_.has_charges()) coulomb_ = convolver.tabulate(std::vector{coulomb_weight(problem_)});
  }

  [[nodiscard]] DifferentiateFreeEnergy<Real, D> differentiate() const {
    const double radius = problem_.largest_diameter() / 2;
    return {count_ > 1,         Real(1 / (4 * kPi * radius)), Real(1 / (4 * kPi * radius * radius)),
            measures_.field[0], measures_.field[1],           storage_.readback.faults()};
  }

  [[nodiscard]] Contact<Real> contact_of(int a, int b) const {
    const double one = problem_.species[a].diameter;
    const double other = problem_.species[b].diameter;
    return {measures_.field[0], n3(), Real(contact_length(one, other)), Real((one + other) / 2)};
  }

  [[nodiscard]] CompleteFriction<Real, D> completion(int a, Field<Real> density, Field<Real> guess,
                                                     Field<Real> friction, Field<Real> velocity,
                                                     Real half) const {
    return {density[a], loss(a), friction.from(a * D), velocity.from(a * D), guess.from(a * D), half};
  }

  template <class Visit>
  void for_pairs(Visit visit) {
    for (int a = 0; a < count_; ++a) {
      for (int b = 0; b < count_; ++b)
        visit(a, b, contact_of(a, b), shell_weights_.field.from(2 * pair_index(a, b)));
    }
  }

  void update_contact_force(Field<Real> density) {
    for_pairs([&](int a, int b, const Contact<Real>& contact, Field<Real> shell) {
      convolver.over_nodes(0, 1, FeedPartners<Real, D>{contact, density[b], {}});
      convolver.over_modes(1, D, WeighPush<Real, D>{shell.data, contact.distance});
      convolver.over_nodes(
          D, 0, CollectPush<Real, D>{contact, density[a], contact_force_.field.from(a * D), b == 0});
    });
  }

  const Storage<Device, Real>& storage_;
  const Problem& problem_;
  int count_;
  std::vector<double> fixed_charge_;
  Owned<Real> sphere_weights_, shell_weights_, attraction_, coulomb_;
  Owned<Real> external_, potential_, contact_force_, loss_;
  Owned<Real> measures_;  ///< n2 and n3.
};

}  // namespace enskog
