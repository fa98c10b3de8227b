#include <gtest/gtest.h>
#include <tiffio.h>

#include "enskog/errors.hpp"
#include "io/shapes/image_files.hpp"

namespace enskog {
namespace {

void hosts_handler(const char* /*module*/, const char* /*format*/, va_list /*arguments*/) {}

TEST(Tiff, LeavesTheHostProgramsHandlersAlone) {
  const TIFFErrorHandler errors = TIFFSetErrorHandler(hosts_handler);
  const TIFFErrorHandler warnings = TIFFSetWarningHandler(hosts_handler);
  EXPECT_THROW(parse_tiff({nullptr, "II* and no more"}), InputError);
  EXPECT_EQ(TIFFSetErrorHandler(errors), hosts_handler);
  EXPECT_EQ(TIFFSetWarningHandler(warnings), hosts_handler);
}

}  // namespace
}  // namespace enskog
