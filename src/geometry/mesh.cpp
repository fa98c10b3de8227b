#include "mesh.hpp"

#include <map>

namespace enskog {
namespace {

/// Casts rays along x through the nodes. Each is cast four times, a hair to either side in y and z, so none
/// runs along an edge or a face, and a node on the surface is inside just as it is for a box.
class MeshSampler {
 public:
  MeshSampler(const Problem& problem, const Shape& shape, const Mesh& mesh, const Patch& patch)
      : problem_(problem), patch_(patch), mesh_(mesh), scale_(shape.scale), shift_(shape.offset) {
    const auto [low, high] = bounds_of(shape, mesh);
    for (int i = 0; i < 3; ++i) {
      // Nodes lie at whole numbers here. An axis that does not vary cuts the mesh through its middle.
      shift_[i] -= problem.axes[i].varies() ? 0.5 : (low[i] + high[i]) / 2;
      for (int at = 0; at < patch.size[i]; ++at)
        places_[i][wrapped(problem.axes[i], patch.first[i] + at)].push_back(at);
    }
  }

  [[nodiscard]] std::vector<char> sample() const {
    std::vector<char> solid(patch_.count());
    for (const double y : {-kHair, kHair}) {
      for (const double z : {-kHair * 0.7548776662, kHair * 0.7548776662}) {
        std::vector<Crossing> crossings;
        for (const Triangle& triangle : mesh_.triangles) cross(triangle, {0, y, z}, crossings);
        std::ranges::sort(crossings, {}, [](const Crossing& at) { return std::tie(at.y, at.z, at.x); });
        fill(crossings, solid);
      }
    }
    return solid;
  }

 private:
  static constexpr double kHair = 2.1e-4;

  struct Crossing {
    Index y, z;
    double x;
    int sign;
  };

  /// The places in the patch of a node and its periodic twins.
  [[nodiscard]] const std::vector<int>& places(int axis, Index node) const {
    static const std::vector<int> none;
    const bool exists = problem_.axes[axis].varies() || node == 0;
    const auto found = exists ? places_[axis].find(wrapped(problem_.axes[axis], node)) : places_[axis].end();
    return found == places_[axis].end() ? none : found->second;
  }

  void cross(Triangle corners, const Vector& hair, std::vector<Crossing>& crossings) const {
    for (Vector& corner : corners) {
      for (int i = 0; i < 3; ++i) corner[i] = shift_[i] + scale_ * corner[i] + hair[i];
    }
    const auto span = [&](int i) {
      const auto [low, high] = std::minmax({corners[0][i], corners[1][i], corners[2][i]});
      return std::pair{static_cast<Index>(std::ceil(low)), static_cast<Index>(std::floor(high))};
    };
    const auto [first_y, last_y] = span(1);
    const auto [first_z, last_z] = span(2);
    for (Index z = first_z; z <= last_z; ++z) {
      for (Index y = first_y; y <= last_y && !places(2, z).empty(); ++y) {
        Vector shares{};
        for (int k = 0; k < 3; ++k) {
          const Vector& a = corners[(k + 1) % 3];
          const Vector& b = corners[(k + 2) % 3];
          shares[k] = (a[1] - double(y)) * (b[2] - double(z)) - (a[2] - double(z)) * (b[1] - double(y));
        }
        const int sign = std::ranges::min(shares) > 0 ? 1 : std::ranges::max(shares) < 0 ? -1 : 0;
        if (sign == 0 || places(1, y).empty()) continue;
        const double x = shares[0] * corners[0][0] + shares[1] * corners[1][0] + shares[2] * corners[2][0];
        crossings.push_back({y, z, x / (shares[0] + shares[1] + shares[2]), sign});
      }
    }
  }

  void fill(const std::vector<Crossing>& crossings, std::vector<char>& solid) const {
    int winding = 0;
    for (std::size_t i = 0; i + 1 < crossings.size(); ++i) {
      const Crossing& from = crossings[i];
      const Crossing& to = crossings[i + 1];
      winding = from.y == to.y && from.z == to.z ? winding + from.sign : 0;
      if (mesh_.oriented ? winding == 0 : winding % 2 == 0) continue;
      for (auto x = static_cast<Index>(std::ceil(from.x - kHair)); double(x) <= to.x + kHair; ++x) {
        for (const int k : places(2, from.z)) {
          for (const int j : places(1, from.y)) {
            for (const int at : places(0, x)) solid[at + j * patch_.stride(1) + k * patch_.stride(2)] = 1;
          }
        }
      }
    }
  }

  const Problem& problem_;
  const Patch& patch_;
  const Mesh& mesh_;
  double scale_;
  Vector shift_;
  std::array<std::map<int, std::vector<int>>, 3> places_;
};

}  // namespace

std::array<Vector, 2> bounds_of(const Shape& shape, const Mesh& mesh) {
  std::array<Vector, 2> bounds{Vector{INFINITY, INFINITY, INFINITY}, Vector{-INFINITY, -INFINITY, -INFINITY}};
  for (const Triangle& triangle : mesh.triangles) {
    for (const Vector& corner : triangle) {
      for (int i = 0; i < 3; ++i) {
        bounds[0][i] = std::min(bounds[0][i], shape.offset[i] + shape.scale * corner[i]);
        bounds[1][i] = std::max(bounds[1][i], shape.offset[i] + shape.scale * corner[i]);
      }
    }
  }
  return bounds;
}

std::vector<char> sample_mesh(const Problem& problem, const Shape& shape, const Mesh& mesh,
                              const Patch& patch) {
  return MeshSampler(problem, shape, mesh, patch).sample();
}

}  // namespace enskog
