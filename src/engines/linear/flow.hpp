// The linear equation of one fluid in one basis, and the vectors of its solution.
//
// The equation has kT = 1. Its right-hand side is scaled to a drive of about 1, so that no weak drive
// underflows.
#pragma once

#include "engines/linear/gathered_drop.hpp"
#include "engines/linear/preconditioner.hpp"
#include "fields/minres.hpp"
#include "fields/phase_clock.hpp"

namespace enskog::linear {

/// The forces on the fluid in lattice units, and the fields that shape them. Each field may be empty.
template <class Real>
struct Drive {
  std::vector<Vector> accelerations;
  Field<Real> shape, wall_velocity;
};

template <class Device, class Real>
class Flow {
 public:
  template <int D>
  Flow(FluidState<Device, Real, D>& fluid, const Problem& problem, const Layout& layout, const Survey& survey,
       const Basis& basis, const Real* area_share)
      : storage_(fluid.storage()),
        problem_(problem),
        basis_(basis),
        plan_(problem, basis),
        density_(fluid.density()),
        operator_(fluid, problem, layout, basis_, area_share),
        fields_(storage_.allocate(plan_.components())),
        preconditioner_(storage_, fluid.convolver(), operator_, problem, basis_, survey,
                        part(plan_.inverse_diagonal), part(plan_.distance).data) {
    std::vector<int> kept;
    for (int a = 0; a < problem.species_count(); ++a) {
      for (const int moment : basis.kept) kept.push_back(a * basis.size() + moment);
    }
    kept_ = storage_.copy_of(kept);
    gathered_.resize(problem.species.size());
    for (int a = 0; a < problem.species_count() && problem.reservoir && problem.drive.modulated_axis < 0;
         ++a) {
      const std::vector<double> density = storage_.download(density_[a], storage_.all_planes());
      for (int axis = 0; axis < 3; ++axis)
        gathered_[a][axis] = GatheredDrop::find(problem, layout, density, axis);
    }
  }

  [[nodiscard]] const Basis& basis() const { return basis_; }
  [[nodiscard]] const std::vector<double>& felt_densities() const { return operator_.felt_densities(); }
  [[nodiscard]] const Minres& minres() const { return minres_; }

  /// What the drive puts into the flow, in lattice units.
  [[nodiscard]] double power() const { return minres_.work() * unit_ * unit_ * kT * kThermalSpeed; }

  /// Starts from rest.
  void begin(const Drive<Real>& drive) {
    prepare(drive, Minres());
    for (int a = 0; a < problem_.species_count(); ++a) {
      for (int axis = 0; axis < 3; ++axis) {
        if (basis_.velocity(axis) >= 0) storage_.for_nodes(drive_source(a, axis, drive));
      }
      if (drive.wall_velocity) add_sliding(a, drive.wall_velocity);
    }
    minres_ = Minres(preconditioner_.apply(residuals_[1], 0, residuals_[0], part(plan_.preconditioned)));
  }

  /// Clears the vectors, for the caller to fill `arrays`.
  void prepare(const Drive<Real>& drive, const Minres& minres) {
    minres_ = minres;
    accelerations_ = drive.accelerations;
    unit_ = problem_.fastest_wall() / kThermalSpeed;
    for (int a = 0; a < problem_.species_count(); ++a)
      unit_ = std::max(unit_, problem_.species[a].mass * norm(drive.accelerations[a]) / kT);
    if (unit_ == 0) unit_ = 1;
    storage_.clear(fields_.field, plan_.inverse_diagonal.first);
    residuals_ = {part(plan_.residuals), part(plan_.residuals).from(plan_.preconditioned.components)};
    directions_ = {part(plan_.directions), part(plan_.directions).from(plan_.solution.components)};
  }

