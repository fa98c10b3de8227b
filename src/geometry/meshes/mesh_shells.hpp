// From the triangles that a CAD program has written to the solid that a person sees in them.
#pragma once

#include <numeric>
#include <span>

#include "geometry/meshes/mesh_data.hpp"

namespace enskog {

/// Faces that share their corners, each listed once.
struct StitchedMesh {
  struct Face {
    std::array<int, 3> corners;
    int forward, backward;  ///< How often the file has it, with its corners in this order and in reverse.
  };

  /// One face's use of an edge.
  struct Side {
    int low, high;  ///< The corners.
    int face;
    int sense;  ///< 1 if the face runs from low to high, else -1.
  };

  std::vector<Vector> points;
  std::vector<Face> faces;
  double tolerance = 0;  ///< Points nearer than this are one.

  [[nodiscard]] Triangle triangle(const Face& face) const {
    return {points[face.corners[0]], points[face.corners[1]], points[face.corners[2]]};
  }
};

/// The sides of all faces, gathered by edge.
class MeshEdges {
 public:
  explicit MeshEdges(const StitchedMesh& mesh);
  MeshEdges(const MeshEdges&) = delete;
  MeshEdges& operator=(const MeshEdges&) = delete;

  std::vector<std::span<const StitchedMesh::Side>> edges;

 private:
  std::vector<StitchedMesh::Side> sides_;
};

class DisjointSets {
 public:
  explicit DisjointSets(std::size_t count) : parents_(count) {
    std::iota(parents_.begin(), parents_.end(), 0);
  }

  /// The smallest member of the set.
  int find(int item) {
    while (parents_[item] != item) {
      parents_[item] = parents_[parents_[item]];
      item = parents_[item];
    }
    return item;
  }

  void join(int one, int other) {
    const auto [first, second] = std::minmax({find(one), find(other)});
    parents_[second] = first;
  }

 private:
  std::vector<int> parents_;
};

/// Welds corners that differ by rounding, merges repeated faces, drops flat ones, and closes T-junctions.
StitchedMesh stitch(const std::vector<Triangle>& triangles);

/// Sorts the faces into closed shells, and turns reversed ones. Refuses a surface with a hole.
Mesh find_shells(const StitchedMesh& stitched);

/// Decides which shells are cavities and which are only mirrored. `tolerance` is the stitched mesh's.
void nest_shells(Mesh& mesh, double tolerance);

}  // namespace enskog
