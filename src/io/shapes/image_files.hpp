// Voxels from images: TIFF stacks, PNG files, and folders of slices.
#pragma once

#include "io/shapes/array_files.hpp"

namespace enskog {

struct Image {
  NumericArray values;    ///< As [slice, channel, row, column], without any alpha.
  bool is_color = false;  ///< The channels are red, green and blue, and not separate measurements.
  std::vector<std::string> warnings;
};

Image parse_tiff(const SharedBytes& file);
Image parse_png(const SharedBytes& file);

/// A file or a folder in any format but raw, told apart by its content.
NumericArray read_voxels(const std::filesystem::path& place, const VoxelFormat& format,
                         std::vector<std::string>& warnings);

}  // namespace enskog
