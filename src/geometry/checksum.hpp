// A checksum that is a sum over entries, so that ranks can each add their part, however the grid is split.
#pragma once

#include <cstdint>
#include <cstring>
#include <span>

namespace enskog {

/// The finalizer of the SplitMix64 generator: a bijection that spreads every bit over all others.
inline std::uint64_t scramble(std::uint64_t bits) {
  bits = (bits ^ bits >> 30U) * 0xbf58476d1ce4e5b9U;
  bits = (bits ^ bits >> 27U) * 0x94d049bb133111ebU;
  return bits ^ bits >> 31U;
}

/// `first` is the place of the first value in the whole array.
template <class T>
std::uint64_t checksum(std::span<const T> values, std::uint64_t first) {
  static_assert(sizeof(T) <= sizeof(std::uint64_t));
  std::uint64_t sum = 0;
  for (const T& value : values) {
    std::uint64_t bits = 0;
    std::memcpy(&bits, &value, sizeof value);
    sum += scramble(bits + ++first * 0x9e3779b97f4a7c15U);
  }
  return sum;
}

}  // namespace enskog
