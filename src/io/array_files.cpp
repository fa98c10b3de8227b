#include "array_files.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/mman.h>

#include <regex>

#include "enskog/errors.hpp"
#include "files.hpp"
#include "text.hpp"

namespace enskog {
namespace {

/// Returns the file's size. A rank then touches only the pages that it needs.
std::uint64_t map_file(const Path& path, NumericArray& array) {
  const OpenFile file(path, O_RDONLY | O_NONBLOCK);
  const std::uint64_t size = file.size();
  if (size == 0) throw InputError("is empty");
  void* memory = mmap(nullptr, size, PROT_READ, MAP_PRIVATE, file.descriptor(), 0);
  if (memory == MAP_FAILED) fail_on_file(path, "cannot be mapped");
  array.owner.reset(memory, [size](void* mapped) { munmap(mapped, size); });
  array.data = static_cast<const unsigned char*>(memory);
  return size;
}

void require_size(const NumericArray& array, std::uint64_t bytes) {
  double needed = array.item_bytes;
  for (const Index extent : array.shape) needed *= static_cast<double>(extent);
  if (needed == static_cast<double>(bytes) && bytes > 0) return;
  throw InputError(
      fmt::format("{}: it has {} bytes of data, and the shape ({}) of {}-byte numbers needs {:.0f}",
                  static_cast<double>(bytes) < needed ? "is cut short" : "does not match its shape", bytes,
                  fmt::join(array.shape, ", "), array.item_bytes, needed));
}

NumericArray::Type type_of(char code) {
  return code == 'f'   ? NumericArray::Type::kFloat
         : code == 'i' ? NumericArray::Type::kSigned
                       : NumericArray::Type::kUnsigned;
}

}  // namespace

NumericArray read_npy(const Path& file) {
  constexpr std::size_t kLongestHeader = 4096;
  NumericArray array;
  const std::uint64_t size = map_file(file, array);
  const std::string_view bytes(reinterpret_cast<const char*>(array.data), size);
  if (!bytes.starts_with(std::string_view("\x93NUMPY").substr(0, size)))
    throw InputError("is not a .npy file");
  const std::size_t start = size > 6 && bytes[6] == 1 ? 10 : 12;
  std::size_t length = 0;
  for (std::size_t i = std::min(start, bytes.size()); i > 8; --i) length = length << 8U | array.data[i - 1];
  if (size < start + length) throw InputError("is cut short, within its header");

  const std::string header(bytes.substr(start, std::min(length, kLongestHeader)));
  std::smatch type;
  std::smatch shape;
  if (!std::regex_search(header, type, std::regex(R"('descr' *: *'([<>|=])(b1|[iu][1248]|f[48])')")) ||
      !std::regex_search(header, shape, std::regex(R"('shape' *: *\(([0-9, ]{0,100})\))"))) {
    throw InputError("must hold booleans, integers, float32 or float64");
  }
  array.big_endian = type[1] == ">";
  array.type = type_of(type.str(2)[0]);
  array.item_bytes = type.str(2)[1] - '0';
  const std::string extents = shape[1];
  for (const auto part : split(extents, ',')) {
    if (const auto extent = parse_number(trim(part)))
      array.shape.push_back(static_cast<Index>(std::min(*extent, 1e15)));
  }
  array.data += start + length;
  require_size(array, size - start - length);
  array.set_strides(std::regex_search(header, std::regex("'fortran_order' *: *True")));
  return array;
}

NumericArray read_raw(const Path& file, const VoxelFormat& format) {
  NumericArray array;
  const std::uint64_t size = map_file(file, array);
  array.type = type_of(format.raw_type[0]);
  array.item_bytes = std::stoi(format.raw_type.substr(format.raw_type.find_first_of("0123456789"))) / 8;
  array.shape = format.raw_shape;
  require_size(array, size);
  array.set_strides(false);
  return array;
}

}  // namespace enskog
