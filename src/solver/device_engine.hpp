// The Engine for any device. A device's source files include this and instantiate make_engine.
#pragma once

#include "equilibrium.hpp"
#include "observables.hpp"
#include "search_vectors.hpp"

namespace enskog {

template <class Device, class Real, int D>
class DeviceEngine final : public Engine {
 public:
  explicit DeviceEngine(const EngineSetup& setup)
      : problem_(setup.problem),
        layout_(setup.layout),
        survey_(setup.scene.survey),
        storage_(setup.layout, setup.device_argument),
        stepper_(storage_, setup.problem, setup.layout, setup.scene) {}

  EquilibriumReport equilibrate(const EquilibriumWatcher& watcher) override {
    return Equilibrium<Device, Real, D>(storage_, stepper_.nonlocal, problem_, survey_, stepper_.links(),
                                        stepper_.density())
        .solve(watcher);
  }

  void start(const HostFields& velocity) override { stepper_.start(velocity); }

  void step(std::int64_t count) override { stepper_.step(count); }

  std::optional<Fault> take_fault() override {
    const Grid& grid = storage_.grid;
    const FaultLog::Key key = storage_.readback.take_fault();
    std::vector<Index> mine;
    if (key != FaultLog::kNone) {
      const auto index = static_cast<Index>(key & ((FaultLog::Key{1} << FaultLog::kNodeBits) - 1));
      Node node = layout_.owned.first;
      node[grid.axis_of[0]] += static_cast<int>(index % grid.pitch);
      node[grid.axis_of[1]] += static_cast<int>(index / grid.pitch % grid.rows);
      node[grid.axis_of[2]] += static_cast<int>(index / grid.plane_size());
      mine = {static_cast<Index>(key >> FaultLog::kNodeBits), node[0], node[1], node[2]};
    }
    const std::vector<Index> all = storage_.ranks.gather(mine);
    if (all.empty()) return std::nullopt;
    const Index* first = all.data();
    for (std::size_t i = 0; i < all.size(); i += 4) first = all[i] < first[0] ? &all[i] : first;
    return Fault{
        first[0] / 2, {int(first[1]), int(first[2]), int(first[3])}, first[0] % 2 == FaultLog::kOverpacked};
  }

  std::vector<std::pair<std::string, double>> time_phases(std::int64_t count) override {
    storage_.device.wait();
    PhaseClock clock;
    stepper_.clock = &clock;
    step(count);
    stepper_.clock = nullptr;
    return clock.phases;
  }

  std::vector<SpeciesFlow> flow() override { return flows_from(sum_flows()); }

  Vector wall_force() override {
    Vector force{};
    for (int a = 0; stepper_.started() && a < plan().species; ++a) {
      const auto totals = storage_
                              .reduce(SumWallForce<Real, D>{stepper_.view(a), plan().family,
                                                            stepper_.block(plan().exchange, a)})
                              .get();
      for (int i = 0; i < D; ++i) force[i] += totals[i];
    }
    return force;
  }

  FieldReader reader(Quantity quantity, int species) override {
    stepper_.observe();
    const auto s = stepper_.view(species);
    const auto read = [this](auto field, const std::shared_ptr<void>& keep = {}) -> FieldReader {
      return [this, field, keep](int component, Share planes) {
        return storage_.download(field.from(component).data, planes);
      };
    };
    switch (quantity) {
      case Quantity::kDensity: return read(Field<Real>{s.density});
      case Quantity::kVelocity: return read(s.velocity);
      case Quantity::kMixtureVelocity: return read(s.mixture_velocity ? s.mixture_velocity : s.velocity);
      case Quantity::kPacking: return read(Field<const Real>{stepper_.nonlocal.n3()});
      case Quantity::kOpen: return read(Field<const LinkBits>{s.links});
      case Quantity::kExternalPotential: return read(Field<const Real>{s.external});
      default: break;
    }
    const auto result = storage_.allocate(1);
    derive(quantity, species, result.field.data);
    return read(result.field, result.memory);
  }

  void set_acceleration(int species, const Vector& acceleration) override {
    stepper_.accelerations[species] = acceleration;
    stepper_.forget_recordings();
  }

  void set_potential(int species, const std::vector<double>& potential) override {
    stepper_.observe();
    if (plan().family == Family::kPlain) stepper_.plan.family = Family::kSingle;
    stepper_.nonlocal.set_external(species, potential);
    stepper_.forget_recordings();
    if (stepper_.started()) stepper_.refresh();
  }

  void resurvey(const Survey& survey) override { survey_ = survey; }

