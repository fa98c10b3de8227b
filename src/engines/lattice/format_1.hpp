// Migrates the lattice engine's checkpoints of format 1. docs/developing/formats.md says what differs.
#pragma once

#include "engines/lattice/plan.hpp"

namespace enskog::lattice::format_1 {

/// The numbers of an AndersonHistory, from the stored ones, which may be empty. Throws InputError if they
/// make no sense.
std::vector<double> history_numbers(const std::vector<double>& stored);

inline constexpr int kNowhere = -1;

/// For each stored array its place in the present order, or kNowhere if nothing needs it. With empty
/// `history`, the list ends after the state.
std::vector<int> places(const Problem& problem, const std::vector<double>& history);

}  // namespace enskog::lattice::format_1
