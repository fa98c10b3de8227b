#include "run/atom_sums.hpp"

namespace enskog {
namespace {

/// The bytes of all that a sum depends on.
std::string question_of(const AtomCells& cells, const Target& target) {
  std::string bytes = target.name;
  const auto add = [&](const auto& value) {
    bytes.append(reinterpret_cast<const char*>(&value), sizeof value);
  };
  add(cells.sum.nodes);
  add(cells.sum.spacing);
  add(cells.sum.shear);
  std::ranges::for_each(cells.atoms, add);
  return bytes;
}

}  // namespace

std::vector<double> AtomSums::of(const AtomCells& cells, const Target& target) {
  // Enough for two species at two temperatures, and for helium.
  constexpr std::size_t kKept = 5;
  std::string question = question_of(cells, target);
  const std::lock_guard lock(mutex_);
  if (const auto known = std::ranges::find(entries_, question, &Entry::question); known != entries_.end())
    return known->answer;
  Target wider = target;
  if (target.on_host()) wider.argument = threads_;
  entries_.push_back({std::move(question), wider.sum_atoms(cells)});
  if (entries_.size() > kKept) entries_.pop_front();
  return entries_.back().answer;
}

}  // namespace enskog