  void make_similar(double similarity) override { stepper_.make_similar(similarity, survey_); }

  void begin_search(int depth) override {
    search_.emplace(storage_, stepper_, survey_, AndersonHistory(depth));
    search_->begin_window();
  }

  WindowEnd end_window() override {
    const auto norms = search().measure_window();
    const auto sums = sum_flows();
    if (const auto fault = take_fault()) return {fault, {}, {}};
    return {std::nullopt, flows_from(sums), search().end_window(norms)};
  }

  double begin_window(const std::optional<WaveResponse>& response) override {
    search().extrapolate(response);
    return search().begin_window();
  }
  void retreat() override { search().retreat(); }
  void end_search() override { search_.reset(); }

  int saved_arrays() override {
    stepper_.state_at_home();
    return plan().components + (search_ ? search_->arrays() : 0);
  }

  void save_arrays(const ArraySink& sink) override {
    std::vector<const Real*> arrays(saved_arrays());
    for (std::size_t index = 0; index < arrays.size(); ++index)
      arrays[index] = array(static_cast<int>(index));
    storage_.transfers.download(arrays, storage_.all_planes(),
                                [&](int index, Index first, std::span<const Real> values) {
                                  sink(index, first, std::as_bytes(values));
                                });
  }

  std::vector<double> search_numbers() override {
    return search_ ? search_->numbers() : std::vector<double>();
  }

  int begin_restore(const std::vector<double>& numbers) override {
    stepper_.allocate_state();
    search_.reset();
    if (!numbers.empty()) search_.emplace(storage_, stepper_, survey_, AndersonHistory(numbers));
    return saved_arrays();
  }

  void restore_array(int index, Share planes, const std::vector<double>& values) override {
    storage_.upload(array(index), values, planes);
  }

  void end_restore() override { stepper_.refresh(); }

 private:
  [[nodiscard]] const StatePlan& plan() const { return stepper_.plan; }
  SearchVectors<Device, Real, D>& search() { return search_.value(); }

  using Flow = SumFlow<Real, D>;

  std::vector<Pending<Flow, Device>> sum_flows() {
    if (stepper_.started()) stepper_.observe();
    std::vector<Pending<Flow, Device>> sums;
    for (int a = 0; a < plan().species; ++a) {
      const auto s = stepper_.view(a);
      sums.push_back(storage_.reduce(Flow{s.density, s.velocity}));
    }
    return sums;
  }

  static std::vector<SpeciesFlow> flows_from(const std::vector<Pending<Flow, Device>>& sums) {
    std::vector<SpeciesFlow> flows;
    for (const auto& sum : sums) {
      const auto totals = sum.get();
      flows.push_back({totals[Flow::kNumber], {}, totals[Flow::kEnergy], std::sqrt(totals[Flow::kFastest])});
      std::copy_n(&totals[Flow::kMomentum], D, flows.back().momentum.begin());
    }
    return flows;
  }

  Real* array(int index) {
    return index < plan().components ? stepper_.density()[index] : search().array(index - plan().components);
  }

  void derive(Quantity quantity, int species, Real* result) {
    if (quantity == Quantity::kChemicalPotential) {
      const bool contact = problem_.method.contact_closure && stepper_.started();
      if (contact) stepper_.nonlocal.update_potential(stepper_.density(), false);
      storage_.for_nodes(
          ChemicalPotential<Real>{result, stepper_.density()[species], stepper_.view(species).potential});
      if (contact) stepper_.refresh();
    } else if (stepper_.started() && quantity == Quantity::kMomentPressure) {
      stepper_.state_at_home();
      storage_.for_nodes(MomentPressure<Real, D>{stepper_.view(species), result});
    } else if (stepper_.started()) {
      const auto s = stepper_.view(species);
      storage_.fill_ghosts(s.velocity, D);
      storage_.fill_ghosts(stepper_.density(), plan().species);
      const Real* density = quantity == Quantity::kCurrentDivergence ? s.density : nullptr;
      storage_.for_nodes(Divergence<Real, D>{s.links, s.velocity, density, result});
    }
  }

  const Problem& problem_;
  const Layout& layout_;
  Survey survey_;
  Storage<Device, Real> storage_;
  Stepper<Device, Real, D> stepper_;
  std::optional<SearchVectors<Device, Real, D>> search_;
};

template <class Device, class Real, int D>
std::unique_ptr<Engine> make_engine(const EngineSetup& setup) {
  return std::make_unique<DeviceEngine<Device, Real, D>>(setup);
}

}  // namespace enskog
