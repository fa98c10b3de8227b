#include "case/named_fluids.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "case/text.hpp"

namespace enskog {
namespace {

struct NamedFluid {
  std::string_view name, formula;
  const char *mass, *sigma, *epsilon;
};

// docs/theory/real-fluids.md gives each one's source.
constexpr std::array<NamedFluid, 10> kFluids{{
    {"helium", "he", "4.0026 g/mol", "0.2556 nm", "10.22 K"},
    {"neon", "ne", "20.180 g/mol", "0.28010 nm", "33.921 K"},
    {"argon", "ar", "39.948 g/mol", "0.3405 nm", "119.8 K"},
    {"krypton", "kr", "83.798 g/mol", "0.36274 nm", "162.58 K"},
    {"xenon", "xe", "131.29 g/mol", "0.39011 nm", "227.55 K"},
    {"radon", "rn", "222 g/mol", "0.417 nm", "300 K"},
    {"methane", "ch4", "16.043 g/mol", "0.373 nm", "148.0 K"},
    {"nitrogen", "n2", "28.013 g/mol", "0.3698 nm", "95.05 K"},
    {"oxygen", "o2", "31.999 g/mol", "0.358 nm", "117.5 K"},
    {"carbon-dioxide", "co2", "44.010 g/mol", "0.372 nm", "236.1 K"},
}};

const NamedFluid& fluid_of(Section& species) {
  const std::string given = replace_all(replace_all(lowercase(species.text("fluid")), " ", "-"), "_", "-");
  Words names;
  for (const NamedFluid& fluid : kFluids) {
    if (given == fluid.name || given == fluid.formula) return fluid;
    names.push_back(fluid.name);
  }
  species.refuse("fluid", fmt::format("is not in the table; did you mean \"{}\"? It has {}. For another "
                                      "fluid, give mass, sigma and epsilon",
                                      nearest_word(given, names), fmt::join(names, ", ")));
}

}  // namespace

bool is_quadrupolar(Section& species) { return species.has("fluid") && fluid_of(species).formula == "co2"; }

void assume_named_fluids(Section& root, FluidSections& sections, bool physical) {
  for (Section& species : sections.species) {
    if (!species.has("fluid")) continue;
    const NamedFluid& fluid = fluid_of(species);
    if (!physical) species.refuse("fluid", "needs units = \"physical\", since the table's values have units");
    species.assume(toml::table{{"name", species.text("fluid")},
                               {"mass", fluid.mass},
                               {"sigma", fluid.sigma},
                               {"epsilon", fluid.epsilon}},
                   "fluid");
    // The table's values are for the whole potential, of which this cutoff leaves out under 1%.
    root.assume(
        toml::table{
            {"attraction", toml::table{{"kind", "lennard-jones"}, {"cutoff", 6.0}, {"correlations", true}}}},
        "species");
  }
}

}  // namespace enskog
