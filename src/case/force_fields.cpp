#include "case/force_fields.hpp"

#include <fmt/format.h>

#include "case/readers.hpp"
#include "case/text.hpp"

namespace enskog {
namespace {

/// The minimum of an element's potential with itself: its distance in angstrom, and its depth in kcal/mol.
struct Well {
  std::string_view element;
  double distance, depth;
};

// clang-format off
// Rappe, Casewit, Colwell, Goddard and Skiff, J. Am. Chem. Soc. 114, 10024 (1992), table 1.
constexpr std::array<Well, 103> kUff{{
    {"h", 2.886, 0.044}, {"he", 2.362, 0.056}, {"li", 2.451, 0.025}, {"be", 2.745, 0.085},
    {"b", 4.083, 0.18}, {"c", 3.851, 0.105}, {"n", 3.66, 0.069}, {"o", 3.5, 0.06},
    {"f", 3.364, 0.05}, {"ne", 3.243, 0.042}, {"na", 2.983, 0.03}, {"mg", 3.021, 0.111},
    {"al", 4.499, 0.505}, {"si", 4.295, 0.402}, {"p", 4.147, 0.305}, {"s", 4.035, 0.274},
    {"cl", 3.947, 0.227}, {"ar", 3.868, 0.185}, {"k", 3.812, 0.035}, {"ca", 3.399, 0.238},
    {"sc", 3.295, 0.019}, {"ti", 3.175, 0.017}, {"v", 3.144, 0.016}, {"cr", 3.023, 0.015},
    {"mn", 2.961, 0.013}, {"fe", 2.912, 0.013}, {"co", 2.872, 0.014}, {"ni", 2.834, 0.015},
    {"cu", 3.495, 0.005}, {"zn", 2.763, 0.124}, {"ga", 4.383, 0.415}, {"ge", 4.28, 0.379},
    {"as", 4.23, 0.309}, {"se", 4.205, 0.291}, {"br", 4.189, 0.251}, {"kr", 4.141, 0.22},
    {"rb", 4.114, 0.04}, {"sr", 3.641, 0.235}, {"y", 3.345, 0.072}, {"zr", 3.124, 0.069},
    {"nb", 3.165, 0.059}, {"mo", 3.052, 0.056}, {"tc", 2.998, 0.048}, {"ru", 2.963, 0.056},
    {"rh", 2.929, 0.053}, {"pd", 2.899, 0.048}, {"ag", 3.148, 0.036}, {"cd", 2.848, 0.228},
    {"in", 4.463, 0.599}, {"sn", 4.392, 0.567}, {"sb", 4.42, 0.449}, {"te", 4.47, 0.398},
    {"i", 4.5, 0.339}, {"xe", 4.404, 0.332}, {"cs", 4.517, 0.045}, {"ba", 3.703, 0.364},
    {"la", 3.522, 0.017}, {"ce", 3.556, 0.013}, {"pr", 3.606, 0.01}, {"nd", 3.575, 0.01},
    {"pm", 3.547, 0.009}, {"sm", 3.52, 0.008}, {"eu", 3.493, 0.008}, {"gd", 3.368, 0.009},
    {"tb", 3.451, 0.007}, {"dy", 3.428, 0.007}, {"ho", 3.409, 0.007}, {"er", 3.391, 0.007},
    {"tm", 3.374, 0.006}, {"yb", 3.355, 0.228}, {"lu", 3.64, 0.041}, {"hf", 3.141, 0.072},
    {"ta", 3.17, 0.081}, {"w", 3.069, 0.067}, {"re", 2.954, 0.066}, {"os", 3.12, 0.037},
    {"ir", 2.84, 0.073}, {"pt", 2.754, 0.08}, {"au", 3.293, 0.039}, {"hg", 2.705, 0.385},
    {"tl", 4.347, 0.68}, {"pb", 4.297, 0.663}, {"bi", 4.37, 0.518}, {"po", 4.709, 0.325},
    {"at", 4.75, 0.284}, {"rn", 4.765, 0.248}, {"fr", 4.9, 0.05}, {"ra", 3.677, 0.404},
    {"ac", 3.478, 0.033}, {"th", 3.396, 0.026}, {"pa", 3.424, 0.022}, {"u", 3.395, 0.022},
    {"np", 3.424, 0.019}, {"pu", 3.424, 0.016}, {"am", 3.381, 0.014}, {"cm", 3.326, 0.013},
    {"bk", 3.339, 0.013}, {"cf", 3.313, 0.013}, {"es", 3.299, 0.012}, {"fm", 3.286, 0.012},
    {"md", 3.274, 0.011}, {"no", 3.248, 0.011}, {"lr", 3.236, 0.011},
}};

// Mayo, Olafson and Goddard, J. Phys. Chem. 94, 8897 (1990), table 2.
constexpr std::array<Well, 25> kDreiding{{
    {"h", 3.195, 0.0152}, {"b", 4.02, 0.095}, {"c", 3.8983, 0.0951}, {"n", 3.6621, 0.0774},
    {"o", 3.4046, 0.0957}, {"f", 3.472, 0.0725}, {"na", 3.144, 0.5}, {"al", 4.39, 0.31},
    {"si", 4.27, 0.31}, {"p", 4.15, 0.32}, {"s", 4.03, 0.344}, {"cl", 3.9503, 0.2833},
    {"ca", 3.472, 0.05}, {"fe", 4.54, 0.055}, {"zn", 4.54, 0.055}, {"ga", 4.39, 0.4},
    {"ge", 4.27, 0.4}, {"as", 4.15, 0.41}, {"se", 4.03, 0.43}, {"br", 3.95, 0.37},
    {"in", 4.59, 0.55}, {"sn", 4.47, 0.55}, {"sb", 4.35, 0.55}, {"te", 4.23, 0.57},
    {"i", 4.15, 0.51},
}};
// clang-format on

ForceField named_force_field(bool is_dreiding, const Units& units) {
  const double angstrom = units.read("0.1 nm", dimension::kLength);
  const double kcal = units.read("1 kcal/mol", dimension::kEnergy);
  ForceField field;
  for (Well well : kUff) {
    const auto* own = std::ranges::find(kDreiding, well.element, &Well::element);
    if (is_dreiding && own != kDreiding.end()) well = *own;
    if (is_dreiding && own == kDreiding.end()) field.borrowed.emplace_back(well.element);
    field.elements.emplace_back(
        well.element, LennardJones{angstrom * well.distance / std::pow(2, 1.0 / 6), kcal * well.depth});
  }
  return field;
}

}  // namespace

ForceField read_force_field(Section& section, const Problem& problem) {
  if (!section.has_table("force_field")) {
    const bool is_dreiding = section.choice("force_field", {"uff", "dreiding"}) == "dreiding";
    if (!problem.units.is_physical())
      section.refuse("force_field", "needs units = \"physical\", since its values have units");
    return named_force_field(is_dreiding, problem.units);
  }
  const Words elements = section.keys_of("force_field");
  if (elements.empty()) section.refuse("force_field", "must list one element at least");
  Section table = section.child("force_field", elements);
  ForceField field;
  for (const auto element : elements) {
    Section own = table.child(element, {"sigma", "epsilon"});
    field.elements.emplace_back(
        lowercase(element), LennardJones{own.quantity("sigma", dimension::kLength, Range::kPositive),
                                         own.quantity("epsilon", dimension::kEnergy, Range::kNotNegative)});
  }
  return field;
}

}  // namespace enskog
