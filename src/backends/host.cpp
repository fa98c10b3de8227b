#include "backends/host.hpp"

#include <sched.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <fstream>
#include <thread>

#include "case/text.hpp"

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
    if (parts.size() < 3 || !limits_cores_or_memory(parts[1])) continue;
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

/// Those that this thread may run on, since its helpers inherit that. OMP_NUM_THREADS may ask for fewer, as
/// batch systems do.
double allowed_cores() {
  cpu_set_t cores;
  const long allowed = sched_getaffinity(0, sizeof cores, &cores) == 0
                           ? CPU_COUNT(&cores)
                           : std::max(1L, static_cast<long>(std::thread::hardware_concurrency()));
  const char* variable = std::getenv("OMP_NUM_THREADS");
  const long given = variable != nullptr ? std::strtol(variable, nullptr, 10) : 0;
  return static_cast<double>(given > 0 ? std::min(given, allowed) : allowed);
}

}  // namespace

bool limits_cores_or_memory(std::string_view controllers) {
  const auto names = split(controllers, ',');
  return controllers.empty() || std::ranges::count(names, "cpu") > 0 ||
         std::ranges::count(names, "memory") > 0;
}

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
  double cores = allowed_cores();
  for (const auto& group : control_groups()) {
    double quota = number_in(group / "cpu.cfs_quota_us").value_or(0);
    double period = number_in(group / "cpu.cfs_period_us").value_or(0);
    std::ifstream(group / "cpu.max") >> quota >> period;
    if (quota > 0 && period > 0) cores = std::min(cores, std::ceil(quota / period));
  }
  return static_cast<int>(cores);
}

}  // namespace enskog
