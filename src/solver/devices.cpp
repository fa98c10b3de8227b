#include "devices.hpp"

#include <fmt/format.h>
#include <omp.h>
#include <sys/resource.h>
#include <unistd.h>

#include <fstream>

#include "enskog/errors.hpp"
#include "text.hpp"

namespace enskog {
namespace {

/// The first number in a file, or after `key` in it.
std::optional<double> number_in(const std::filesystem::path& file, const std::string& key = "") {
  std::ifstream stream(file);
  std::string word;
  while (!key.empty() && stream >> word && word != key) {
  }
  return stream >> word ? parse_number(word) : std::nullopt;
}

/// The folders of this process's control groups and their parents, in both versions of the interface.
std::vector<std::filesystem::path> control_groups() {
  std::vector<std::filesystem::path> folders;
  std::ifstream stream("/proc/self/cgroup");
  for (std::string line; std::getline(stream, line);) {
    const auto parts = split(line, ':');
    if (parts.size() < 3 || !(parts[1].empty() || parts[1] == "memory" || parts[1].starts_with("cpu,")))
      continue;
    folders.push_back(std::filesystem::path("/sys/fs/cgroup") / parts[1]);
    for (const auto& part : std::filesystem::path(parts[2]).relative_path())
      folders.push_back(folders.back() / part);
  }
  return folders;
}

void limit_by_group(const std::filesystem::path& group, MemoryRoom& room) {
  const auto modern = number_in(group / "memory.max");
  const auto limit = modern ? modern : number_in(group / "memory.limit_in_bytes");
  if (!limit) return;
  // The page cache gives way, so only anonymous memory counts as used.
  const double used = number_in(group / "memory.stat", modern ? "anon" : "total_rss").value_or(0);
  room = {std::min(room.total, *limit), std::min(room.free, *limit - used)};
}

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

MemoryRoom host_memory() {
  const auto page = static_cast<double>(sysconf(_SC_PAGESIZE));
  MemoryRoom room;
  room.total = page * static_cast<double>(sysconf(_SC_PHYS_PAGES));
  room.free = 1024 * number_in("/proc/meminfo", "MemAvailable:").value_or(room.total / 1024);
  for (const auto& group : control_groups()) limit_by_group(group, room);
  for (const auto& [resource, key] : {std::pair{RLIMIT_AS, "VmSize:"}, {RLIMIT_DATA, "VmData:"}}) {
    rlimit limit{};
    if (getrlimit(resource, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY) continue;
    const auto most = static_cast<double>(limit.rlim_cur);
    room = {std::min(room.total, most),
            std::min(room.free, most - 1024 * number_in("/proc/self/status", key).value_or(0))};
  }
  room.free = std::max(room.free, 1.0);
  return room;
}

int available_cores() {
  double cores = omp_get_max_threads();
  for (const auto& group : control_groups()) {
    double quota = number_in(group / "cpu.cfs_quota_us").value_or(0);
    double period = number_in(group / "cpu.cfs_period_us").value_or(0);
    std::ifstream(group / "cpu.max") >> quota >> period;
    if (quota > 0 && period > 0) cores = std::min(cores, std::ceil(quota / period));
  }
  return static_cast<int>(cores);
}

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
