// HDF5's C interface, with its handles owned and its statuses checked.
#pragma once

#include <hdf5.h>

#include <array>
#include <mutex>
#include <stdexcept>
#include <string>
#include <utility>

namespace enskog::hdf5 {

/// Callers say what failed, and turn this into an error for users.
struct Failure : std::runtime_error {
  Failure() : std::runtime_error("HDF5 failed") {}
};

template <class Status>
Status checked(Status status) {
  if (status < 0) throw Failure();
  return status;
}

/// The library is not thread safe, so hold this while using it.
inline std::unique_lock<std::mutex> exclusive_use() {
  static std::mutex mutex;
  std::unique_lock lock(mutex);
  // Its exit handler crashes on a file that a full disk kept from closing.
  H5dont_atexit();
  H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
  return lock;
}

class Handle {
 public:
  explicit Handle(hid_t id) : id_(checked(id)) {}
  Handle(Handle&& other) noexcept : id_(std::exchange(other.id_, -1)) {}
  Handle& operator=(Handle&&) = delete;
  ~Handle() {
    if (id_ >= 0) H5Idec_ref(id_);
  }

  operator hid_t() const { return id_; }  // NOLINT(google-explicit-constructor)
  /// For files, whose last bytes are written on closing.
  void close() { checked(H5Idec_ref(std::exchange(id_, -1))); }

 private:
  hid_t id_;
};

/// Without HDF5's file locks, which fail on many clusters' file systems. None is needed: a file is written
/// under a private name, and never changed after it has got its own.
inline Handle file_access() {
  Handle access(H5Pcreate(H5P_FILE_ACCESS));
  checked(H5Pset_file_locking(access, false, true));
  return access;
}

/// [z, y, x, last] from [x, y, z].
inline std::array<hsize_t, 4> slowest_first(const std::array<int, 3>& node, int last) {
  return {hsize_t(node[2]), hsize_t(node[1]), hsize_t(node[0]), hsize_t(last)};
}

/// The name of a species' dataset. A slash would open a group, so it is escaped as in a URL.
inline std::string dataset_name(const std::string& name) {
  std::string escaped;
  for (const char letter : name)
    escaped += letter == '/' ? "%2F" : letter == '%' ? "%25" : std::string(1, letter);
  return escaped;
}

}  // namespace enskog::hdf5
