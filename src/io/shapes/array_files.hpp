// Arrays of numbers from NumPy's files and from raw ones.
#pragma once

#include "geometry/inputs.hpp"

namespace enskog {

/// Bytes, with whatever keeps them alive.
struct SharedBytes {
  std::shared_ptr<const void> owner;
  std::string_view bytes;
};

/// A rank then touches only the pages that it needs. Refuses an empty file.
SharedBytes map_file(const std::filesystem::path& path);

NumericArray parse_npy(const SharedBytes& file);

/// `name` may be empty if the archive holds only one array.
NumericArray parse_npz(const SharedBytes& file, const std::string& name);

/// Either of the two, by its content.
NumericArray read_numpy(const std::filesystem::path& file, const std::string& name = "");

/// Refuses a file that would unpack to more than the limit.
void require_unpackable(double bytes);

/// Little-endian, with the last axis fastest.
NumericArray read_raw(const std::filesystem::path& file, const VoxelFormat& format);

}  // namespace enskog
