#include "case/text.hpp"

#include <gtest/gtest.h>

#include "case/units.hpp"
#include "io/files.hpp"

namespace enskog {
namespace {

TEST(Units, QuantitiesHaveTheirValuesInSi) {
  const auto expect = [](const char* text, const Dimension& dimension, double value) {
    EXPECT_NEAR(parse_quantity(text, dimension, 300) / value, 1, 1e-9) << text;
  };
  expect("0.34 nm", dimension::kLength, 0.34e-9);
  expect("3.4\u00c5", dimension::kLength, 0.34e-9);
  expect("1 mol/L", dimension::kDensity, 6.02214076e26);
  expect("100 mM", dimension::kDensity, 6.02214076e25);
  expect("21 nm^-3", dimension::kDensity, 21e27);
  expect("24 /nm", dimension::kResolution, 24e9);
  expect("5 MPa/um", dimension::kPressureGradient, 5e12);
  expect("5 MPa/\u00b5m", dimension::kPressureGradient, 5e12);
  expect("-0.05 C/m^2", dimension::kSurfaceCharge, -0.05);
  expect("1 e/nm\u00b2", dimension::kSurfaceCharge, 0.1602176634);
  expect("39.948 g/mol", dimension::kMass, 39.948e-3 / 6.02214076e23);
  expect("120 K", dimension::kEnergy, 120 * 1.380649e-23);
  expect("2 kT", dimension::kEnergy, 600 * 1.380649e-23);
  expect("1e-2 V/nm", dimension::kElectricField, 1e7);
}

TEST(Units, WrongQuantitiesAreRefused) {
  for (const char* text : {"0.34", "nm", "0,34 nm", "0.34 ns", "0.34 parsec", "0.34 nm 2", ""}) {
    EXPECT_THROW(parse_quantity(text, dimension::kLength), std::invalid_argument) << text;
  }
}

TEST(Units, WaterHasItsKnownBjerrumLength) {
  EXPECT_NEAR(Units::physical(1e9, 298.15, 3e-26).bjerrum_length(78.5), 0.7140, 1e-4);
}

TEST(Text, MalformedUtf8IsFound) {
  EXPECT_TRUE(is_utf8("a\u00e9\u20ac\U0001F600"));
  for (const char* text : {"\xe9", "\xc3", "\xc0\xaf", "\xed\xa0\x80", "\xff\xff\xff\xff"})
    EXPECT_FALSE(is_utf8(text));
}

TEST(Text, CsvFieldsAreNeverFormulas) {
  EXPECT_EQ(csv_field("=1+1"), "'=1+1");
  EXPECT_EQ(csv_field("-1e-3"), "-1e-3");
  EXPECT_EQ(csv_field("@a,\"b\""), "\"'@a,\"\"b\"\"\"");
}

}  // namespace
}  // namespace enskog
