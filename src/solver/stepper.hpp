// The time step. Between steps the density, velocity and friction are those of the present populations.
#pragma once

#include "boundaries.hpp"
#include "collide.hpp"
#include "moments.hpp"
#include "nonlocal.hpp"
#include "phase_clock.hpp"
#include "similar_flow.hpp"

namespace enskog {

template <class Device, class Real, int D>
class Stepper {
 public:
  Stepper(const Storage<Device, Real>& storage, const Problem& problem, const Layout& layout,
          const Scene& scene)
      : plan(problem),
        nonlocal(storage, problem, layout, scene),
        storage_(storage),
        problem_(problem),
        boundaries_(storage, problem, scene),
        joins_passes_(can_join_passes(problem)),
        half_(problem.method.trapezoidal ? Real(0.5) : Real(0)),
        links_(storage.template allocate<LinkBits>(plan.species)),
        state_(storage.allocate(plan.species)),
        drive_shape_(storage.allocate(scene.drive_shape.empty() ? 0 : 1)) {
    if (drive_shape_.field) storage.upload(drive_shape_.field.data, scene.drive_shape, storage.all_planes());
    for (int a = 0; a < plan.species; ++a) {
      const OpenSpace& space = scene.survey.species[a];
      accelerations.push_back(problem.species[a].acceleration);
      storage.upload(links_.field[a], scene.species[a].links, storage.all_planes());
      if (scene.density.empty()) {
        storage.for_nodes(FillOpenNodes<Real>{links_.field[a], Real(space.mean_density()), density()[a]});
      } else {
        storage.upload(density()[a], scene.density[a], storage.all_planes());
      }
    }
  }

  StatePlan plan;
  Nonlocal<Device, Real, D> nonlocal;
  std::vector<Vector> accelerations;
  PhaseClock* clock = nullptr;

  [[nodiscard]] bool started() const { return started_; }
  [[nodiscard]] Field<LinkBits> links() const { return links_.field; }
  [[nodiscard]] Field<Real> density() const { return state_.field; }
  [[nodiscard]] Field<Real> mixture_velocity() const { return mixture_.field; }

  /// Empty before the start, when the state is the density alone.
  [[nodiscard]] Field<Real> block(StatePlan::Block part, int species = 0) const {
    return started_ && part.each > 0 ? state_.field.from(part.first + species * part.each) : Field<Real>{};
  }

  [[nodiscard]] SpeciesView<Real, D> view(int a) const {
    SpeciesView<Real, D> s{};
    s.links = links_.field[a];
    s.f = {block(plan.f, a), home_};
    s.g = {block(plan.g, a), home_};
    s.density = density()[a];
    s.change = block(plan.change, a).data;
    s.velocity = block(plan.velocity, a);
    s.kick = block(plan.kick, a);
    s.friction = block(plan.friction, a);
    s.memory = block(plan.memory, a);
    s.loss = nonlocal.loss(a);
    s.mu = mu_.field.from(a).data;
    s.potential = nonlocal.potential().from(a).data;
    s.external = nonlocal.external().from(a).data;
    s.contact_force = nonlocal.contact_force().from(a * D);
    s.mixture_velocity = mixture_.field;
    s.drive_shape = drive_shape_.field.data;
    for (int i = 0; i < D; ++i) s.acceleration[i] = Real(similarity_ * similarity_ * accelerations[a][i]);
    s.reference = Real(problem_.species[a].density);
    s.half = half_;
    return s;
  }

  /// The populations come only now, so that they never share memory with the equilibrium solve's history.
  void allocate_state() {
    home_ = evaluated_ = true;
    if (std::exchange(started_, true)) return;
    Owned<Real> whole = storage_.allocate(plan.components);
    storage_.copy(whole.field, density(), plan.species);
    state_ = std::move(whole);
    nonlocal.allocate_loss();
    mu_ = storage_.allocate(is_balanced(plan.family) ? plan.species : 0);
    mixture_ = storage_.allocate(plan.species > 1 ? D : 0);
    omega_ = storage_.allocate(plan.species > 1 && problem_.method.omega == 0 ? 1 : 0);
  }

