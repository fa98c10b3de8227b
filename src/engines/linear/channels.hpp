// The preconditioner's channels for a case, and how each responds to long waves. None of this changes a
// result; it only sets the number of iterations.
#pragma once

#include "engines/linear/basis.hpp"
#include "geometry/scene.hpp"
#include "kernels/linear/preconditioner.hpp"

namespace enskog::linear {

/// Which channels there are follows from the case alone.
struct ChannelPlan {
  /// `densities` give a mixture's composition.
  ChannelPlan(const Problem& problem, const Basis& basis, const std::vector<double>& densities);

  std::vector<Channel> channels;
  std::vector<ChannelPart<double>> parts;
  int batch;  ///< The channels are transformed so many at a time, which the operator has room for anyway.

  static int table_count(const Problem& problem);
};

/// By Channel::table.
std::vector<ChannelWeight> channel_weights(const Problem& problem, const Survey& survey);

/// The size of a row's streaming at the shortest waves, for a unit of weight.
double streaming_scale(const Problem& problem, int species);

}  // namespace enskog::linear
