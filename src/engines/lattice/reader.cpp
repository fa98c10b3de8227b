// The lattice engine's keys of [method].
#include <fmt/format.h>

#include "case/readers.hpp"
#include "engines/lattice/kind.hpp"
#include "engines/lattice/scheme.hpp"

namespace enskog::lattice {
namespace {

void read_omega(Section& section, const Problem& problem, Scheme& method) {
  const bool is_word = section.has_text("omega") && !problem.units.is_physical();
  if (!section.has("omega") || is_word || section.has_word("omega", "enskog")) {
    section.choice("omega", {"enskog"});
    if (!problem.has_spheres())
      section.refuse("omega", "an ideal gas has no Enskog viscosity, so omega must be a frequency");
    return;
  }
  method.omega = section.quantity("omega", dimension::kFrequency, Range::kPositive);
  if (!method.trapezoidal && method.omega >= 2) {
    section.refuse("omega",
                   fmt::format("is {:.4g} in lattice units, and an Euler scheme needs it below 2, or its "
                               "viscosity is negative",
                               method.omega));
  }
}

}  // namespace

Words Kind::keys() const { return {"scheme", "collision", "omega", "pressure", "closure", "friction"}; }

void Kind::read_method(Section& section, FluidSections& sections, Problem& problem) const {
  sections.fluid.forbid({"viscosity"},
                        "needs method.engine = \"linear\"; the lattice engine takes method.omega");
  Scheme& method = problem.method.settings.emplace<Scheme>();
  const auto scheme = section.choice("scheme", {"wb-tr", "dd-tr", "dd-eu", "sd-tr", "sd-eu"});
  method.distribution = scheme.starts_with("wb")   ? Scheme::Distribution::kBalanced
                        : scheme.starts_with("dd") ? Scheme::Distribution::kDouble
                                                   : Scheme::Distribution::kSingle;
  method.trapezoidal = scheme.ends_with("tr");
  method.two_rates = section.choice("collision", {"trt", "bgk"}) == "trt";
  read_omega(section, problem, method);
  method.moment_pressure = section.choice("pressure", {"link", "moment"}) == "moment";
  method.contact_closure = section.choice("closure", {"fmt", "contact"}) == "contact";
  // An Euler step has no half step to predict, so there the two forms are one.
  method.predicted_friction =
      section.choice("friction", {"predicted", "explicit"}) == "predicted" && method.trapezoidal;

  if (method.moment_pressure && !scheme.starts_with("dd")) {
    section.refuse("pressure",
                   fmt::format("needs a dd scheme: the moment is that of g, which {} does not have", scheme));
  }
  if (method.contact_closure && !scheme.starts_with("sd") && !method.moment_pressure) {
    section.refuse("closure",
                   "needs an sd scheme, or dd with pressure = \"moment\": the contact force is no "
                   "gradient, so it has no chemical potential to integrate along links");
  }
  if (method.contact_closure && !problem.has_spheres())
    section.refuse("closure", "has no meaning for an ideal gas");
}

}  // namespace enskog::lattice