  void iterate(PhaseClock* clock = nullptr) {
    const Field<Real> preconditioned = part(plan_.preconditioned);
    const int kept = plan_.solution.components;
    const double scale = minres_.scale();
    operator_.apply(preconditioned, scale, minres_.carry(), residuals_[0]);
    const auto sums = storage_.reduce(SumFields<Real, kNodeSums>{operator_.sums()}).get();
    if (clock != nullptr) clock->mark("operator");

    const double alpha = scale * sums[0];
    const auto factors = minres_.direction(alpha, {sums[1], sums[2], sums[3]});
    storage_.for_nodes(NextDirection<Real>{directions_[0],
                                           directions_[1],
                                           preconditioned,
                                           kept_.field.data,
                                           kept,
                                           {Real(factors[0]), Real(factors[1]), Real(factors[2])}});
    const Minres::Step step =
        minres_.advance(preconditioner_.apply(residuals_[0], -alpha * scale, residuals_[1], preconditioned));
    storage_.combine(directions_[0], step.norm, directions_[0], 0, directions_[0], kept);
    storage_.combine(part(plan_.solution), 1, part(plan_.solution), step.length, directions_[0], kept);
    std::swap(residuals_[0], residuals_[1]);
    std::swap(directions_[0], directions_[1]);
    if (clock != nullptr) clock->mark("preconditioner");
  }

  /// The solution's arrays and, if `whole`, all that the iteration needs to go on.
  [[nodiscard]] std::vector<Real*> arrays(bool whole) const {
    std::vector<Real*> all;
    const auto add = [&](Field<Real> field, FieldPlan::Block like) {
      for (int c = 0; c < like.components; ++c) all.push_back(field[c]);
    };
    add(part(plan_.solution), plan_.solution);
    if (!whole) return all;
    for (const Field<Real> direction : directions_) add(direction, plan_.solution);
    for (const Field<Real> vector : {residuals_[0], residuals_[1], part(plan_.preconditioned)})
      add(vector, plan_.preconditioned);
    return all;
  }

  /// The rows of momentum, which the recurrence has summed, and what those leave out.
  [[nodiscard]] Vector wall_force(const Drive<Real>& drive) const {
    Vector force{};
    for (int axis = 0; axis < 3; ++axis) {
      force[axis] = minres_.followed(axis);
      for (int a = 0; a < problem_.species_count(); ++a) {
        if (basis_.velocity(axis) >= 0)
          force[axis] +=
              std::sqrt(problem_.species[a].mass) *
              storage_.reduce(SumBlockedDrive<Real>{drive_source(a, axis, drive), drive.shape.data}).get()[0];
      }
      force[axis] *= unit_ * kT;
    }
    return force;
  }

  /// One component of a species' velocity at the nodes, less `frame`.
  void store_velocity(int a, int axis, double frame, Real* result) const {
    if (basis_.velocity(axis) >= 0)
      storage_.for_nodes(CenterFlux<Real>{result, nullptr, flux(a, axis), density_[a],
                                          place_of_velocity(axis), Real(frame)});
  }

  /// Adds what leaves each cell through its faces.
  void add_outflow(int a, Real* result) const {
    for (int axis = 0; axis < 3; ++axis) {
      if (basis_.velocity(axis) >= 0)
        storage_.for_nodes(
            CenterFlux<Real>{nullptr, result, flux(a, axis), density_[a], place_of_velocity(axis), 0});
    }
  }

  /// Adds the change of a species' chemical potential. The equation leaves a constant open, so its mean over
  /// the particles is made zero.
  void add_potential_change(int a, Real* result) const {
    if (basis_.index_of({}) < 0) return;
    const Real* change = operator_.sums()[1];
    storage_.copy(operator_.sums().from(1), {solution(a, basis_.index_of({})), 0}, 1);
    for (int axis = 0; axis < 3; ++axis) {
      const auto& drop = gathered_[a][axis];
      if (!drop || accelerations_[a][axis] == 0) continue;
      storage_.upload(operator_.sums()[0], drop->potential(), storage_.all_planes());
      const double force = problem_.species[a].mass * accelerations_[a][axis] / (kT * unit_);
      storage_.combine(operator_.sums().from(1), 1, operator_.sums().from(1), force, operator_.sums(), 1);
    }
    storage_.for_nodes(Multiply<Real>{operator_.sums()[0], 1, change, density_[a]});
    const double mean = storage_.reduce(SumFields<Real, 1>{operator_.sums()}).get()[0] / operator_.number(a);
    storage_.for_nodes(AddOnOpenNodes<Real>{result, density_[a], Real(unit_), change, Real(-unit_ * mean)});
  }

