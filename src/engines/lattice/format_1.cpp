#include "engines/lattice/format_1.hpp"

#include "kernels/core/extrapolation.hpp"

namespace enskog::lattice::format_1 {
namespace {

/// The history was a ring of depth + 1 slots: the latest iterate, and before it the columns.
struct Ring {
  static constexpr std::size_t kCounters = 3;

  explicit Ring(const std::vector<double>& numbers)
      : depth(stored_count(numbers, 0, kMaxHistory)),
        slots(depth + 1),
        latest(stored_count(numbers, 1, depth)),
        iterates(stored_count(numbers, 2,
                              numbers.size() == kCounters + std::size_t(slots) * (slots + 1) ? slots : -1)) {}

  [[nodiscard]] int slot_of(int age) const { return (latest + depth - age) % slots; }
  /// The latest iterate's is `depth`.
  [[nodiscard]] int age_of(int slot) const { return slot_of(slot); }

  int depth, slots, latest, iterates;
};

}  // namespace

std::vector<double> history_numbers(const std::vector<double>& stored) {
  if (stored.empty()) return {};
  const Ring ring(stored);
  std::vector<double> numbers{double(ring.depth), double(ring.iterates)};
  for (int row = 0; row <= ring.depth; ++row) {
    const std::size_t stored_row = row < ring.depth ? ring.slot_of(row) : ring.slots;
    for (int age = 0; age < ring.depth; ++age)
      numbers.push_back(stored[Ring::kCounters + stored_row * ring.slots + ring.slot_of(age)]);
  }
  return numbers;
}

std::vector<int> places(const Problem& problem, const std::vector<double>& history) {
  const StatePlan state(problem);
  const int probe = SearchFields(problem).start.components;
  std::vector<int> found;
  const auto add = [&](int first, int count) {
    for (int i = 0; i < count; ++i) found.push_back(first == kNowhere ? kNowhere : first + i);
  };
  const auto add_state = [&](int first) {
    // wb stored the change of the density and the previous force, after the velocity.
    const int moments = state.density.components + state.velocity.components;
    add(first, moments);
    add(kNowhere, state.family == Family::kBalanced ? moments : 0);
    add(first == kNowhere ? kNowhere : first + moments, state.components() - moments);
  };
  add_state(0);
  if (history.empty()) return found;

  add(state.components(), 2 * probe);
  const Ring ring(history);
  const int latest = state.components() + 2 * probe;
  for (int slot = 0; ring.depth > 0 && slot < ring.slots; ++slot) {
    // The latest residual was stored twice, and the oldest column was never read again.
    const int age = ring.age_of(slot);
    const bool kept = age < ring.depth - 1;
    const int column = latest + state.components() + age * (state.components() + probe);
    add_state(kept ? column : slot == ring.latest ? latest : kNowhere);
    add(kept ? column + state.components() : kNowhere, probe);
  }
  return found;
}

}  // namespace enskog::lattice::format_1
