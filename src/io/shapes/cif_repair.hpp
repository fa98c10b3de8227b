#pragma once

#include <string>

namespace enskog {

/// A CIF file's text with every line emptied that says nothing of its cell, symmetry, formula or atoms, so
/// that flaws there do no harm. The lines keep their numbers.
std::string structure_part_of_cif(const std::string& text);

}  // namespace enskog
