// The text of a CIF file into its tags and values. This part is C++17, since Clang does not take the parser
// of gemmi 0.5 as C++20.
#pragma once

#include <string>
#include <vector>

namespace enskog {

/// The values of one tag, without their quotes. One that is not known is empty.
struct CifColumn {
  std::string tag;
  std::vector<std::string> values;
  std::size_t line = 0;
};

/// The columns of each data block. Throws std::runtime_error, with the line.
std::vector<std::vector<CifColumn>> cif_blocks(const std::string& text);

}  // namespace enskog
