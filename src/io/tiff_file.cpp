#include <fcntl.h>
#include <fmt/format.h>
#include <tiffio.h>

#include <bit>
#include <cstring>

#include "array_files.hpp"
#include "enskog/errors.hpp"
#include "files.hpp"
#include "limits.hpp"

namespace enskog {
namespace {

thread_local std::string first_error;

void note_error(const char* /*module*/, const char* format, va_list arguments) {
  std::array<char, 256> text{};
  std::vsnprintf(text.data(), text.size(), format, arguments);
  if (first_error.empty()) first_error = text.data();
}

void require(bool success) {
  if (!success || !first_error.empty()) throw InputError("is cut short or is no TIFF file: " + first_error);
}

template <class T>
T field_of(TIFF* tiff, ttag_t tag) {
  T value = 0;
  TIFFGetFieldDefaulted(tiff, tag, &value);
  return value;
}

struct Page {
  std::size_t width, height, bits, format, samples;

  explicit Page(TIFF* tiff)
      : width(field_of<std::uint32_t>(tiff, TIFFTAG_IMAGEWIDTH)),
        height(field_of<std::uint32_t>(tiff, TIFFTAG_IMAGELENGTH)),
        bits(field_of<std::uint16_t>(tiff, TIFFTAG_BITSPERSAMPLE)),
        format(field_of<std::uint16_t>(tiff, TIFFTAG_SAMPLEFORMAT)),
        samples(field_of<std::uint16_t>(tiff, TIFFTAG_SAMPLESPERPIXEL)) {}
  bool operator==(const Page&) const = default;
  [[nodiscard]] std::size_t item_bytes() const { return (bits + 7) / 8; }
};

/// A strip is read as a tile of the page's width.
void read_page(TIFF* tiff, const Page& page, unsigned char* target) {
  const bool tiled = TIFFIsTiled(tiff) != 0;
  const std::size_t width = tiled ? field_of<std::uint32_t>(tiff, TIFFTAG_TILEWIDTH) : page.width;
  const std::size_t height =
      tiled ? field_of<std::uint32_t>(tiff, TIFFTAG_TILELENGTH)
            : std::min<std::size_t>(field_of<std::uint32_t>(tiff, TIFFTAG_ROWSPERSTRIP), page.height);
  const std::size_t row_bytes = (width * page.bits + 7) / 8;
  require(width > 0 && height > 0 && double(row_bytes) * double(height) < limit::kGeometryBytes);
  std::vector<unsigned char> block(row_bytes * height);
  std::uint32_t index = 0;
  for (std::size_t top = 0; top < page.height; top += height) {
    for (std::size_t left = 0; left < page.width; left += width) {
      require((tiled ? TIFFReadEncodedTile : TIFFReadEncodedStrip)(tiff, index++, block.data(),
                                                                   std::ssize(block)) >= 0);
      const std::size_t count = std::min(width, page.width - left);
      for (std::size_t row = 0; row < std::min(height, page.height - top); ++row) {
        const unsigned char* source = &block[row * row_bytes];
        unsigned char* start = target + ((top + row) * page.width + left) * page.item_bytes();
        if (page.bits > 1) std::memcpy(start, source, count * page.item_bytes());
        for (std::size_t x = 0; page.bits == 1 && x < count; ++x)
          start[x] = source[x / 8] >> (7 - x % 8) & 1U;
      }
    }
  }
}

}  // namespace

NumericArray read_tiff(const Path& file) {
  if (OpenFile(file, O_RDONLY | O_NONBLOCK).size() == 0) throw InputError("is empty");
  first_error.clear();
  TIFFSetErrorHandler(note_error);
  TIFFSetWarningHandler(nullptr);
  const std::unique_ptr<TIFF, void (*)(TIFF*)> tiff(TIFFOpen(file.c_str(), "rm"), TIFFClose);
  require(tiff != nullptr);
  const Page page(tiff.get());
  const bool floats = page.format == SAMPLEFORMAT_IEEEFP;
  if (page.samples != 1 || !std::has_single_bit(page.bits) || page.bits > 64 ||
      (page.bits > 1 && page.bits < (floats ? 32 : 8))) {
    throw InputError("must be a gray image of 1, 8, 16, 32 or 64 bits, not a color one");
  }
  const std::size_t pages = TIFFNumberOfDirectories(tiff.get());
  require(pages > 0);
  if (double(page.width) * double(page.height) * double(page.item_bytes() * pages) > limit::kGeometryBytes) {
    throw InputError(fmt::format("unpacks to more than the limit of {} MiB; use .npy, which has none",
                                 limit::kGeometryBytes >> 20U));
  }

  const std::size_t page_bytes = page.width * page.height * page.item_bytes();
  const auto bytes = std::make_shared<std::vector<unsigned char>>(page_bytes * pages);
  for (std::size_t i = 0; i < pages; ++i) {
    require(i == 0 || TIFFReadDirectory(tiff.get()) != 0);
    if (Page(tiff.get()) != page)
      throw InputError(fmt::format("page {} differs from the first in size or type", i + 1));
    read_page(tiff.get(), page, bytes->data() + i * page_bytes);
  }
  using Type = NumericArray::Type;
  NumericArray array{bytes,
                     bytes->data(),
                     floats                            ? Type::kFloat
                     : page.format == SAMPLEFORMAT_INT ? Type::kSigned
                                                       : Type::kUnsigned,
                     static_cast<int>(page.item_bytes()),
                     std::endian::native == std::endian::big,
                     {Index(pages), Index(page.height), Index(page.width)},
                     {}};
  array.set_strides(false);
  return array;
}

}  // namespace enskog
