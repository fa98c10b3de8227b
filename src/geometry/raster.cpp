#include "raster.hpp"

#include <fmt/format.h>

#include <set>

#include "enskog/errors.hpp"
#include "mesh.hpp"
#include "shapes.hpp"

namespace enskog {
namespace {

using Cells = std::vector<char>;

bool marks_solid(const VoxelFormat& format, double value) {
  const auto matches = [&](double listed) { return listed == value || double(float(listed)) == value; };
  return std::ranges::any_of(format.values, matches) == format.values_are_solid;
}

/// Voxel i covers [origin + i size, origin + (i + 1) size). An axis that the file lacks is extruded.
Cells sample_voxels(const Problem& problem, const Shape& shape, const NumericArray& voxels,
                    const Patch& patch) {
  constexpr Index kOutside = -1;
  std::array<std::vector<Index>, 3> offsets;
  for (int i = 0; i < 3; ++i) {
    const Axis& axis = problem.axes[i];
    const auto level = shape.voxels.axes.find(kAxisNames[i]);
    offsets[i].assign(patch.size[i], 0);
    for (int at = 0; at < patch.size[i] && level != std::string::npos && axis.varies(); ++at) {
      // A closed end continues the image, so that an inverted one gains no second wall.
      const int node = std::clamp(wrapped(axis, patch.first[i] + at), 0, axis.nodes - 1);
      double position = node + 0.5 - shape.offset[i] + kOnSurface;
      const double extent = shape.scale * double(voxels.shape[level]);
      if (axis.periodic && (position < 0 || position >= extent))
        position -= axis.nodes * std::floor(position / axis.nodes);
      const bool covered = position >= 0 && position / shape.scale < double(voxels.shape[level]);
      offsets[i][at] =
          covered ? static_cast<Index>(position / shape.scale) * voxels.strides[level] : kOutside;
    }
  }
  Cells solid(patch.count());
  patch.for_each([&](const Node& node, std::size_t at) {
    Index offset = 0;
    for (int i = 0; i < 3; ++i) {
      const Index part = offsets[i][node[i] - patch.first[i]];
      if (part == kOutside) return;
      offset += part;
    }
    solid[at] = static_cast<char>(marks_solid(shape.voxels, voxels.at(offset)));
  });
  return solid;
}

/// One axis of a distance transform, from nodes to the faces of cells.
void spread(const Patch& patch, int axis, int reach, std::vector<float>& squared) {
  const std::vector<float> before = squared;
  const std::ptrdiff_t stride = patch.stride(axis);
  patch.for_each([&](const Node& node, std::size_t at) {
    const int place = node[axis] - patch.first[axis];
    for (int apart = 1; apart <= reach; ++apart) {
      const auto gap = static_cast<float>((apart - 0.5) * (apart - 0.5));
      if (gap >= squared[at]) break;
      if (place >= apart) squared[at] = std::min(squared[at], before[at - apart * stride] + gap);
      if (place + apart < patch.size[axis])
        squared[at] = std::min(squared[at], before[at + apart * stride] + gap);
    }
  });
}

void check_voxels(const Problem& problem, const Shape& shape, const NumericArray& voxels,
                  std::vector<std::string>& warnings) {
  const std::string& origin = shape.source.origin;
  const VoxelFormat& format = shape.voxels;
  Index count = 1;
  for (std::size_t level = 0; level < format.axes.size(); ++level) {
    const int i = format.axes[level] - 'x';
    const double extent = shape.scale * double(voxels.shape[level]);
    count *= voxels.shape[level];
    if (!problem.axes[i].varies() && voxels.shape[level] > 1) {
      throw InputError(
          fmt::format("{}: has {} voxels along {}, where the domain does not vary; check axes = \"{}\"",
                      origin, voxels.shape[level], kAxisNames[i], format.axes));
    }
    if (problem.axes[i].varies() && std::abs(extent - problem.axes[i].nodes) > 0.5) {
      warnings.push_back(
          fmt::format("{}: the voxels span {:.6g} along {} and the domain {:.6g}; check axes = \"{}\" "
                      "(slowest first) and voxel_size",
                      origin, problem.units.to_case(extent, dimension::kLength), kAxisNames[i],
                      problem.units.to_case(problem.axes[i].nodes, dimension::kLength), format.axes));
    }
  }
  for (Index at = 0; voxels.type == NumericArray::Type::kFloat && at < count; ++at) {
    if (std::isnan(voxels.at(at))) throw InputError(origin + ": holds nan, which is neither solid nor pore");
  }
  if (format.is_mask) return;
  std::set<double> seen;
  for (Index at = 0; at < count; ++at) {
    if (marks_solid(format, voxels.at(at)) == format.values_are_solid) return;
    if (seen.size() < 8) seen.insert(voxels.at(at));
  }
  throw InputError(fmt::format("{}: no voxel has one of the {} [{}]; values in it are {}", origin,
                               format.values_are_solid ? "solid_values" : "pore_values",
                               fmt::join(format.values, ", "), fmt::join(seen, ", ")));
}

void check_mesh(const Problem& problem, const Shape& shape, const Mesh& mesh) {
  constexpr double kFarthest = 20;
  const auto [low, high] = bounds_of(shape, mesh);
  const double longest = problem.longest_axis();
  for (int i = 0; i < 3; ++i) {
    if (low[i] > -kFarthest * longest && high[i] < kFarthest * longest) continue;
    throw InputError(
        fmt::format("{}: runs from {:.6g} to {:.6g} along {}, beyond the limit of {} times the domain; "
                    "check scale and origin",
                    shape.source.origin, problem.units.to_case(low[i], dimension::kLength),
                    problem.units.to_case(high[i], dimension::kLength), kAxisNames[i], kFarthest));
  }
}

}  // namespace

std::vector<double> distances_to_raster(const Problem& problem, const Shape& shape, const SolidData& data,
                                        const Patch& patch, double reach) {
  const int longest = problem.longest_axis();
  const int margin = static_cast<int>(std::min<double>(std::ceil(reach), longest));
  const Patch wide = patch.grown(problem, margin);
  const Cells cells = shape.kind == Shape::Kind::kVoxels ? sample_voxels(problem, shape, data.voxels, wide)
                                                         : sample_mesh(problem, shape, data.mesh, wide);
  std::vector<float> squared(wide.count());
  for (std::size_t at = 0; at < cells.size(); ++at)
    squared[at] = (cells[at] != 0) != shape.invert ? 0 : INFINITY;
  for (int axis = 0; axis < 3; ++axis) spread(wide, axis, margin, squared);

  std::vector<double> distances(patch.count());
  patch.for_each([&](const Node& node, std::size_t at) {
    const double value = squared[wide.index(node)];
    distances[at] = value == 0 ? -0.5 : std::min(std::sqrt(value), reach);
  });
  return distances;
}

void check_placement(const Problem& problem, const Shape& shape, const SolidData& data,
                     std::vector<std::string>& warnings) {
  if (shape.kind == Shape::Kind::kVoxels) check_voxels(problem, shape, data.voxels, warnings);
  if (shape.kind == Shape::Kind::kStl) check_mesh(problem, shape, data.mesh);
}

}  // namespace enskog
