// The parts of read_case.
#pragma once

#include "case/read_case.hpp"
#include "case/section.hpp"

namespace enskog {

struct FluidSections {
  Section fluid;
  std::vector<Section> species;
  std::vector<double> masses;  ///< In the lattice's unit, once the units are read.

  FluidSections(Section& root, const TermReaders& terms);
};

/// A table's own keys, and those that the terms add to it.
Words with_keys_of(const TermReaders& terms, Words TermKeys::*table, Words keys);

/// Units come first, and depend on the temperature and the masses.
void read_units(Section& root, Section& domain, FluidSections& sections, Problem& problem);
void read_fluid(Section& root, FluidSections& sections, const TermReaders& terms, ExcessMu excess_mu,
                Problem& problem);
/// Refuses a sphere that would overlap its own periodic image.
void require_room(const Problem& problem);
void read_drive(Section& root, FluidSections& sections, const TermReaders& terms, Problem& problem);
void read_walls(Section& root, const TermReaders& terms, Problem& problem);
void read_solids(Section& root, const TermReaders& terms, Problem& problem);
/// The file of a mesh or of atoms, and where it is laid.
void read_placement(Section& section, Shape& shape, const Problem& problem);
/// One value as a table whose only key is empty, or a table by element with its keys in lower case.
ByElement read_by_element(Section& section, std::string_view key, const Dimension& dimension, Range range);
void read_potentials(Section& root, Problem& problem);
std::vector<Region> read_regions(Section& initial, const Problem& problem);
void read_method(Section& root, FluidSections& sections, const EngineReaders& engines, Problem& problem);
void read_run(Section& root, Problem& problem);

int species_named(Section& section, std::string_view key, const std::string& name, const Problem& problem);

}  // namespace enskog
