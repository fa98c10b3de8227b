#include "io/shapes/array_files.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <fmt/ranges.h>
#include <sys/mman.h>
#include <zip.h>

#include "case/limits.hpp"
#include "case/text.hpp"
#include "enskog/errors.hpp"
#include "io/files.hpp"

namespace enskog {
namespace {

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

/// The words and brackets of a Python literal, without its quotes, commas, colons and comments.
std::vector<std::string_view> tokens_of(std::string_view text) {
  std::vector<std::string_view> tokens;
  for (std::size_t at = 0; at < text.size();) {
    const char letter = text[at];
    std::size_t end = at + 1;
    if (letter == '\'' || letter == '"') {
      end = std::min(text.find(letter, end), text.size());
      if (end > at + 1) tokens.push_back(text.substr(at + 1, end - at - 1));
      ++end;
    } else if (letter == '#') {
      end = text.find('\n', at);
    } else if (std::string_view("()[]").find(letter) != std::string_view::npos) {
      tokens.push_back(text.substr(at, 1));
    } else if (std::isalnum(static_cast<unsigned char>(letter)) != 0 || letter == '-') {
      end = text.find_first_of(" \t\r\n,:()[]{}'\"#", at);
      const bool is_prefix = end != std::string_view::npos && (text[end] == '\'' || text[end] == '"');
      if (!is_prefix) tokens.push_back(text.substr(at, end - at));
    }
    at = end;
  }
  return tokens;
}

/// NumPy writes a code such as "<f8", and also takes a name such as "float64" or a letter such as "d".
void set_type(std::string_view spelled, NumericArray& array) {
  static const std::map<std::string_view, std::string_view> kOtherSpellings{
      {"?", "b1"},      {"bool", "b1"},    {"b", "i1"},       {"int8", "i1"},   {"B", "u1"},
      {"uint8", "u1"},  {"h", "i2"},       {"int16", "i2"},   {"H", "u2"},      {"uint16", "u2"},
      {"i", "i4"},      {"int32", "i4"},   {"I", "u4"},       {"uint32", "u4"}, {"l", "i8"},
      {"q", "i8"},      {"int64", "i8"},   {"int", "i8"},     {"L", "u8"},      {"Q", "u8"},
      {"uint64", "u8"}, {"e", "f2"},       {"float16", "f2"}, {"f", "f4"},      {"float32", "f4"},
      {"d", "f8"},      {"float64", "f8"}, {"float", "f8"},   {"double", "f8"}};
  array.big_endian = spelled.starts_with('>');
  std::string_view code = spelled.substr(spelled.find_first_of("<>|=") == 0 ? 1 : 0);
  if (kOtherSpellings.contains(code)) code = kOtherSpellings.at(code);
  if (std::ranges::none_of(kOtherSpellings, [&](const auto& known) { return known.second == code; })) {
    throw InputError(fmt::format("must hold booleans, integers or floats of up to 64 bits, not {}",
                                 spelled == "[" || spelled == "(" ? "records" : spelled.substr(0, 20)));
  }
  array.type = type_of(code[0]);
  array.item_bytes = code[1] - '0';
}

/// The header is a Python dictionary, in any spelling. Returns whether the first axis is the fastest.
bool read_npy_header(std::string_view header, NumericArray& array) {
  const auto tokens = tokens_of(header);
  const auto value_of = [&](std::string_view key) {
    const auto found = std::ranges::find(tokens, key);
    if (tokens.end() - found < 2) throw InputError(fmt::format("is damaged: its header has no '{}'", key));
    return found + 1;
  };
  set_type(*value_of("descr"), array);
  for (auto token = value_of("shape") + 1; token != tokens.end() && *token != ")" && *token != "]"; ++token) {
    // Python 2 wrote 8L.
    const double extent = parse_number(replace_all(lowercase(*token), "l", "")).value_or(-1);
    if (!(extent >= 0 && extent < 1e15) || array.shape.size() == 64)
      throw InputError("is damaged: its header has no valid shape");
    array.shape.push_back(static_cast<Index>(extent));
  }
  return *value_of("fortran_order") == "True";
}

}  // namespace

SharedBytes map_file(const Path& path) {
  const OpenFile file(path, O_RDONLY | O_NONBLOCK);
  const std::uint64_t size = file.size();
  if (size == 0) throw InputError("is empty");
  void* memory = mmap(nullptr, size, PROT_READ, MAP_PRIVATE, file.descriptor(), 0);
  if (memory == MAP_FAILED) fail_on_file(path, "cannot be mapped");
  return {{memory, [size](void* mapped) { munmap(mapped, size); }}, {static_cast<const char*>(memory), size}};
}

NumericArray parse_npy(const SharedBytes& file) {
  const std::string_view bytes = file.bytes;
  if (!bytes.starts_with(std::string_view("\x93NUMPY").substr(0, bytes.size())))
    throw InputError("is neither a .npy nor a .npz file; save the array with numpy.save");
  NumericArray array{file.owner, reinterpret_cast<const unsigned char*>(bytes.data())};
  const std::size_t start = bytes.size() > 6 && bytes[6] == 1 ? 10 : 12;
  std::size_t length = 0;
  for (std::size_t i = std::min(start, bytes.size()); i > 8; --i) length = length << 8U | array.data[i - 1];
  if (bytes.size() < start + length) throw InputError("is cut short, within its header");

  const bool first_axis_fastest = read_npy_header(bytes.substr(start, length), array);
  array.data += start + length;
  require_size(array, bytes.size() - start - length);
  array.set_strides(first_axis_fastest);
  return array;
}

NumericArray parse_npz(const SharedBytes& file, const std::string& name) {
  zip_source_t* source = zip_source_buffer_create(file.bytes.data(), file.bytes.size(), 0, nullptr);
  const std::unique_ptr<zip_t, void (*)(zip_t*)> archive(zip_open_from_source(source, ZIP_RDONLY, nullptr),
                                                         zip_discard);
  if (!archive) {
    zip_source_free(source);
    throw InputError("is cut short, or is no .npz file");
  }
  std::vector<std::string> names;
  for (zip_int64_t i = 0; i < zip_get_num_entries(archive.get(), 0); ++i) {
    const char* entry = zip_get_name(archive.get(), i, 0);
    const std::string_view full = entry != nullptr ? entry : "";
    if (full.ends_with(".npy")) names.emplace_back(full.substr(0, full.size() - 4));
  }
  if (names.empty()) throw InputError("is a zip archive without a .npy file in it; unpack it first");
  if (name.empty() ? names.size() > 1 : std::ranges::count(names, name) == 0) {
    throw InputError(
        fmt::format("holds the arrays {}; name one of them with the key \"array\", or save it alone",
                    fmt::join(names, ", ")));
  }

  const std::string entry = (name.empty() ? names[0] : name) + ".npy";
  const std::unique_ptr<zip_file_t, int (*)(zip_file_t*)> packed(zip_fopen(archive.get(), entry.c_str(), 0),
                                                                 zip_fclose);
  const auto bytes = std::make_shared<std::string>();
  std::vector<char> block(1 << 16);
  for (zip_int64_t count = 1; count > 0;) {
    count = packed ? zip_fread(packed.get(), block.data(), block.size()) : -1;
    if (count < 0) throw InputError(fmt::format("is damaged: {} does not unpack", entry));
    bytes->append(block.data(), count);
    require_unpackable(static_cast<double>(bytes->size()));
  }
  return parse_npy({bytes, *bytes});
}

NumericArray read_numpy(const Path& file, const std::string& name) {
  const SharedBytes mapped = map_file(file);
  return mapped.bytes.starts_with("PK") ? parse_npz(mapped, name) : parse_npy(mapped);
}

NumericArray read_raw(const Path& file, const VoxelFormat& format) {
  const SharedBytes mapped = map_file(file);
  NumericArray array{mapped.owner, reinterpret_cast<const unsigned char*>(mapped.bytes.data())};
  array.type = type_of(format.raw_type[0]);
  array.item_bytes = std::stoi(format.raw_type.substr(format.raw_type.find_first_of("0123456789"))) / 8;
  array.shape = format.raw_shape;
  require_size(array, mapped.bytes.size());
  array.set_strides(false);
  return array;
}

void require_unpackable(double bytes) {
  if (bytes <= limit::kGeometryBytes) return;
  throw InputError(fmt::format("unpacks to more than the limit of {} MiB; use .npy, which has none",
                               limit::kGeometryBytes >> 20U));
}

}  // namespace enskog
