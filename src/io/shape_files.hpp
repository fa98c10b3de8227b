// Triangle meshes from STL files and atoms from XYZ files, each given as the file's bytes.
#pragma once

#include "inputs.hpp"

namespace enskog {

/// Binary or text. Refuses a surface that is not closed.
Mesh parse_stl(const std::string& bytes);

std::vector<Atom> parse_xyz(const std::string& bytes, const Shape& shape);

}  // namespace enskog
