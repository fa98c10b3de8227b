// The flow that Navier and Stokes give a slit or a tube, which a pore's own is compared with.
#pragma once

#include "geometry/scene.hpp"

namespace enskog {

/// With the slip length b, its permeability is no_slip (1 + b / doubling_slip).
struct Poiseuille {
  double no_slip;
  double doubling_slip;
  double size;  ///< The slit's width or the tube's diameter.
};

/// Between the solids' surfaces, or through the centers of built carbon atoms. Empty unless the pore is one
/// slit or one tube along the axis.
std::optional<Poiseuille> poiseuille_flow(const Problem& problem, const Survey& survey, int axis);

}  // namespace enskog
