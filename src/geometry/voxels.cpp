#include "geometry/voxels.hpp"

#include "geometry/shapes.hpp"

namespace enskog {
namespace {

constexpr Index kOutside = -1;

/// Voxel i covers [origin + i size, origin + (i + 1) size). An axis that the file lacks is extruded.
class VoxelImage {
 public:
  VoxelImage(const Problem& problem, const Shape& shape, const NumericArray& voxels)
      : problem_(problem), shape_(shape), voxels_(voxels) {}

  /// The part of a voxel's offset that comes from axis i, at a place that counts in nodes from the first's
  /// center.
  [[nodiscard]] Index offset(int i, double place) const {
    const Axis& axis = problem_.axes[i];
    const auto level = shape_.voxels.axes.find(kAxisNames[i]);
    if (level == std::string::npos || !axis.varies()) return 0;
    // A closed end continues the image, so that an inverted one gains no second wall.
    const Metric metric = problem_.metric();
    if (!axis.periodic) place = std::clamp(place, 0.0, axis.nodes - 1.0);
    double position = metric.in_box(i, metric.position(i, place)) - shape_.offset[i] + kOnSurface;
    const auto count = double(voxels_.shape[level]);
    if (position < 0 || position >= shape_.scale * count) position = metric.in_box(i, position);
    const bool covered = position >= 0 && position / shape_.scale < count;
    return covered ? static_cast<Index>(position / shape_.scale) * voxels_.strides[level] : kOutside;
  }

  [[nodiscard]] bool is_solid(Index x, Index y, Index z) const {
    return x != kOutside && y != kOutside && z != kOutside &&
           marks_solid(shape_.voxels, voxels_.at(x + y + z));
  }

 private:
  const Problem& problem_;
  const Shape& shape_;
  const NumericArray& voxels_;
};

/// The image around a solid node that has an open neighbor, in steps of a voxel, or of a node if that is
/// larger.
class FaceNeighborhood {
 public:
  /// The open neighbor lies along `axis`, on the given side.
  FaceNeighborhood(const Shape& shape, const VoxelImage& image, const Node& node, int axis, int side)
      : image_(image), inverted_(shape.invert), axes_{axis, (axis + 1) % 3, (axis + 2) % 3} {
    for (int i = 0; i < 3; ++i) {
      for (int step = -kReach; step <= kReach; ++step)
        offsets_[i][kReach + step] =
            image.offset(axes_[i], node[axes_[i]] + std::max(shape.scale, 1.0) * step * (i == 0 ? side : 1));
    }
  }

  /// Up to its signs.
  [[nodiscard]] Vector normal() const {
    const std::array<bool, 3> sloped{true, has_step(1, -1) || has_step(1, 1),
                                     has_step(2, -1) || has_step(2, 1)};
    Vector normal{};
    normal[axes_[0]] = 1;
    if (!sloped[1] && !sloped[2]) return normal;
    const Vector gradient = smoothed_gradient();
    for (int i = 0; i < 3; ++i) normal[axes_[i]] = sloped[i] ? gradient[i] : 0;
    return normal;
  }

 private:
  static constexpr int kReach = 3;

  /// `up` counts toward the open side.
  [[nodiscard]] bool solid(int up, int first, int second) const {
    return image_.is_solid(offsets_[0][kReach + up], offsets_[1][kReach + first],
                           offsets_[2][kReach + second]) != inverted_;
  }

  /// Whether the flat stretch that the face is part of ends in a step of a staircase, going along one
  /// tangent. Of two stretches that meet on a smooth surface, one is a single voxel long; otherwise they meet
  /// in a true edge.
  [[nodiscard]] bool has_step(int tangent, int way) const {
    const auto at = [&](int up, int along) {
      return solid(up, tangent == 1 ? way * along : 0, tangent == 2 ? way * along : 0);
    };
    const auto is_flat = [&](int along) { return at(0, along) && !at(1, along); };
    int end = 1;
    while (end <= kReach && is_flat(end)) ++end;
    if (end > kReach) return false;
    if (end == 1 && !is_flat(-1)) return true;
    const bool rises = at(1, end);
    return rises ? !at(2, end) || at(2, end - 1) : at(-1, end) || !at(-1, end - 1);
  }

  /// Of the image under a Gaussian of 1.3 steps, at the middle of the face.
  [[nodiscard]] Vector smoothed_gradient() const {
    const auto bell = [](double distance) { return std::exp(-distance * distance / (2 * 1.3 * 1.3)); };
    static const std::array along{bell(0), bell(1), bell(2), bell(3)};
    static const std::array across{bell(0.5), bell(1.5), bell(2.5)};
    Vector gradient{};
    for (int up = 1 - kReach; up <= kReach; ++up) {
      for (int first = -kReach; first <= kReach; ++first) {
        for (int second = -kReach; second <= kReach; ++second) {
          if (!solid(up, first, second)) continue;
          const double weight =
              across[up > 0 ? up - 1 : -up] * along[std::abs(first)] * along[std::abs(second)];
          gradient[0] += weight * (up - 0.5);
          gradient[1] += weight * first;
          gradient[2] += weight * second;
        }
      }
    }
    return gradient;
  }

  const VoxelImage& image_;
  bool inverted_;
  Node axes_;
  std::array<std::array<Index, 2 * kReach + 1>, 3> offsets_{};
};

}  // namespace

bool marks_solid(const VoxelFormat& format, double value) {
  if (format.threshold) return value >= *format.threshold || value == double(float(*format.threshold));
  const auto matches = [&](double listed) { return listed == value || double(float(listed)) == value; };
  return std::ranges::any_of(format.values, matches) == format.values_are_solid;
}

std::vector<char> sample_voxels(const Problem& problem, const Shape& shape, const NumericArray& voxels,
                                const Patch& patch) {
  const VoxelImage image(problem, shape, voxels);
  std::array<std::vector<Index>, 3> offsets;
  for (int i = 0; i < 3; ++i) {
    for (int at = 0; at < patch.size[i]; ++at) offsets[i].push_back(image.offset(i, patch.first[i] + at));
  }
  std::vector<char> solid(patch.count());
  patch.for_each([&](const Node& node, std::size_t at) {
    const auto along = [&](int i) { return offsets[i][node[i] - patch.first[i]]; };
    solid[at] = static_cast<char>(image.is_solid(along(0), along(1), along(2)));
  });
  return solid;
}

void measure_voxel_faces(const Problem& problem, const Shape& shape, const NumericArray& voxels,
                         SolidCells& cells) {
  const VoxelImage image(problem, shape, voxels);
  const Patch& patch = cells.patch;
  patch.for_each([&](const Node& node, std::size_t at) {
    for (int axis = 0; axis < 3 && cells.solid[at] != 0; ++axis) {
      for (const int side : {-1, 1}) {
        const int place = node[axis] - patch.first[axis] + side;
        const std::size_t next = at + side * patch.stride(axis);
        if (place < 0 || place >= patch.size[axis] || cells.solid[next] != 0) continue;
        cells.note_face(at, next,
                        area_share(problem, FaceNeighborhood(shape, image, node, axis, side).normal()));
      }
    }
  });
}

}  // namespace enskog
