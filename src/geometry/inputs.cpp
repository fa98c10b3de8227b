#include "geometry/inputs.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <bit>

#include "enskog/errors.hpp"

namespace enskog {
namespace {

/// IEEE's float of 16 bits: a sign, five bits of exponent and ten of mantissa.
double from_half(std::uint64_t bits) {
  const auto exponent = static_cast<int>(bits >> 10U & 31U);
  const auto mantissa = static_cast<double>(bits & 1023U);
  double size = exponent == 0 ? std::ldexp(mantissa, -24) : std::ldexp(1024 + mantissa, exponent - 25);
  if (exponent == 31) size = mantissa == 0 ? INFINITY : NAN;
  return (bits >> 15U) != 0 ? -size : size;
}

}  // namespace

void NumericArray::set_strides(bool first_axis_fastest) {
  strides.assign(shape.size(), 0);
  Index stride = 1;
  for (std::size_t i = 0; i < shape.size(); ++i) {
    const std::size_t axis = first_axis_fastest ? i : shape.size() - 1 - i;
    strides[axis] = stride;
    stride *= shape[axis];
  }
}

void NumericArray::drop_leading_axes(std::size_t rank) {
  while (shape.size() > rank && shape.front() == 1) {
    shape.erase(shape.begin());
    strides.erase(strides.begin());
  }
}

double NumericArray::at(Index offset) const {
  const unsigned char* item = data + offset * item_bytes;
  std::uint64_t bits = 0;
  for (int i = 0; i < item_bytes; ++i) bits = bits << 8U | item[big_endian ? i : item_bytes - 1 - i];
  if (type == Type::kUnsigned) return static_cast<double>(bits);
  if (type == Type::kFloat) {
    if (item_bytes == 2) return from_half(bits);
    return item_bytes == 8 ? std::bit_cast<double>(bits)
                           : std::bit_cast<float>(static_cast<std::uint32_t>(bits));
  }
  const int unused = 64 - 8 * item_bytes;
  return static_cast<double>(static_cast<std::int64_t>(bits << unused) >> unused);
}

GridArray::GridArray(NumericArray array, const std::string& origin, const Problem& problem, int components)
    : array_(std::move(array)), origin_(origin) {
  std::vector<std::pair<Index, Index>> given;
  for (std::size_t i = 0; i < array_.shape.size(); ++i) {
    if (array_.shape[i] != 1) given.emplace_back(array_.shape[i], array_.strides[i]);
  }
  const auto& axes = problem.axes;
  const auto fits = [&](const std::array<Index, 5>& wanted) {
    std::size_t next = 0;
    for (std::size_t i = 0; i < wanted.size(); ++i) {
      strides_[i] = 0;
      if (wanted[i] == 1) continue;
      if (next == given.size() || given[next].first != wanted[i]) return false;
      strides_[i] = given[next++].second;
    }
    return next == given.size();
  };
  for (const Index species : {1, problem.species_count()}) {
    // Results give three components of a velocity even in two dimensions.
    for (const Index last : {components, components > 1 ? 3 : 1}) {
      if (fits({species, axes[2].nodes, axes[1].nodes, axes[0].nodes, last})) return;
    }
  }
  throw InputError(
      fmt::format("{}: has shape ({}), but the grid needs ({}, {}, {}{}) as [z, y, x{}]; axes of length 1 "
                  "may be left out, and a first axis may run over the {} species",
                  origin, fmt::join(array_.shape, ", "), axes[2].nodes, axes[1].nodes, axes[0].nodes,
                  components > 1 ? fmt::format(", {}", components) : "", components > 1 ? ", component" : "",
                  problem.species_count()));
}

NumericArray GridArray::as_voxels(const Problem& problem) const {
  if (by_species())
    throw InputError(origin_ + ": a solid is the same for all species, so it takes no axis for them");
  NumericArray voxels = array_;
  voxels.shape = {problem.axes[2].nodes, problem.axes[1].nodes, problem.axes[0].nodes};
  voxels.strides = {strides_[1], strides_[2], strides_[3]};
  return voxels;
}

double GridArray::at(int species, const Node& node, int component) const {
  return array_.at(species * strides_[0] + node[2] * strides_[1] + node[1] * strides_[2] +
                   node[0] * strides_[3] + component * strides_[4]);
}

}  // namespace enskog
