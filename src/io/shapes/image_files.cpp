#include "io/shapes/image_files.hpp"

#include <fmt/format.h>

#include <cstring>

#include "case/text.hpp"
#include "enskog/errors.hpp"
#include "io/files.hpp"

namespace enskog {
namespace {

using namespace std::string_view_literals;

/// The channel that the case asks for. Gray that was saved as RGB needs no asking.
NumericArray one_channel(const Image& image, const VoxelFormat& format, bool is_stack,
                         std::vector<std::string>& warnings) {
  NumericArray array = image.values;
  const Index channels = array.shape[1];
  // Programs that are given a plain stack for ImageJ often call its slices channels.
  const bool are_slices = is_stack && !image.is_color && array.shape[0] == 1 && format.channel == 0;
  const int dropped = are_slices ? 0 : 1;
  if (format.channel > channels)
    throw InputError(fmt::format("has no channel {}, only {}", format.channel, channels));
  const Index apart = array.strides[1];
  array.shape.erase(array.shape.begin() + dropped);
  array.strides.erase(array.strides.begin() + dropped);
  if (format.channel > 0) array.data += (format.channel - 1) * apart * array.item_bytes;
  if (format.channel > 0 || are_slices || channels == 1) return array;

  const bool differ = array.any_offset([&](Index at) {
    for (Index channel = 1; channel < channels; ++channel) {
      if (array.at(at + channel * apart) != array.at(at)) return true;
    }
    return false;
  });
  if (differ && image.is_color)
    throw InputError(
        "is a color image; save it as gray, or choose red, green or blue with channel = 1, 2 or 3");
  if (differ)
    warnings.push_back(fmt::format(
        "has {} channels that differ, and the first is used; choose with the key \"channel\"", channels));
  return array;
}

[[noreturn]] void refuse_format(std::string_view bytes, const Path& file) {
  constexpr std::array<std::pair<std::string_view, const char*>, 9> kOthers{
      {{"\x89HDF", "an HDF5 file"},
       {"\xff\xd8\xff", "a JPEG image"},
       {"BM", "a BMP image"},
       {"GIF8", "a GIF image"},
       {"MATLAB", "a MATLAB file"},
       {"NRRD", "an NRRD file"},
       {"# vtk", "a VTK file"},
       {"<", "an XML file"},
       {"\x1f\x8b", "packed with gzip"}}};
  const auto known =
      std::ranges::find_if(kOthers, [&](const auto& other) { return bytes.starts_with(other.first); });
  const std::string_view head = bytes.substr(0, 256);
  const bool numbers = head.find_first_not_of("0123456789+-.eE,; \t\r\n") == std::string_view::npos;
  const bool raw = known == kOthers.end() && !numbers;
  throw InputError(fmt::format(
      "{} is {}. Voxels are read from .npy, .npz, TIFF and PNG files, and from folders of slices. {}",
      file.filename().string(),
      raw       ? "in no format that is known"
      : numbers ? "text"
                : known->second,
      raw ? "If it holds raw numbers, raw_shape is required, and raw_type"
          : "Load it in Python, and save the array with numpy.save"));
}

/// `is_stack` says that the case expects three axes of this one file.
NumericArray read_one_file(const Path& file, const VoxelFormat& format, bool is_stack,
                           std::vector<std::string>& warnings) {
  const SharedBytes mapped = map_file(file);
  const auto begins = [&](std::initializer_list<std::string_view> magics) {
    return std::ranges::any_of(magics, [&](std::string_view magic) {
      return mapped.bytes.starts_with(magic.substr(0, mapped.bytes.size()));
    });
  };
  const bool png = begins({"\x89PNG"});
  if (png || begins({"II*\0"sv, "MM\0*"sv, "II+\0"sv, "MM\0+"sv})) {
    const Image image = png ? parse_png(mapped) : parse_tiff(mapped);
    warnings.insert(warnings.end(), image.warnings.begin(), image.warnings.end());
    return one_channel(image, format, is_stack, warnings);
  }
  if (!begins({"\x93NUMPY", "PK"})) refuse_format(mapped.bytes, file);
  if (format.channel > 0) throw InputError("is an array and no image, so it has no channel to choose");
  return read_numpy(file, format.array);
}

/// A name cut into text and the number after it, again and again, so that slice 10 comes after slice 9.
std::vector<std::pair<std::string, double>> natural_key(const Path& file) {
  std::vector<std::pair<std::string, double>> key{{"", -1}};
  for (const char letter : lowercase(file.stem().string())) {
    if (letter >= '0' && letter <= '9') {
      key.back().second = 10 * std::max(key.back().second, 0.0) + (letter - '0');
    } else {
      if (key.back().second >= 0) key.emplace_back("", -1);
      key.back().first += letter;
    }
  }
  return key;
}

std::vector<Path> slices_in(const Path& folder, std::vector<std::string>& warnings) {
  std::vector<Path> files = files_in(folder);
  std::erase_if(files, [](const Path& file) {
    const std::string extension = lowercase(file.extension().string());
    return file.filename().string().starts_with('.') ||
           std::ranges::count(std::array{".tif", ".tiff", ".png", ".npy"}, extension) == 0;
  });
  if (files.empty())
    throw InputError("is a folder without slices in it: those are .tif, .tiff, .png or .npy files");
  std::ranges::sort(files, {}, [](const Path& file) { return std::pair{natural_key(file), file}; });
  // From one slice to the next, one number in the name should rise, and always by as much.
  double usual = 0;
  for (std::size_t i = 1; i < files.size(); ++i) {
    const auto before = natural_key(files[i - 1]);
    const auto key = natural_key(files[i]);
    const auto [old_part, part] = std::ranges::mismatch(before, key);
    const bool alike = old_part != before.end() && part != key.end() && old_part->first == part->first;
    const double rise = alike ? part->second - old_part->second : 0;
    if (i == 1) usual = rise;
    if (rise > 0 && rise == usual) continue;
    warnings.push_back(fmt::format(
        "the slice {} follows {}; check that none is missing, and that no other image lies in the folder",
        files[i].filename().string(), files[i - 1].filename().string()));
    break;
  }
  return files;
}

NumericArray read_folder(const Path& folder, const VoxelFormat& format, std::vector<std::string>& warnings) {
  const auto bytes = std::make_shared<std::vector<unsigned char>>();
  NumericArray stack;
  const std::vector<Path> files = slices_in(folder, warnings);
  for (const Path& file : files) {
    NumericArray slice;
    try {
      slice = read_one_file(file, format, false, warnings);
      slice.drop_leading_axes(2);
      if (slice.shape.size() != 2) throw InputError("is not one slice, as each file in the folder must be");
      if (stack.shape.empty()) stack = slice;
      if (slice.shape != stack.shape || slice.type != stack.type || slice.item_bytes != stack.item_bytes)
        throw InputError("differs from the first slice in size or type");
    } catch (const InputError& error) {
      throw InputError(fmt::format("{}: {}", file.filename().string(), error.what()));
    }
    const Index slice_bytes = slice.shape[0] * slice.shape[1] * slice.item_bytes;
    require_unpackable(double(slice_bytes) * double(files.size()));
    bytes->reserve(slice_bytes * files.size());
    const bool reversed = slice.big_endian != stack.big_endian;
    slice.any_offset([&](Index at) {
      for (int i = 0; i < slice.item_bytes; ++i)
        bytes->push_back(slice.data[at * slice.item_bytes + (reversed ? slice.item_bytes - 1 - i : i)]);
      return false;
    });
  }
  stack.owner = bytes;
  stack.data = bytes->data();
  stack.shape.insert(stack.shape.begin(), std::ssize(files));
  stack.set_strides(false);
  return stack;
}

}  // namespace

NumericArray read_voxels(const Path& place, const VoxelFormat& format, std::vector<std::string>& warnings) {
  std::error_code unknown;
  return is_directory(place, unknown) ? read_folder(place, format, warnings)
                                      : read_one_file(place, format, format.axes.size() == 3, warnings);
}

}  // namespace enskog
