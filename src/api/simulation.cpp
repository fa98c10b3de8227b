#include "enskog/simulation.hpp"

#include <fmt/format.h>

#include "limits.hpp"
#include "potentials.hpp"
#include "solution.hpp"
#include "text.hpp"

namespace enskog {

struct Simulation::State : Solution {
  using Solution::Solution;

  /// Being stopped is no failure: the caller asked for it.
  void require(bool reached) const {
    if (!reached && status() != Status::kInterrupted) throw SolverError(message());
  }

  void require_fields() {
    require(status() != Status::kDiverged && find_start() && (!problem.initial.velocity.given() || start()));
  }

  [[nodiscard]] std::vector<int> species_named(const std::optional<std::string>& name) const {
    std::vector<int> chosen;
    std::vector<std::string> names;
    for (int a = 0; a < problem.species_count(); ++a) {
      names.push_back(problem.species[a].name);
      if (!name || *name == names.back()) chosen.push_back(a);
    }
    if (chosen.empty())
      throw InputError(
          fmt::format("no species is named \"{}\"; there are {}", name.value_or(""), fmt::join(names, ", ")));
    return chosen;
  }
};

Simulation::Simulation(const Case& description, const Options& options, const Monitor& monitor)
    : state_(std::make_unique<State>(Preparation(description, options), monitor)) {}
Simulation::Simulation(Simulation&& other) noexcept = default;
Simulation& Simulation::operator=(Simulation&& other) noexcept = default;
Simulation::~Simulation() = default;

Summary Simulation::run() {
  state_->run_to_goal();
  return state_->summary();
}

void Simulation::step(std::int64_t count) {
  if (count < 0 || static_cast<double>(count) > limit::kMagnitude)
    throw InputError(fmt::format("count = {}: must be from 0 to 1e15", count));
  state_->require(state_->run_to_step(state_->state.steps + count));
}

Summary Simulation::summary() {
  if (state_->status() <= Status::kFinished) state_->require_fields();
  return state_->summary();
}

std::string Simulation::history() { return state_->history_csv(); }

std::vector<std::string> Simulation::field_names() {
  std::vector<std::string> names;
  for (const OutputField& field : state_->fields(state_->problem.output.fields)) names.push_back(field.name);
  return names;
}

Array Simulation::field(const std::string& name) {
  const auto fields = state_->fields({kExtraFields.begin(), kExtraFields.end()});
  const auto found = std::ranges::find(fields, name, &OutputField::name);
  if (found == fields.end()) {
    std::vector<std::string_view> names(fields.size());
    std::ranges::transform(fields, names.begin(), &OutputField::name);
    throw InputError(
        fmt::format(R"(there is no field "{}"; did you mean "{}"?)", name, nearest_word(name, names)));
  }
  state_->require_fields();
  const Patch& nodes = state_->setup.layout.visible;
  Array array{{nodes.size.rbegin(), nodes.size.rend()}, found->open()(nodes)};
  if (found->components > 1) array.shape.push_back(found->components);
  return array;
}

void Simulation::set_acceleration(const std::vector<double>& acceleration,
                                  const std::optional<std::string>& species) {
  const Problem& problem = state_->problem;
  if (std::ssize(acceleration) != problem.dimensions ||
      !std::ranges::all_of(acceleration, [](double a) { return std::isfinite(a); })) {
    throw InputError(fmt::format("acceleration = [{}]: must be {} finite numbers",
                                 fmt::join(acceleration, ", "), problem.dimensions));
  }
  Vector converted{};
  for (int i = 0; i < problem.dimensions; ++i)
    converted[i] = problem.units.to_lattice(acceleration[i], dimension::kAcceleration);
  for (const int a : state_->species_named(species)) state_->set_acceleration(a, converted);
}

void Simulation::set_potential(const Array& potential, const std::optional<std::string>& species) {
  const Problem& problem = state_->problem;
  const GridArray array(as_numeric(potential, "potential"), "potential", problem, 1);
  const Patch& owned = state_->setup.layout.owned;
  const std::vector<int> chosen = state_->species_named(species);
  HostFields values(chosen.size(), std::vector<double>(owned.count()));
  for (std::size_t i = 0; i < chosen.size(); ++i) {
    owned.for_each([&](const Node& node, std::size_t at) {
      values[i][at] = continued_potential(problem, array, chosen[i], node);
    });
  }
  // The start belongs to the case's own potential, whether or not anybody has looked at it yet.
  state_->require_fields();
  for (std::size_t i = 0; i < chosen.size(); ++i) state_->set_potential(chosen[i], values[i]);
}

}  // namespace enskog
