#include <png.h>

#include <cstring>

#include "enskog/errors.hpp"
#include "io/shapes/image_files.hpp"

namespace enskog {
namespace {

struct PngReader {
  explicit PngReader(std::string_view bytes) : rest(bytes) {
    if (info == nullptr) throw std::bad_alloc();
    png_set_read_fn(png, this, [](png_structp from, png_bytep target, std::size_t count) {
      std::string_view& unread = static_cast<PngReader*>(png_get_io_ptr(from))->rest;
      if (count > unread.size()) png_error(from, "it ends too soon");
      std::memcpy(target, unread.data(), count);
      unread.remove_prefix(count);
    });
  }
  PngReader(const PngReader&) = delete;
  PngReader& operator=(const PngReader&) = delete;
  ~PngReader() { png_destroy_read_struct(&png, &info, nullptr); }

  /// libpng leaves a failing call by longjmp, so `work` must own nothing.
  template <class Work>
  void attempt(const Work& work) {
    if (setjmp(png_jmpbuf(png)) != 0) throw InputError("is cut short or damaged: " + error);
    work();
  }

  static void fail(png_structp from, png_const_charp message) {
    static_cast<PngReader*>(png_get_error_ptr(from))->error = message;
    png_longjmp(from, 1);
  }

  /// A palette of grays only saves room. Any other names labels, whose numbers are the values.
  [[nodiscard]] bool has_gray_palette() const {
    png_colorp colors = nullptr;
    int count = 0;
    return png_get_color_type(png, info) == PNG_COLOR_TYPE_PALETTE &&
           png_get_PLTE(png, info, &colors, &count) != 0 &&
           std::all_of(colors, colors + count,
                       [](png_color c) { return c.red == c.green && c.red == c.blue; });
  }

  std::string_view rest;
  std::string error;
  png_structp png = png_create_read_struct(PNG_LIBPNG_VER_STRING, this, fail,
                                           [](png_structp /*from*/, png_const_charp /*warning*/) {});
  png_infop info = png_create_info_struct(png);
};

}  // namespace

Image parse_png(const SharedBytes& file) {
  PngReader reader(file.bytes);
  png_structp png = reader.png;
  png_infop info = reader.info;
  reader.attempt([&] {
    png_read_info(png, info);
    if (reader.has_gray_palette()) png_set_palette_to_rgb(png);
    png_set_packing(png);
    png_set_strip_alpha(png);
    png_set_interlace_handling(png);
    png_read_update_info(png, info);
  });
  const Index width = png_get_image_width(png, info);
  const Index height = png_get_image_height(png, info);
  const Index channels = png_get_channels(png, info);
  const std::size_t row_bytes = png_get_rowbytes(png, info);
  // Deflate packs by about a thousand at most, and a sample of one bit is unpacked to three bytes at most.
  if (double(row_bytes) * double(height) > 25e3 * double(file.bytes.size())) throw InputError("is cut short");
  require_unpackable(double(row_bytes) * double(height));
  const auto bytes = std::make_shared<std::vector<unsigned char>>(row_bytes * height);
  std::vector<png_bytep> rows(height);
  for (Index row = 0; row < height; ++row) rows[row] = bytes->data() + row * row_bytes;
  reader.attempt([&] { png_read_image(png, rows.data()); });
  return {{bytes,
           bytes->data(),
           NumericArray::Type::kUnsigned,
           png_get_bit_depth(png, info) / 8,
           true,
           {1, channels, height, width},
           {0, 1, width * channels, channels}},
          channels > 1};
}

}  // namespace enskog
