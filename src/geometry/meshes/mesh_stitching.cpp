#include <map>

#include "geometry/meshes/mesh_shells.hpp"

namespace enskog {
namespace {

using Face = StitchedMesh::Face;

/// Float32, or seven digits of text, round a coordinate by up to 5e-7 of its size, and CAD programs leave
/// seams somewhat wider than that. No grid resolves a gap of 1e-5 of the whole.
double tolerance_of(const std::vector<Vector>& points) {
  Bounds bounds;
  for (const Vector& point : points) bounds.include(point);
  const double farthest = std::max(norm(bounds.low), norm(bounds.high));
  return std::min(1e-6 * farthest + 1e-5 * bounds.diagonal(), 1e-3 * bounds.diagonal());
}

/// Sorted along a direction that no mesh is flat in, near points are near in the list too.
DisjointSets weld(const std::vector<Vector>& points, double tolerance) {
  constexpr Vector kSlanted{0.4655712319, 0.6823278038, 0.5636241622};
  std::vector<std::pair<double, int>> order(points.size());
  for (std::size_t i = 0; i < points.size(); ++i)
    order[i] = {inner(points[i], kSlanted), static_cast<int>(i)};
  std::ranges::sort(order);
  DisjointSets same(points.size());
  for (std::size_t i = 0; i < order.size(); ++i) {
    for (std::size_t j = i + 1; j < order.size() && order[j].first - order[i].first <= tolerance; ++j) {
      if (norm(between(points[order[i].second], points[order[j].second])) <= tolerance)
        same.join(order[i].second, order[j].second);
    }
  }
  return same;
}

void merge_repeats(std::vector<Face>& faces) {
  for (Face& face : faces) {
    std::rotate(face.corners.begin(), std::ranges::min_element(face.corners), face.corners.end());
    if (face.corners[1] < face.corners[2]) continue;
    std::swap(face.corners[1], face.corners[2]);
    std::swap(face.forward, face.backward);
  }
  std::ranges::sort(faces, {}, &Face::corners);
  std::vector<Face> merged;
  for (const Face& face : faces) {
    if (face.corners[0] == face.corners[1] || face.corners[1] == face.corners[2]) continue;
    if (merged.empty() || merged.back().corners != face.corners) merged.push_back({face.corners, 0, 0});
    merged.back().forward += face.forward;
    merged.back().backward += face.backward;
  }
  faces = std::move(merged);
}

bool is_flat(const Triangle& corners, double tolerance) {
  double longest = 0;
  for (int k = 0; k < 3; ++k) longest = std::max(longest, norm(between(corners[k], corners[(k + 1) % 3])));
  return norm(area_vector(corners)) <= tolerance * longest;
}

/// A flat face that closes a T-junction can stay. One at an open edge is a stray.
void drop_stray_flat_faces(StitchedMesh& mesh) {
  const MeshEdges all(mesh);
  for (const auto& edge : all.edges) {
    for (const auto& side : edge) {
      Face& face = mesh.faces[side.face];
      if (edge.size() % 2 == 1 && is_flat(mesh.triangle(face), mesh.tolerance))
        face.forward = face.backward = 0;
    }
  }
  std::erase_if(mesh.faces, [](const Face& face) { return face.forward + face.backward == 0; });
}

/// The ends of open edges, sorted along each axis.
class LooseEnds {
 public:
  LooseEnds(const StitchedMesh& mesh, std::vector<int> ends) : mesh_(mesh) {
    std::ranges::sort(ends);
    ends.erase(std::unique(ends.begin(), ends.end()), ends.end());
    for (int axis = 0; axis < 3; ++axis) {
      sorted_[axis] = ends;
      std::ranges::sort(sorted_[axis], {}, [&](int end) { return mesh.points[end][axis]; });
    }
  }

  /// Those that lie within an edge, in their order along it.
  [[nodiscard]] std::vector<int> within(int from, int to) const {
    const Vector& start = mesh_.points[from];
    const Vector edge = between(start, mesh_.points[to]);
    const auto place = [&](int end) {
      return inner(between(start, mesh_.points[end]), edge) / inner(edge, edge);
    };
    std::vector<int> found;
    for (const int end : candidates(start, mesh_.points[to])) {
      const double distance = norm(area_vector({start, mesh_.points[to], mesh_.points[end]})) / norm(edge);
      if (end != from && end != to && place(end) > 0 && place(end) < 1 && distance <= mesh_.tolerance)
        found.push_back(end);
    }
    std::ranges::sort(found, {}, place);
    return found;
  }

