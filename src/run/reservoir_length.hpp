// Whether the fluid on both sides of a membrane stands for two endless reservoirs.
#pragma once

#include "engines/engine.hpp"

namespace enskog {

/// Empty if it does, or if the pore is the same all along the axis. The engine must hold the equilibrium.
std::string reservoir_warning(const Problem& problem, const Layout& layout, const Survey& survey,
                              Engine& engine, int axis);

}  // namespace enskog
