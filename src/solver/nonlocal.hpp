// Everything that takes a convolution: the potential V = mu_ex + U, the contact force and the friction.
#pragma once

#include <optional>

#include "friction.hpp"
#include "functional.hpp"
#include "mean_field_weights.hpp"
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
      : storage_(storage),
        problem_(problem),
        count_(problem.species_count()),
        fixed_charge_(scene.fixed_charge) {
    spheres.count = count_;
    for (int a = 0; a < count_; ++a) spheres.diameter[a] = Real(problem.species[a].diameter);
    if (problem.has_transforms()) {
      const Node& axis = layout.axis_of;
      const PaddedGrid padded{storage.grid,
                              {layout.padded[axis[0]], layout.padded[axis[1]], layout.padded[axis[2]]},
                              layout.stored.size[axis[2]],
                              storage.ranks};
      fourier_.emplace(storage.device, padded, StatePlan(problem).work_fields);
      potential_ = storage.allocate(count_);
      if (problem.has_spheres()) prepare_spheres();
      prepare_mean_fields();
    }
    for (int a = 0; a < count_; ++a) {
      if (!scene.species[a].potential.empty() || !fixed_charge_.empty())
        set_external(a, scene.species[a].potential);
    }
  }

  Spheres<Real> spheres{};

  [[nodiscard]] Field<Real> external() const { return external_.field; }
  [[nodiscard]] Field<Real> potential() const { return fourier_ ? potential_.field : external_.field; }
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
      convolve(1, FeedFields<Real>{charge.field, 1}, WeighField<Real>{coulomb_.field.data},
               AddFields<Real>{own, own, 1, {Real(problem_.species[species].valence)}, true});
    }
    storage_.fill_ghosts(own, 1);
  }

  /// With `contact`, the hard spheres give the contact force in place of their part of V.
  void update_potential(Field<Real> density, bool contact, const FaultLog& faults) {
    if (!fourier_) return;
    Field<Real> base = external_.field;
    if (problem_.has_spheres()) {
      const int measures = MeasureSlots<D>::count(count_);
      const double radius = problem_.largest_diameter() / 2;
      fourier_->over_nodes(0, count_, FeedFields<Real>{density, count_});
      fourier_->over_modes(count_, measures, WeighDensities<Real, D>{spheres, sphere_weights_.field});
      fourier_->over_nodes(measures, measures,
                           DifferentiateFreeEnergy<Real, D>{count_ > 1, Real(1 / (4 * kPi * radius)),
                                                            Real(1 / (4 * kPi * radius * radius)),
                                                            measures_.field[0], measures_.field[1], faults});
      if (contact) {
        update_contact_force(density);
        storage_.combine(potential_.field, base ? 1 : 0, base ? base : density, 0, density, count_);
      } else {
        fourier_->over_modes(measures, count_, WeighSlopes<Real, D>{spheres, sphere_weights_.field});
        fourier_->over_nodes(count_, 0, AddFields<Real>::each(potential_.field, base, count_));
      }
      base = potential_.field;
    }
    if (problem_.has_attraction() || problem_.has_charges()) {
      WeighMeanFields<Real> weigh{count_, {}, attraction_.field, coulomb_.field.data};
      for (int a = 0; a < count_; ++a) weigh.valence[a] = Real(problem_.species[a].valence);
      convolve(count_, FeedFields<Real>{density, count_}, weigh,
               AddFields<Real>::each(potential_.field, base, count_));
    }
    storage_.fill_ghosts(potential_.field, count_);
  }

  /// The density-only part of the friction, from the n2 and n3 of the last update_potential.
  void update_loss(Field<Real> density) {
    constexpr int kSize = kTensorSize<D>;
    if (!loss_.field) loss_ = storage_.allocate(count_ * kSize);
    for_pairs([&](int a, int b, const Contact<Real>& contact, Field<Real> shell) {
      fourier_->over_nodes(0, 1, FeedPartners<Real, D>{contact, density[b], {}});
      fourier_->over_modes(1, kSize, WeighLoss<Real, D>{shell});
      fourier_->over_nodes(kSize, 0, CollectRates<Real, kSize>{contact, loss(a), b == 0});
    });
  }

  /// The friction on the velocities in `guess`; see CompleteFriction for what becomes of the fields.
  void update_friction(Field<Real> density, Field<Real> guess, Field<Real> friction, Field<Real> velocity,
                       Real half) {
    const auto complete = [&](int a) {
      return CompleteFriction<Real, D>{density[a],           loss(a),           friction.from(a * D),
                                       velocity.from(a * D), guess.from(a * D), half};
    };
    for_pairs([&](int a, int b, const Contact<Real>& contact, Field<Real> shell) {
      fourier_->over_nodes(0, D, FeedPartners<Real, D>{contact, density[b], guess.from(b * D)});
      fourier_->over_modes(D, D, WeighGain<Real, D>{shell});
      const CollectRates<Real, D> collect{contact, friction.from(a * D), b == 0};
      if (count_ == 1) return fourier_->over_nodes(D, 0, CollectAndComplete<Real, D>{collect, complete(a)});
      fourier_->over_nodes(D, 0, collect);
    });
    for (int a = 0; count_ > 1 && a < count_; ++a) storage_.for_nodes(complete(a));
  }

  /// A table for `screen`, with the squared inverse Debye length of the ions.
  [[nodiscard]] Owned<Real> screening_table(double kappa_squared) const {
    return tabulate({[&](const WaveVector& k) {
      return 4 * kPi * problem_.bjerrum_length / (lattice_laplacian(k) + kappa_squared);
    }});
  }

  /// Takes from a change of ln n what the ions' own field would undo, which long waves overshoot by far.
  void screen(Field<Real> density, Field<Real> change, const Real* table) {
    FeedMovedCharge<Real> feed{count_, {}, density, change};
    AddFields<Real> add{change, change, count_, {}, true};
    for (int a = 0; a < count_; ++a) {
      feed.valence[a] = Real(problem_.species[a].valence);
      add.factor[a] = -feed.valence[a];
    }
    convolve(1, feed, WeighField<Real>{table}, add);
  }

  [[nodiscard]] Owned<Real> tabulate(const std::vector<WeightFunction>& weights) const {
    auto tables = storage_.allocate_lists(static_cast<int>(weights.size()), fourier_->table_size());
    int index = 0;
    for (const WeightFunction& weight : weights)
      storage_.upload_list(tables.field[index++], fourier_->tabulate(weight));
    return tables;
  }

  /// A convolution that takes and gives `fields` fields.
  template <class Feed, class Weigh, class Collect>
  void convolve(int fields, const Feed& feed, const Weigh& weigh, const Collect& collect) {
    fourier_->over_nodes(0, fields, feed);
    fourier_->over_modes(fields, fields, weigh);
    fourier_->over_nodes(fields, 0, collect);
  }

 private:
  void prepare_spheres() {
    const auto radial = [](double (*weight)(double, double), double radius) {
      return [=](const WaveVector& k) { return weight(norm(k), radius) * voxel_filter(k); };
    };
    std::vector<WeightFunction> own;
    std::vector<WeightFunction> shells;
    for (int a = 0; a < count_; ++a) {
      const double diameter = problem_.species[a].diameter;
      own.insert(own.end(), {radial(surface_weight, diameter / 2), radial(ball_weight, diameter / 2)});
      for (int b = 0; b <= a; ++b) {
        const double distance = (diameter + problem_.species[b].diameter) / 2;
        shells.insert(shells.end(), {radial(shell_identity, distance), radial(shell_dyad, distance)});
      }
    }
    sphere_weights_ = tabulate(own);
    shell_weights_ = tabulate(shells);
    measures_ = storage_.allocate(2);
    contact_force_ = storage_.allocate(problem_.method.contact_closure ? count_ * D : 0);
  }

  void prepare_mean_fields() {
    std::vector<WeightFunction> tails(problem_.attraction.pairs.size());
    for (std::size_t pair = 0; pair < tails.size(); ++pair)
      tails[pair] = attraction_weight(problem_, static_cast<int>(pair));
    if (problem_.has_attraction()) attraction_ = tabulate(tails);
    if (problem_.has_charges()) coulomb_ = tabulate({coulomb_weight(problem_)});
  }

  template <class Visit>
  void for_pairs(Visit visit) {
    for (int a = 0; a < count_; ++a) {
      for (int b = 0; b < count_; ++b) {
        const double one = problem_.species[a].diameter;
        const double other = problem_.species[b].diameter;
        visit(a, b,
              Contact<Real>{measures_.field[0], n3(), Real(contact_length(one, other)),
                            Real((one + other) / 2)},
              shell_weights_.field.from(2 * pair_index(a, b)));
      }
    }
  }

  void update_contact_force(Field<Real> density) {
    for_pairs([&](int a, int b, const Contact<Real>& contact, Field<Real> shell) {
      fourier_->over_nodes(0, 1, FeedPartners<Real, D>{contact, density[b], {}});
      fourier_->over_modes(1, D, WeighPush<Real, D>{shell.data, contact.distance});
      fourier_->over_nodes(
          D, 0, CollectPush<Real, D>{contact, density[a], contact_force_.field.from(a * D), b == 0});
    });
  }

  const Storage<Device, Real>& storage_;
  const Problem& problem_;
  int count_;
  std::vector<double> fixed_charge_;
  std::optional<typename Device::template Fourier<Real>> fourier_;
  Owned<Real> sphere_weights_, shell_weights_, attraction_, coulomb_;
  Owned<Real> external_, potential_, contact_force_, loss_;
  Owned<Real> measures_;  ///< n2 and n3.
};

}  // namespace enskog
