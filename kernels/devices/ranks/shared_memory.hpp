#pragma once

#include <memory>

#include "kernels/devices/ranks/ranks.hpp"

namespace enskog {

/// Zeroed memory that all ranks see. Empty on all of them if they are on several machines, if the system
/// refuses, or if ENSKOG_SHARE_MEMORY is 0. Unlike an MPI window it needs no room in /dev/shm, and a failing
/// rank can let go of it alone.
std::shared_ptr<void> share_memory(const Ranks& ranks, std::size_t bytes);

}  // namespace enskog