 private:
  [[nodiscard]] Field<Real> part(FieldPlan::Block block) const { return fields_.field.from(block.first); }
  [[nodiscard]] int place_of_velocity(int axis) const { return basis_.varying & 1 << axis; }
  [[nodiscard]] Real* source(int a, int moment) const { return residuals_[1][a * basis_.size() + moment]; }

  [[nodiscard]] Real* solution(int a, int moment) const {
    return part(plan_.solution)[a * static_cast<int>(basis_.kept.size()) + position_in(basis_.kept, moment)];
  }

  /// n u on the faces, in a scratch field.
  [[nodiscard]] const Real* flux(int a, int axis) const {
    const double speed = unit_ * kThermalSpeed / std::sqrt(problem_.species[a].mass);
    storage_.for_nodes(Multiply<Real>{operator_.sums()[0], Real(speed), solution(a, basis_.velocity(axis)),
                                      operator_.rows(a).places.density[place_of_velocity(axis)]});
    storage_.fill_ghosts(operator_.sums(), 1);
    return operator_.sums()[0];
  }

  /// It may use a scratch field.
  [[nodiscard]] DriveSource<Real> drive_source(int a, int axis, const Drive<Real>& drive) const {
    Field<Real> shape = drive.shape;
    if (const auto& drop = gathered_[a][axis]; drop && drive.accelerations[a][axis] != 0) {
      shape = operator_.sums();
      storage_.upload(shape.data, drop->shape(), storage_.all_planes());
      storage_.fill_ghosts(shape, 1);
    }
    const double force = std::sqrt(problem_.species[a].mass) * drive.accelerations[a][axis] / (kT * unit_);
    return {source(a, basis_.velocity(axis)), operator_.rows(a).places, place_of_velocity(axis), Real(force),
            shape.data};
  }

  void add_sliding(int a, Field<Real> wall_velocity) {
    const PlaceFields<Real>& places = operator_.rows(a).places;
    const Field<Real> closed = operator_.sums();
    for (int along = 0; along < problem_.dimensions; ++along) {
      storage_.for_nodes(Multiply<Real>{closed[0], 1, wall_velocity[along], places.open[0]});
      storage_.combine(closed, 1, wall_velocity.from(along), -1, closed, 1);
      storage_.fill_ghosts(closed, 1);
      for (int across = 0; across < 3; ++across) {
        const Powers powers = with_power(with_power({}, along, 1), across, 1);
        const int stress = basis_.index_of(powers);
        if (across == along || stress < 0 || !problem_.axes[across].varies()) continue;
        storage_.for_nodes(SlidingSource<Real>{source(a, stress), places, basis_.place_of(stress), across,
                                               is_blocked(problem_.walls, powers), closed[0],
                                               Real(1 / (kThermalSpeed * unit_))});
      }
    }
  }

  const Storage<Device, Real>& storage_;
  const Problem& problem_;
  Basis basis_;
  SolverFields plan_;
  Field<Real> density_;
  Operator<Device, Real> operator_;
  Owned<Real> fields_;
  Preconditioner<Device, Real> preconditioner_;
  Owned<int> kept_;
  std::vector<std::array<std::optional<GatheredDrop>, 3>> gathered_;  ///< By species and axis.
  std::vector<Vector> accelerations_;                                 ///< Of the present solution.
  std::array<Field<Real>, 2> residuals_, directions_;                 ///< The older, and the newer.
  Minres minres_;
  double unit_ = 1;  ///< Of the drive.
};

}  // namespace enskog::linear
