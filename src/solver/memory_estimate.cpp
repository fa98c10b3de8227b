#include "memory_estimate.hpp"

#include <fmt/format.h>

#include "enskog/errors.hpp"
#include "relaxation.hpp"
#include "staged_transpose.hpp"
#include "state_plan.hpp"

namespace enskog {
namespace {

constexpr double kMebibyte = 1 << 20;
/// The program and its libraries.
constexpr double kProgram = 20 * kMebibyte;
/// A GPU's buffer for reductions, and the margins of its arrays.
constexpr double kSmallBuffers = 1.5 * kMebibyte;
constexpr int kShallowestSearch = 3;
/// Acceleration shrinks its history so that a run stays within this share of the memory.
constexpr double kShareWithSearch = 0.6;

/// With hard spheres the long waves are corrected, which leaves less to remember.
int deepest_search(const Problem& problem) {
  if (problem.run.goal != RunPlan::Goal::kSteady || !problem.run.accelerate) return 0;
  return problem.has_spheres() ? 12 : 20;
}

/// The bytes of the transforms' work fields and tables.
double spectral_bytes(const Problem& problem, const Layout& layout, const Target& target) {
  const Node& axis = layout.axis_of;
  const auto columns = double(round_up(layout.padded[axis[0]] / 2 + 1, std::max(1, target.lanes() / 2)));
  const double modes = columns * layout.padded[axis[1]] * layout.padded[axis[2]] / layout.ranks.size();
  const int count = problem.species_count();
  const int pairs = count * (count + 1) / 2;
  const int tables = (problem.has_spheres() ? 2 * count + 2 * pairs : 0) +
                     (can_correct_waves(problem) ? 4 : 0) + (problem.has_attraction() ? pairs : 0) +
                     (problem.has_charges() ? 2 : 0);
  const int fields = transform_batches(problem, !target.on_host()).largest();
  // GPUs of several ranks need a second copy to transpose into.
  const double copies = !target.on_host() && layout.ranks.size() > 1 ? 2 : 1;
  return modes * target.real_bytes() * (2 * copies * fields + tables / 2.0);
}

/// The packages in which GPUs of several ranks trade their spectra.
double package_bytes(const Problem& problem, const Layout& layout, const Target& target) {
  if (target.on_host()) return 0;
  const auto [of_planes, of_columns] = staged::traded_entries(Spectrum(layout.padded_grid(1), 1, 1));
  return layout.ranks.max(2.0 * target.real_bytes() * transform_batches(problem, true).largest() *
                          static_cast<double>(of_planes + of_columns));
}

/// A GPU's driver reserves the largest stack of any kernel for every thread that can be resident.
double stack_bytes(const Problem& problem, const Target& target) {
  const bool large = problem.species_count() > kFewSpecies && problem.method.omega == 0;
  return large ? target.resident_threads * target.real_bytes() * mixture_omega_stack(kMaxSpecies) : 0;
}

}  // namespace

std::string memory_text(double bytes) {
  return bytes < 1e9 ? fmt::format("{:.0f} MiB", bytes / kMebibyte)
                     : fmt::format("{:.1f} GiB", bytes / kMebibyte / 1024);
}

MemoryEstimate estimate_memory(const Problem& problem, const Layout& layout, const Target& target) {
  const StatePlan plan(problem);
  const Node& axis = layout.axis_of;
  // Of the largest slab, so that all ranks reach the same depth.
  const int ranks = layout.ranks.size();
  const double planes = std::ceil(double(layout.stored.size[axis[2]]) / ranks) + (ranks > 1 ? 2 : 0);
  const double nodes =
      double(round_up(layout.stored.size[axis[0]], target.lanes())) * layout.stored.size[axis[1]] * planes;
  const double component = nodes * target.real_bytes();
  const int count = plan.species;
  const int d = problem.dimensions;
  const auto when = [](bool needed, int components) { return needed ? components : 0; };

  const int always = when(problem.has_transforms(), count) + when(problem.has_spheres(), 2) +
                     when(!problem.potentials.empty() || problem.has_fixed_charge(), count) +
                     when(problem.method.contact_closure, count * d) +
                     when(problem.drive.modulated_axis >= 0, 1);
  const int equilibrium = when(problem.run.from_equilibrium,
                               count * (5 + when(problem.has_transforms(), 2 * (kEquilibriumDepth + 1))));
  const bool steady = problem.run.goal == RunPlan::Goal::kSteady;
  const int stepping = when(problem.run.goal != RunPlan::Goal::kEquilibrium,
                            plan.components + when(is_balanced(plan.family), count) + when(count > 1, d + 1) +
                                when(problem.has_spheres(), count * d * (d + 1) / 2) +
                                when(steady, 3 * plan.probe_components));
  const double packages = package_bytes(problem, layout, target);
  const double fixed = component * always + nodes * count * sizeof(LinkBits) +
                       spectral_bytes(problem, layout, target) +
                       layout.ranks.max(target.transform_work + stack_bytes(problem, target)) +
                       (Ranks::cuda_aware() ? packages : 0) + (target.on_host() ? 0 : kSmallBuffers);

  MemoryEstimate estimate;
  estimate.host = kProgram + nodes * (24 + count * (4 + when(!problem.potentials.empty(), 8)));
  if (!target.on_host()) estimate.host += 2.0 * staged::kTransferBytes + (Ranks::cuda_aware() ? 0 : packages);
  const double plain = fixed + component * stepping;
  // By the machine's whole memory and not by what is free now, so that the same input gives the same bits.
  const double window = component * (plan.components + plan.probe_components);
  const double room = std::min(0.25 * target.capacity, kShareWithSearch * target.capacity - plain);
  if (room >= window * (kShallowestSearch + 1)) {
    estimate.search_depth = static_cast<int>(std::min<double>(deepest_search(problem), room / window - 1));
  }
  estimate.device = std::max(fixed + component * equilibrium,
                             plain + when(estimate.search_depth > 0, estimate.search_depth + 1) * window);
  estimate.forgone = (deepest_search(problem) - estimate.search_depth +
                      when(estimate.search_depth == 0 && deepest_search(problem) > 0, 1)) *
                     window;
  if (target.on_host()) estimate.device = estimate.host = std::max(estimate.host, estimate.device + kProgram);
  return estimate;
}

void require_memory(const Problem& problem, const Layout& layout, const Target& target) {
  const MemoryEstimate estimate = estimate_memory(problem, layout, target);
  const double host_free = host_memory().free / layout.ranks.size_on_machine();
  const double device_share = layout.ranks.max(estimate.device / target.free);
  const double share = std::max(device_share, layout.ranks.max(estimate.host / host_free));
  if (share <= 1) return;

  const bool on_device = share == device_share && !target.on_host();
  const double needed = on_device ? estimate.device : estimate.host;
  const auto varying = std::ranges::count_if(problem.axes, &Axis::varies);
  // A smaller case takes a longer history, which fits by itself only where little else is in the memory.
  const bool crowded = target.free < kShareWithSearch * target.capacity + kProgram;
  const double fitting =
      0.9 / std::max(share, crowded ? (estimate.device + estimate.forgone) / target.free : 0);
  const double shrink = std::pow(fitting, 1.0 / static_cast<double>(std::max<Index>(varying, 1)));
  const bool has_resolution = problem.units.system() != Units::System::kLattice;
  throw ResourceError(fmt::format(
      "{}: {} nodes need an estimated {} of memory, and {} has {} free. About {:.3g} nodes would fit{}{}{}",
      problem.domain_origin, problem.nodes(), memory_text(needed), on_device ? target.name : "the machine",
      memory_text(needed / share), fitting * static_cast<double>(problem.nodes()),
      has_resolution ? fmt::format(", or a resolution of {:.3g}",
                                   shrink * problem.units.to_lattice(1, dimension::kLength))
                     : "",
      target.single ? "" : "; --precision single halves the need",
      on_device ? fmt::format(". The device \"cpu\" has {} free", memory_text(host_free)) : ""));
}

double bytes_moved(const Problem& problem, const Target& target) {
  const StatePlan plan(problem);
  const int d = problem.dimensions;
  const int tensor = d * (d + 1) / 2;
  const int populations = plan.links * (has_g(plan.family) ? 2 : 1);
  if (plan.family == Family::kPlain) return 2.0 * populations * target.real_bytes();
  // Moments, velocity and the fused kernel; then, for each pair, the two convolutions of the friction.
  double values = plan.species * (3.0 * populations + 7 * d + 12);
  if (problem.has_spheres()) {
    const int pairs = plan.species * plan.species;
    const int measures = plan.species == 1 ? 2 + d : 4 + 2 * d;
    const int transforms = 2 * plan.species + 2 * measures + pairs * (1 + tensor + 2 * d);
    values += plan.species * (6.0 * d + tensor + 4) + pairs * (10.0 + tensor + 2 * d);
    // The CPU writes and reads each transform once. cuFFT passes over it once more for each axis.
    values += transforms * (2.0 + (target.on_host() ? 0 : 2.0 * d));
  }
  return values * target.real_bytes();
}

}  // namespace enskog