  void start(const HostFields& velocity) {
    allocate_state();
    for (int c = 0; c < std::ssize(velocity); ++c) {
      storage_.upload(block(plan.velocity)[c], velocity[c], storage_.all_planes());
      storage_.for_nodes(ClearSolidNodes<Real>{links_.field[c / D], block(plan.velocity)[c]});
    }
    refresh();
    if (problem_.has_spheres() && !velocity.empty()) {
      storage_.copy(block(plan.memory), block(plan.velocity), plan.species * D);
      nonlocal.update_loss(density());
      update_friction(0);
    }
    for (int a = 0; a < plan.species; ++a)
      storage_.for_nodes(StartPopulations<Real, D>{view(a), plan.family});
    evaluate();
  }

  void step(std::int64_t count) {
    if constexpr (Device::kLaunchesAreCostly) {
      // Ranks wait for each other within a step, and so does the clock.
      if (!storage_.grid.ghosts && clock == nullptr) count = replay_pairs(count);
    }
    for (; count > 0; --count) step();
  }

  /// See Engine::make_similar.
  void make_similar(double similarity, const Survey& survey) {
    state_at_home();
    for (int a = 0; a < plan.species; ++a) {
      storage_.for_nodes(RescaleFlow<Real, D>{
          view(a), is_balanced(plan.family), Real(survey.species[a].mean_density()),
          Real(similarity / similarity_), given_rates(similarity_), given_rates(similarity)});
    }
    similarity_ = similarity;
    forget_recordings();
    refresh();
  }

  /// Call when the arguments of a step's kernels have changed.
  void forget_recordings() { recorded_pairs_ = {}; }

  /// Makes the stored fields current.
  void observe() {
    if (!started_) nonlocal.update_potential(density(), false);
    if (started_ && !evaluated_) evaluate();
  }

  /// The whole state in the one layout that does not depend on the step.
  Field<Real> state_at_home() {
    observe();
    for (int a = 0; !home_ && a < plan.species; ++a) {
      boundaries_.bring_home(block(plan.f, a), links_.field[a]);
      if (has_g(plan.family)) boundaries_.bring_home(block(plan.g, a), links_.field[a]);
    }
    home_ = true;
    return state_.field;
  }

  /// Recomputes what follows from the state, after that was changed from outside.
  void refresh() {
    if constexpr (Device::kLaunchesAreCostly) {
      // By the very transforms of a step, so that a resumed run has the same bits.
      if (joins_passes_) {
        nonlocal.update_potential_and_loss(FeedFields<Real>{density(), 1}, density(), mu_.field[0]);
        return fill_density_ghosts();
      }
    }
    update_density_terms();
    update_mixture();
  }

 private:
  void step() {
    for (int a = 0; a < plan.species; ++a) {
      with_family([&](auto family) { collide<decltype(family)::value>(a); });
    }
    home_ = !home_;
    storage_.readback.count_step();
    mark("collide and stream");
    // The plain kernel takes its own moments, so they are stored only when somebody looks.
    evaluated_ = false;
    if (plan.family != Family::kPlain) evaluate();
  }

  /// Two steps bring the populations back to their slots, so they can be recorded once and then replayed.
  /// Returns the steps that are left.
  std::int64_t replay_pairs(std::int64_t count) {
    constexpr std::int64_t kWorthRecording = 4;
    auto& pair = recorded_pairs_[home_ ? 0 : 1];
    if (count < (pair ? 2 : kWorthRecording)) return count;
    storage_.readback.count_steps_on_device();
    if (!pair) {
      pair = storage_.device.record([&] {
        step();
        step();
        storage_.readback.count_steps_on_device();
      });
    }
    for (; count >= 2; count -= 2) storage_.device.replay(pair);
    evaluated_ = plan.family != Family::kPlain;
    return count;
  }

  template <class Visit>
  void with_family(Visit visit) const {
    switch (plan.family) {
      case Family::kPlain: return visit(std::integral_constant<Family, Family::kPlain>());
      case Family::kSingle: return visit(std::integral_constant<Family, Family::kSingle>());
      case Family::kBalanced: return visit(std::integral_constant<Family, Family::kBalanced>());
      case Family::kDouble: return visit(std::integral_constant<Family, Family::kDouble>());
      case Family::kDoubleMoment: return visit(std::integral_constant<Family, Family::kDoubleMoment>());
    }
  }

  [[nodiscard]] Rates<Real> given_rates(double similarity) const {
    const Relaxation<Real> relaxation{Real(problem_.method.omega / similarity), problem_.method.two_rates};
    return relaxation.omega > 0 ? relaxation.rates(relaxation.omega, half_) : Rates<Real>{};
  }

