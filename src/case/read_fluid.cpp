// The species, their amounts, their interactions and what drives them.
#include <fmt/format.h>

#include <numeric>

#include "limits.hpp"
#include "pair_potentials.hpp"
#include "readers.hpp"
#include "text.hpp"

namespace enskog {
namespace {

constexpr double kClosePacking = 0.7405;

double read_mass(FluidSections& sections) {
  std::optional<double> mass;
  if (sections.fluid.has("mass")) mass = sections.fluid.si_quantity("mass", dimension::kMass);
  for (Section& species : sections.species) {
    if (!species.has("mass")) continue;
    const double own = species.si_quantity("mass", dimension::kMass);
    if (mass && std::abs(own / *mass - 1) > 1e-6) {
      species.refuse("mass", "differs from another mass, and all species share one mass in this model");
    }
    mass = mass.value_or(own);
  }
  return mass ? *mass : sections.fluid.si_quantity("mass", dimension::kMass);
}

/// Returns each species' own tail.
std::vector<PairTail> read_species(FluidSections& sections, Problem& problem) {
  const bool lennard_jones = problem.attraction.kind == Attraction::Kind::kLennardJones;
  std::vector<PairTail> tails;
  for (Section& section : sections.species) {
    Species species;
    species.origin = section.origin();
    species.name =
        section.text("name", sections.species.size() == 1 ? "fluid" : fmt::format("s{}", tails.size()));
    if (species.name.size() > limit::kNameBytes) {
      section.refuse("name", fmt::format("is longer than the limit of {} bytes", limit::kNameBytes));
    }
    if (std::ranges::count(problem.species, species.name, &Species::name) > 0) {
      section.refuse("name", "is a duplicate: each species needs its own name");
    }
    if (!problem.has_attraction()) section.forbid({"epsilon", "sigma"}, "needs an [attraction] table");
    if (!lennard_jones)
      section.forbid({"sigma"}, "belongs to lennard-jones; other tails start at the diameter");

    PairTail tail;
    if (problem.has_attraction())
      tail.epsilon = section.quantity("epsilon", dimension::kEnergy, Range::kNotNegative);
    if (lennard_jones) tail.sigma = section.quantity("sigma", dimension::kLength, Range::kPositive);
    const bool derived = lennard_jones && tail.epsilon > 0 && !section.has("diameter");
    species.diameter = derived ? barker_henderson_diameter(tail)
                               : section.quantity("diameter", dimension::kLength, Range::kNotNegative);
    if (!lennard_jones) tail.sigma = species.diameter;
    for (int i = 0; i < 3; ++i) {
      const Axis& axis = problem.axes[i];
      if (species.diameter < (axis.periodic && axis.varies() ? axis.nodes - 1e-9 : limit::kNodesOnAxis))
        continue;
      section.refuse(
          derived ? "sigma" : "diameter",
          fmt::format("is too large for the box: a sphere must be smaller than the periodic length along "
                      "{}, or it overlaps its own image. Use inf for an axis along which nothing varies",
                      kAxisNames[i]));
    }
    species.valence = section.number("valence", Range::kAny, 0);
    problem.species.push_back(species);
    tails.push_back(tail);
  }
  return tails;
}

/// Species without a fraction share what is left.
std::vector<double> read_fractions(FluidSections& sections) {
  double given = 0;
  double missing = 0;
  for (Section& section : sections.species) {
    given += section.has("fraction") ? section.number("fraction", Range::kPositive) : 0;
    missing += section.has("fraction") ? 0 : 1;
  }
  if (missing > 0 ? given >= 1 : std::abs(given - 1) > 0.0101) {
    sections.species.back().refuse("fraction",
                                   fmt::format("the mole fractions must add up to 1, with a share for "
                                               "every species; those given make {:.6g}",
                                               given));
  }
  std::vector<double> fractions;
  for (Section& section : sections.species) {
    fractions.push_back(missing > 0 ? section.number("fraction", Range::kPositive, (1 - given) / missing)
                                    : section.number("fraction", Range::kPositive) / given);
  }
  return fractions;
}

void read_amounts(FluidSections& sections, Problem& problem) {
  Section& fluid = sections.fluid;
  const std::string_view key = fluid.has("packing") ? "packing" : fluid.has("density") ? "density" : "";
  problem.fluid_origin = fluid.origin(key);
  if (std::ranges::any_of(sections.species, [](const Section& section) { return section.has("density"); })) {
    const std::string rule = "cannot go with a density for each species";
    fluid.forbid({"packing", "density"}, rule);
    for (int a = 0; a < problem.species_count(); ++a) {
      sections.species[a].forbid({"fraction"}, rule);
      problem.species[a].density =
          sections.species[a].quantity("density", dimension::kDensity, Range::kPositive);
    }
  } else {
    const auto fractions = read_fractions(sections);
    for (int a = 0; a < problem.species_count(); ++a) problem.species[a].density = fractions[a];
    double total = 0;
    if (!problem.has_spheres()) {
      fluid.forbid({"packing"}, "has no meaning for an ideal gas; give density");
      total = fluid.quantity("density", dimension::kDensity, Range::kPositive,
                             problem.units.is_physical() ? std::nullopt : std::optional(1.0));
    } else if (fluid.first_of("packing", "density")) {
      total = fluid.number("packing", Range::kPositive) / problem.packing();
    } else {
      total = fluid.quantity("density", dimension::kDensity, Range::kPositive);
    }
    for (Species& species : problem.species) species.density *= total;
  }
  if (!(problem.packing() < kClosePacking)) {
    fluid.refuse(key,
                 fmt::format("a packing fraction of {:.4g} cannot fit: it must be below close packing, 0.74",
                             problem.packing()));
  }
  for (const Species& species : problem.species) {
    if (species.density > 1e-18 && species.density < limit::kMagnitude) continue;
    fluid.refuse(key, fmt::format("gives {:.3g} particles of \"{}\" in a cell; the limits are 1e-18 and {:g}",
                                  species.density, species.name, limit::kMagnitude));
  }
  problem.reservoir = fluid.choice("ensemble", {"closed", "reservoir"}) == "reservoir";
}

void read_attraction_kind(Section& section, Attraction& attraction) {
  const auto kind = section.choice("kind", {"lennard-jones", "square-well", "yukawa"}, true);
  if (kind == "square-well") {
    section.allow_only({"kind", "range", "pair"}, "does not belong to a square well");
    attraction = {Attraction::Kind::kSquareWell, section.number("range", Range::kPositive, 1.5), 0, {}};
  } else if (kind == "yukawa") {
    section.allow_only({"kind", "screening", "cutoff", "pair"}, "does not belong to yukawa");
    attraction = {Attraction::Kind::kYukawa,
                  section.number("cutoff", Range::kPositive, 5),
                  section.number("screening", Range::kPositive, 1.8),
                  {}};
  } else {
    section.allow_only({"kind", "cutoff", "pair"}, "does not belong to lennard-jones");
    attraction = {Attraction::Kind::kLennardJones, section.number("cutoff", Range::kPositive, 2.5), 0, {}};
  }
  const double least = kind == "lennard-jones" ? kLennardJonesMinimum : 1;
  if (attraction.cutoff <= least || attraction.cutoff > 100) {
    section.refuse(
        kind == "square-well" ? "range" : "cutoff",
        fmt::format("is in units of each pair's sigma, and must be above {:.4g} and at most 100", least));
  }
}

void read_pairs(Section& section, const std::vector<PairTail>& own, Problem& problem) {
  auto& pairs = problem.attraction.pairs;
  for (std::size_t a = 0; a < own.size(); ++a) {
    for (std::size_t b = 0; b <= a; ++b) {
      pairs.push_back({std::sqrt(own[a].epsilon * own[b].epsilon), (own[a].sigma + own[b].sigma) / 2});
    }
  }
  for (Section& entry : section.children("pair", {"species", "epsilon", "sigma"}, limit::kListEntries)) {
    const auto names = entry.texts("species");
    if (names.size() != 2 || names[0] == names[1]) entry.refuse("species", "must name two different species");
    PairTail& pair = pairs[pair_index(species_named(entry, "species", names[0], problem),
                                      species_named(entry, "species", names[1], problem))];
    if (entry.has("epsilon"))
      pair.epsilon = entry.quantity("epsilon", dimension::kEnergy, Range::kNotNegative);
    if (entry.has("sigma")) pair.sigma = entry.quantity("sigma", dimension::kLength, Range::kPositive);
  }
  if (attraction_range(problem.attraction) > limit::kNodesOnAxis)
    section.refuse("", "reaches beyond any grid");
}

void read_electrostatics(Section& root, FluidSections& sections, Problem& problem) {
  Section section = root.child("electrostatics", {"bjerrum_length", "permittivity"});
  const auto ion =
      std::ranges::find_if(problem.species, [](const Species& species) { return species.valence != 0; });
  if (!section.exists()) {
    const std::string rule = "needs an [electrostatics] table with bjerrum_length or permittivity";
    if (ion != problem.species.end()) sections.species[ion - problem.species.begin()].refuse("valence", rule);
    return sections.fluid.forbid({"counterions"}, rule);
  }
  if (ion == problem.species.end()) section.refuse("", "needs a species with a valence");
  if (section.first_of("bjerrum_length", "permittivity")) {
    problem.bjerrum_length = section.quantity("bjerrum_length", dimension::kLength, Range::kPositive);
  } else {
    if (!problem.units.is_physical())
      section.refuse("permittivity", "needs physical units; give bjerrum_length");
    problem.bjerrum_length = problem.units.bjerrum_length(section.number("permittivity", Range::kPositive));
  }

  Section& fluid = sections.fluid;
  if (problem.reservoir) {
    fluid.forbid({"counterions"}, "is for a closed box; a reservoir supplies them by itself");
    double net = 0;
    double gross = 0;
    for (const Species& species : problem.species) {
      net += species.valence * species.density;
      gross += std::abs(species.valence) * species.density;
    }
    if (std::abs(net) > 1e-6 * gross) {
      fluid.refuse("ensemble",
                   fmt::format("the reservoir is not neutral: its imbalance, the sum of valence times "
                               "density, is {:.6g}",
                               problem.units.to_case(net, dimension::kDensity)));
    }
  } else if (fluid.has("counterions")) {
    problem.counterions = species_named(fluid, "counterions", fluid.text("counterions"), problem);
    if (problem.species[problem.counterions].valence == 0)
      fluid.refuse("counterions", "must name a charged species");
  }
}

}  // namespace

FluidSections::FluidSections(Section& root)
    : fluid(root.child("fluid", {"packing", "density", "ensemble", "temperature", "mass", "counterions"})),
      species(root.children(
          "species",
          {"name", "diameter", "fraction", "density", "acceleration", "valence", "epsilon", "sigma", "mass"},
          kMaxSpecies)) {
  if (species.empty()) root.refuse("species", "at least one [[species]] is required");
}

int species_named(Section& section, std::string_view key, const std::string& name, const Problem& problem) {
  Words names;
  for (const Species& species : problem.species) names.emplace_back(species.name);
  const auto found = std::ranges::find(names, name);
  if (found != names.end()) return static_cast<int>(found - names.begin());
  section.refuse(
      key, fmt::format(R"(no species is named "{}"; did you mean "{}"?)", name, nearest_word(name, names)));
}

Units read_units(Section& root, Section& domain, FluidSections& sections) {
  const auto system = root.choice("units", {"reduced", "lattice", "physical"});
  if (system == "physical") {
    const double resolution = domain.si_quantity("resolution", dimension::kResolution);
    const double kelvin = sections.fluid.si_quantity("temperature", dimension::kTemperature);
    return Units::physical(resolution, kelvin, read_mass(sections));
  }
  const std::string rule = "needs units = \"physical\"; here all species share one mass, which is 1";
  sections.fluid.forbid({"mass"}, rule);
  for (const Section& species : sections.species) species.forbid({"mass"}, rule);
  const double temperature = sections.fluid.number("temperature", Range::kPositive, 1);
  if (system == "reduced") return Units::reduced(domain.number("resolution", Range::kPositive), temperature);
  domain.forbid({"resolution"}, "has no meaning in lattice units, where lengths count nodes");
  return Units::lattice(temperature);
}

void read_fluid(Section& root, FluidSections& sections, Problem& problem) {
  Section attraction = root.child("attraction", {"kind", "cutoff", "range", "screening", "pair"});
  if (attraction.exists()) read_attraction_kind(attraction, problem.attraction);
  const auto tails = read_species(sections, problem);
  if (attraction.exists()) read_pairs(attraction, tails, problem);
  read_amounts(sections, problem);
  read_electrostatics(root, sections, problem);
}

void read_drive(Section& root, FluidSections& sections, Problem& problem) {
  Section drive = root.child("drive", {"acceleration", "pressure_gradient", "electric_field", "modulation"});
  problem.drive.origin = drive.origin(drive.has("acceleration") ? "acceleration" : "");
  if (!problem.has_charges()) drive.forbid({"electric_field"}, "needs a species with a valence");
  const Vector common = drive.vector("acceleration", dimension::kAcceleration, false);
  const Vector gradient = drive.vector("pressure_gradient", dimension::kPressureGradient, false);
  const Vector field = drive.vector("electric_field", dimension::kElectricField, false);
  for (int a = 0; a < problem.species_count(); ++a) {
    Section& own = sections.species[a];
    Species& species = problem.species[a];
    species.acceleration =
        own.has("acceleration") ? own.vector("acceleration", dimension::kAcceleration) : common;
    for (int i = 0; i < 3; ++i) {
      species.acceleration[i] += species.valence * field[i] - gradient[i] / problem.total_density();
    }
  }

  Section modulation = drive.child("modulation", {"axis", "wavelength"});
  if (!modulation.exists()) return;
  problem.drive.modulated_axis = modulation.axis("axis");
  problem.drive.wavelength = modulation.quantity("wavelength", dimension::kLength, Range::kPositive);
  const Axis& axis = problem.axes[problem.drive.modulated_axis];
  if (!axis.varies()) modulation.refuse("axis", "must be an axis of finite length");
  const double waves = axis.nodes / problem.drive.wavelength;
  if (axis.periodic && !(std::abs(waves / std::round(waves) - 1) < 1e-9)) {
    modulation.refuse("wavelength", "must divide the periodic length");
  }
}

}  // namespace enskog
