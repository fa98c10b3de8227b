#include "io/shapes/sites.hpp"

#include <fmt/format.h>

#include <map>

#include "enskog/errors.hpp"

namespace enskog {
namespace {

/// By part. Of two that are equally occupied, the first in the alphabet.
std::map<std::string, std::string> likeliest_alternatives(const std::vector<AtomSite>& sites) {
  struct Tally {
    double occupancy = 0, sites = 0;
  };
  std::map<std::string, std::map<std::string, Tally>> parts;
  for (const AtomSite& site : sites) {
    if (site.alternative.empty() || !site.has_place) continue;
    Tally& tally = parts[site.part][site.alternative];
    tally = {tally.occupancy + site.atom.occupancy, tally.sites + 1};
  }
  const auto mean = [](const auto& one) { return std::round(1e4 * one.second.occupancy / one.second.sites); };
  std::map<std::string, std::string> chosen;
  for (const auto& [part, alternatives] : parts)
    chosen[part] = std::ranges::max_element(alternatives, {}, mean)->first;
  return chosen;
}

}  // namespace

std::vector<Atom> atoms_of(const std::vector<AtomSite>& sites, std::vector<std::string>& warnings) {
  // Some programs write an occupancy of 0 for every atom.
  const bool has_occupancies =
      std::ranges::any_of(sites, [](const AtomSite& site) { return site.atom.occupancy > 0; });
  const auto chosen = likeliest_alternatives(sites);
  std::vector<Atom> atoms;
  int empty = 0;
  int alternate = 0;
  for (const AtomSite& site : sites) {
    if (!site.has_place || (has_occupancies && site.atom.occupancy <= 0)) {
      ++empty;
    } else if (!site.alternative.empty() && site.alternative != chosen.at(site.part)) {
      ++alternate;
    } else {
      atoms.push_back(site.atom);
      if (!has_occupancies) atoms.back().occupancy = 1;
    }
  }
  if (atoms.empty()) throw InputError("has no atom with a place");
  if (empty > 0)
    warnings.push_back(fmt::format("{} of its sites have no place or no occupancy, and are left out", empty));
  if (alternate > 0) {
    warnings.push_back(
        fmt::format("{} of its sites are alternate places of other atoms, and are left out; the most "
                    "occupied ones are kept",
                    alternate));
  }
  const auto partial = std::ranges::count_if(atoms, [](const Atom& atom) { return atom.occupancy < 0.99; });
  if (partial > 0) {
    warnings.push_back(
        fmt::format("{} of its sites are only partly occupied, and each that is kept counts as a whole atom; "
                    "remove guests and disorder from the file",
                    partial));
  }
  return atoms;
}

}  // namespace enskog
