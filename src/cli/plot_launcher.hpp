#pragma once

#include <string>
#include <vector>

namespace enskog::cli {

/// Becomes the Python package's plot command. Returns only by throwing.
[[noreturn]] void launch_plot(const std::vector<std::string>& arguments);

}  // namespace enskog::cli
