// What a case may hold at most. docs/reference/case.md lists these.
#pragma once

#include <cstddef>

namespace enskog::limit {

inline constexpr std::size_t kCaseBytes = std::size_t{16} << 20U;
inline constexpr std::size_t kGeometryBytes = std::size_t{4096} << 20U;
inline constexpr int kNesting = 16;
inline constexpr std::size_t kSolids = 100000;
inline constexpr std::size_t kListEntries = 1000;
inline constexpr std::size_t kNameBytes = 100;
inline constexpr double kNodesOnAxis = 1 << 20;
/// Keeps a padded plane's index within 32 bits.
inline constexpr double kNodesInPlane = 1 << 28;
inline constexpr double kNodes = 1e11;
inline constexpr double kSteps = 1e15;
inline constexpr double kMassRatio = 1e6;
/// Of a crystal that is repeated, or of carbon that is built.
inline constexpr double kAtoms = 1e7;
/// Of any number, in lattice units, so that its powers stay finite.
inline constexpr double kMagnitude = 1e15;

}  // namespace enskog::limit
