#include "devices.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include "enskog/errors.hpp"
#include "text.hpp"

namespace enskog {
namespace {

Target cpu_target(bool single, int threads, const Layout& layout) {
  // Below this a thread costs more in waiting and in traffic between caches than it saves.
  constexpr std::size_t kNodesForThread = 6000;
  const int sharing = layout.ranks.size_on_machine();
  const int cores =
      std::min(available_cores(), std::max(1, static_cast<int>(sysconf(_SC_NPROCESSORS_ONLN)) / sharing));
  const auto useful =
      static_cast<int>(std::clamp<std::size_t>(layout.owned.count() / kNodesForThread, 1, 4096));
  const MemoryRoom room = host_memory();
  return {"cpu",
          nullptr,
          std::min(threads > 0 ? threads : cores, useful),
          single,
          room.total / sharing,
          room.free / sharing};
}

/// A negative number leaves the choice to the rank.
Target unit_target(const Backend& backend, int number, bool single, const Ranks& ranks) {
  const int count = backend.count();
  const int chosen = number >= 0 ? number : ranks.rank_on_machine() % count;
  if (chosen >= count)
    throw ResourceError(
        fmt::format("there is no {}:{}; the numbers run to {}", backend.name, chosen, count - 1));
  const int sharing = number >= 0 ? ranks.size_on_machine() : (ranks.size_on_machine() + count - 1) / count;
  const MemoryRoom room = backend.describe(chosen).memory;
  return {fmt::format("{}:{}", backend.name, chosen),
          &backend,
          chosen,
          single,
          room.total / sharing,
          room.free / sharing};
}

Target find_target(const std::string& device, bool single, int threads, const Layout& layout) {
  if (device == "cpu") return cpu_target(single, threads, layout);
  const auto parts = split(device, ':');
  const double number = parts.size() == 2 ? parse_number(parts[1]).value_or(-1) : -1;
  const bool numbered = number >= 0 && number < 1e4 && number == std::floor(number);
  for (const Backend& backend : backends()) {
    if (backend.name == parts[0] && (parts.size() == 1 || numbered)) {
      return unit_target(backend, numbered ? static_cast<int>(number) : -1, single, layout.ranks);
    }
  }
  if (parts[0] == "cuda" && (parts.size() == 1 || numbered)) {
    throw ResourceError(
        "this enskog was built without CUDA; install the CUDA toolkit and build again, or use --device cpu");
  }
  if (device != "auto")
    throw InputError(fmt::format("device \"{}\": must be auto, cpu, cuda or cuda:N", device));
  try {
    return find_target("cuda", single, threads, layout);
  } catch (const ResourceError&) {
    return cpu_target(single, threads, layout);
  }
}

}  // namespace

std::vector<Backend>& backends() {
#ifdef ENSKOG_HAS_CUDA
  static std::vector<Backend> all{cuda_backend()};
#else
  static std::vector<Backend> all;
#endif
  return all;
}

int Target::lanes() const { return on_host() ? cpu_vector_bytes() / real_bytes() : 1; }

std::unique_ptr<Engine> Target::make_engine(const Problem& problem, const Layout& layout,
                                            const Scene& scene) const {
  const EngineSetup setup{problem, layout, scene, argument};
  return on_host() ? make_cpu_engine(setup, single) : backend->make(setup, single);
}

double Target::bandwidth() const {
  return on_host() ? cpu_bandwidth(argument) : backend->bandwidth(argument);
}

Target choose_target(const std::string& device, bool single, int threads, const Layout& layout) {
  if (threads < 0) throw InputError(fmt::format("threads = {}: must not be negative", threads));
  Target target = find_target(lowercase(device), single, threads, layout);
  // Devices lay their spectra out differently.
  if (layout.ranks.max(target.lanes()) != -layout.ranks.max(-target.lanes())) {
    throw ResourceError("the ranks have different kinds of device; choose one kind with --device");
  }
  target.capacity = -layout.ranks.max(-target.capacity);
  return target;
}

}  // namespace enskog
