// A folder of snapshots.
#pragma once

#include "case/problem.hpp"
#include "io/files.hpp"

namespace enskog {

Path snapshot_file(const Path& folder, std::int64_t step);

/// Removes only what enskog writes, from step `first` on, and then the folder if that leaves it empty.
void remove_snapshots(const Path& folder, std::int64_t first);

/// Lists the snapshots that are there, as a time series for ParaView.
void write_series(const Path& folder, const Problem& problem);

}  // namespace enskog
