#include "kernels/devices/ranks/shared_memory.hpp"

#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

#include <cstdlib>
#include <filesystem>
#include <random>

namespace enskog {
namespace {

/// Opens the first rank's file. The name proves that `link` is that file, and not another container's.
int open_named(const std::string& link, const std::string& name) {
  std::error_code error;
  const bool same = std::filesystem::read_symlink(link, error).string().starts_with("/memfd:" + name);
  return same ? open(link.c_str(), O_RDWR | O_CLOEXEC) : -1;
}

}  // namespace

std::shared_ptr<void> share_memory(const Ranks& ranks, std::size_t bytes) {
  const char* setting = std::getenv("ENSKOG_SHARE_MEMORY");
  const bool wanted = ranks.size_on_machine() == ranks.size() && (setting == nullptr || *setting != '0');
  if (ranks.size() == 1 || ranks.max(wanted ? 0.0 : 1.0) > 0) return {};

  const std::string name = ranks.broadcast("enskog-" + std::to_string(std::random_device()()));
  int file = ranks.rank() == 0 ? memfd_create(name.c_str(), MFD_CLOEXEC) : -1;
  const bool sized = ranks.rank() != 0 || ftruncate(file, static_cast<off_t>(bytes)) == 0;
  const std::string link =
      ranks.broadcast("/proc/" + std::to_string(getpid()) + "/fd/" + std::to_string(file));
  if (ranks.rank() != 0) file = open_named(link, name);

  std::shared_ptr<void> memory;
  void* mapped = sized ? mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0) : MAP_FAILED;
  if (mapped != MAP_FAILED) memory = {mapped, [bytes](void* start) { munmap(start, bytes); }};
  const bool all_mapped = ranks.max(memory ? 0.0 : 1.0) == 0;
  if (file >= 0) close(file);
  return all_mapped ? memory : nullptr;
}

}  // namespace enskog
