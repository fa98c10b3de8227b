// The CPU device's threads and memory.
#pragma once

#include <cstddef>
#include <functional>
#include <memory>

#include "kernels/core/portable.hpp"

namespace enskog::cpu {

/// Runs body(first, end, thread) on pieces of [0, count). Which thread gets which piece varies from call to
/// call. Denormal numbers are flushed to zero meanwhile, since they slow a kernel a hundredfold.
void parallel_ranges(int threads, Index count, const std::function<void(Index, Index, int)>& body);

/// Uninitialized, aligned to a cache line, and on huge pages if large.
std::shared_ptr<void> allocate(std::size_t bytes);

/// The same with zeros. Of a large block, only what is used takes up memory.
std::shared_ptr<void> allocate_zeros(std::size_t bytes);

}  // namespace enskog::cpu