 private:
  /// By whichever axis leaves the fewest.
  [[nodiscard]] std::span<const int> candidates(const Vector& from, const Vector& to) const {
    std::span<const int> fewest = sorted_[0];
    for (int axis = 0; axis < 3; ++axis) {
      const auto along = [&](int end) { return mesh_.points[end][axis]; };
      const auto [low, high] = std::minmax(from[axis], to[axis]);
      const std::span<const int> range(
          std::ranges::lower_bound(sorted_[axis], low - mesh_.tolerance, {}, along),
          std::ranges::upper_bound(sorted_[axis], high + mesh_.tolerance, {}, along));
      if (range.size() < fewest.size()) fewest = range;
    }
    return fewest;
  }

  const StitchedMesh& mesh_;
  std::array<std::vector<int>, 3> sorted_;
};

/// Where faces end on the middle of another's edge, that one is cut into a fan, so that no crack is left.
void close_t_junctions(StitchedMesh& mesh) {
  const MeshEdges all(mesh);
  std::vector<int> ends;
  for (const auto& edge : all.edges) {
    if (edge.size() % 2 == 1) ends.insert(ends.end(), {edge[0].low, edge[0].high});
  }
  const LooseEnds loose(mesh, ends);
  std::map<int, std::map<int, std::vector<int>>> cuts;  // by face, and by the corner that its side starts at
  for (const auto& edge : all.edges) {
    if (edge.size() % 2 == 0) continue;
    const std::vector<int> within = loose.within(edge[0].low, edge[0].high);
    for (const auto& side : edge) {
      if (within.empty()) break;
      cuts[side.face][side.sense > 0 ? side.low : side.high] =
          side.sense > 0 ? within : std::vector(within.rbegin(), within.rend());
    }
  }
  for (auto& [index, after] : cuts) {
    const Face face = mesh.faces[index];
    std::vector<int> rim;
    Vector middle{};
    for (const int corner : face.corners) {
      rim.push_back(corner);
      rim.insert(rim.end(), after[corner].begin(), after[corner].end());
      for (int i = 0; i < 3; ++i) middle[i] += mesh.points[corner][i] / 3;
    }
    const auto hub = static_cast<int>(mesh.points.size());
    mesh.points.push_back(middle);
    mesh.faces[index].corners = {hub, rim.back(), rim[0]};
    for (std::size_t i = 1; i < rim.size(); ++i)
      mesh.faces.push_back({{hub, rim[i - 1], rim[i]}, face.forward, face.backward});
  }
}

}  // namespace

MeshEdges::MeshEdges(const StitchedMesh& mesh) {
  for (int face = 0; face < std::ssize(mesh.faces); ++face) {
    for (int k = 0; k < 3; ++k) {
      const int from = mesh.faces[face].corners[k];
      const int to = mesh.faces[face].corners[(k + 1) % 3];
      sides_.push_back({std::min(from, to), std::max(from, to), face, from < to ? 1 : -1});
    }
  }
  std::ranges::sort(sides_, {}, [](const auto& side) { return std::tuple(side.low, side.high, side.face); });
  for (auto first = sides_.begin(); first != sides_.end();) {
    const auto end = std::find_if(first, sides_.end(), [&](const auto& side) {
      return side.low != first->low || side.high != first->high;
    });
    edges.emplace_back(first, end);
    first = end;
  }
}

StitchedMesh stitch(const std::vector<Triangle>& triangles) {
  StitchedMesh mesh;
  for (const Triangle& triangle : triangles)
    mesh.points.insert(mesh.points.end(), triangle.begin(), triangle.end());
  std::ranges::sort(mesh.points);
  mesh.points.erase(std::unique(mesh.points.begin(), mesh.points.end()), mesh.points.end());
  mesh.tolerance = tolerance_of(mesh.points);
  DisjointSets same = weld(mesh.points, mesh.tolerance);
  for (const Triangle& triangle : triangles) {
    Face& face = mesh.faces.emplace_back(Face{{}, 1, 0});
    for (int k = 0; k < 3; ++k)
      face.corners[k] = same.find(
          static_cast<int>(std::ranges::lower_bound(mesh.points, triangle[k]) - mesh.points.begin()));
  }
  merge_repeats(mesh.faces);
  drop_stray_flat_faces(mesh);
  close_t_junctions(mesh);
  return mesh;
}

}  // namespace enskog
