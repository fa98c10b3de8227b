// Arrays of numbers from .npy, raw and TIFF files.
#pragma once

#include "inputs.hpp"

namespace enskog {

NumericArray read_npy(const std::filesystem::path& file);
/// Little-endian, with the last axis fastest.
NumericArray read_raw(const std::filesystem::path& file, const VoxelFormat& format);
/// As [page, row, column], with the values as stored.
NumericArray read_tiff(const std::filesystem::path& file);

}  // namespace enskog
