// Preloaded into a program, this makes its file system misbehave as the environment says:
//
//   FAULT_FLOCK=N        flock fails with errno N
//   FAULT_FIELDS=all     writes to a fields file fail
//   FAULT_FIELDS=full    they fail beyond the room that the file has claimed, as on a full disk
#include <dlfcn.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>
#include <filesystem>
#include <string>

namespace {

bool refuses(int descriptor, off_t end) {
  const char* fault = std::getenv("FAULT_FIELDS");
  std::error_code unknown;
  const auto file = std::filesystem::read_symlink("/proc/self/fd/" + std::to_string(descriptor), unknown);
  if (fault == nullptr || file.filename() != ".fields.vtkhdf.partial") return false;
  struct stat status {};
  if (std::string(fault) == "all" || fstat(descriptor, &status) != 0) return true;
  // HDF5 empties the file and writes its first block in one call, so no room can be claimed in between.
  constexpr off_t kFirstBlock = 4096;
  return end > kFirstBlock && end > 512 * status.st_blocks;
}

}  // namespace

extern "C" __attribute__((visibility("default"))) int flock(int /*descriptor*/, int /*operation*/) {
  const char* fault = std::getenv("FAULT_FLOCK");
  if (fault == nullptr) return 0;
  errno = std::stoi(fault);
  return -1;
}

// NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name)
extern "C" __attribute__((visibility("default"))) ssize_t pwrite(int descriptor, const void* bytes,
                                                                 size_t count, off_t offset) {
  static const auto real = reinterpret_cast<decltype(&pwrite)>(dlsym(RTLD_NEXT, "pwrite"));
  if (!refuses(descriptor, offset + static_cast<off_t>(count))) return real(descriptor, bytes, count, offset);
  errno = ENOSPC;
  return -1;
}

extern "C" __attribute__((visibility("default"), alias("pwrite"))) ssize_t pwrite64(int, const void*, size_t,
                                                                                    off_t);
