#include <fmt/format.h>

#include "enskog/errors.hpp"
#include "io/shapes/shape_files.hpp"

#define ZLIB_CONST
#include <zlib.h>

namespace enskog {

namespace {

/// Calls take(piece) on all that the bytes unpack to.
template <class Take>
void unpack(const std::string& bytes, Take take) {
  constexpr int kGzipOnly = 16 + MAX_WBITS;
  z_stream stream{};
  if (inflateInit2(&stream, kGzipOnly) != Z_OK) throw std::bad_alloc();
  const std::unique_ptr<z_stream, int (*)(z_stream*)> ending(&stream, inflateEnd);
  stream.next_in = reinterpret_cast<const Bytef*>(bytes.data());
  stream.avail_in = static_cast<uInt>(std::min<std::size_t>(bytes.size(), UINT32_MAX));
  std::vector<char> block(1 << 16);
  // A file may hold several streams, one after the other.
  for (int status = Z_OK; status != Z_STREAM_END || stream.avail_in > 0;) {
    if (status == Z_STREAM_END) inflateReset(&stream);
    stream.next_out = reinterpret_cast<Bytef*>(block.data());
    stream.avail_out = static_cast<uInt>(block.size());
    status = inflate(&stream, Z_NO_FLUSH);
    if (status != Z_OK && status != Z_STREAM_END)
      throw InputError("is packed with gzip, and is cut short or damaged");
    take(std::string_view(block.data(), block.size() - stream.avail_out));
  }
}

}  // namespace

std::string without_gzip(std::string bytes, std::size_t limit) {
  if (!bytes.starts_with("\x1f\x8b")) return bytes;
  // It is measured first, since a small file can unpack to more than the memory holds.
  std::size_t size = 0;
  unpack(bytes, [&](std::string_view piece) {
    size += piece.size();
    if (size > limit) throw InputError(fmt::format("unpacks to more than the limit of {} MiB", limit >> 20U));
  });
  std::string text;
  text.reserve(size);
  unpack(bytes, [&](std::string_view piece) { text += piece; });
  return text;
}

}  // namespace enskog