  template <Family kFamily>
  void collide(int a) {
    const Method& method = problem_.method;
    const SpeciesView<Real, D> s = view(a);
    const Relaxation<Real> relaxation{Real(method.omega), method.two_rates, omega_.field.data, nonlocal.n3(),
                                      nonlocal.spheres.diameter[a]};
    storage_.for_nodes(CollideAndStream<Real, D, kFamily>{s, relaxation, given_rates(similarity_),
                                                          storage_.readback.faults()});
    boundaries_.complete(a, s, s.f.slots, is_balanced(kFamily), block(plan.exchange, a));
    if (has_g(kFamily)) boundaries_.complete(a, s, s.g.slots, is_balanced(kFamily), block(plan.exchange, a));
  }

  /// The same work as `evaluate`, in fewer launches.
  void evaluate_joined() {
    using Moments = TakeMoments<Real, D>;
    const auto s = view(0);
    nonlocal.update_potential_and_loss(
        ThenFeed<Moments, FeedFields<Real>>{{s, plan.family, storage_.readback.faults()}, {density(), 1}},
        density(), mu_.field[0]);
    fill_density_ghosts();
    nonlocal.guess_and_update_friction(
        GuessVelocity<Real, D, Family::kBalanced>{s, problem_.method.predicted_friction}, s);
  }

  void evaluate() {
    evaluated_ = true;
    if constexpr (Device::kLaunchesAreCostly) {
      // The clock tells the phases apart, so it needs them apart.
      if (joins_passes_ && clock == nullptr) return evaluate_joined();
    }
    for (int a = 0; a < plan.species; ++a) {
      storage_.for_nodes(TakeMoments<Real, D>{view(a), plan.family, storage_.readback.faults()});
      if (has_g(plan.family)) storage_.for_nodes(TakeCurrentOfG<Real, D>{view(a)});
    }
    mark("moments");
    update_density_terms();
    if (problem_.has_spheres()) nonlocal.update_loss(density());
    mark("loss tensor");
    for (int a = 0; a < plan.species; ++a) {
      with_family([&](auto family) {
        storage_.for_nodes(
            GuessVelocity<Real, D, decltype(family)::value>{view(a), problem_.method.predicted_friction});
      });
    }
    mark("velocity");
    if (problem_.has_spheres()) update_friction(half_);
    update_mixture();
    mark("friction");
  }

  void update_density_terms() {
    nonlocal.update_potential(density(), problem_.method.contact_closure);
    for (int a = 0; mu_.field && a < plan.species; ++a) {
      storage_.for_nodes(
          ChemicalPotential<Real>{mu_.field[a], density()[a], nonlocal.potential().from(a).data});
    }
    fill_density_ghosts();
    mark("functional");
  }

  void fill_density_ghosts() {
    if (mu_.field) storage_.fill_ghosts(density(), plan.species);
    storage_.fill_ghosts(mu_.field, plan.species);
    if (plan.family == Family::kDouble) storage_.fill_ghosts(block(plan.change), plan.species);
  }

  void update_friction(Real half) {
    nonlocal.update_friction(density(), block(plan.memory), block(plan.friction), block(plan.velocity), half);
  }

  void update_mixture() {
    if (plan.species == 1) return;
    storage_.for_nodes(MixVelocities<Real, D>{plan.species, density(), block(plan.velocity), mixture_.field});
    if (omega_.field) plan.species <= kFewSpecies ? update_omega<kFewSpecies>() : update_omega<kMaxSpecies>();
  }

  template <int Capacity>
  void update_omega() {
    storage_.for_nodes(MixtureOmega<Real, D, Capacity>{nonlocal.spheres, density(), nonlocal.potential(),
                                                       nonlocal.contact_force(), nonlocal.n3(),
                                                       omega_.field.data});
  }

  void mark(const char* phase) const {
    if (clock == nullptr) return;
    storage_.device.wait();
    clock->mark(phase);
  }

  const Storage<Device, Real>& storage_;
  const Problem& problem_;
  Boundaries<Device, Real, D> boundaries_;
  bool joins_passes_;
  Real half_;
  Owned<LinkBits> links_;
  Owned<Real> state_, drive_shape_, mu_, mixture_, omega_;
  std::array<std::shared_ptr<void>, 2> recorded_pairs_;  ///< From home, and from away.
  double similarity_ = 1;                                ///< The viscosity over the case's own.
  bool started_ = false;
  bool home_ = true;
  bool evaluated_ = true;
};

}  // namespace enskog
