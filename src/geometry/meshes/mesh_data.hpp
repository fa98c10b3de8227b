// A triangle mesh as closed shells, and how a ray along x tells its inside.
#pragma once

#include "case/problem.hpp"

namespace enskog {

using Triangle = std::array<Vector, 3>;

inline Vector between(const Vector& from, const Vector& to) {
  return {to[0] - from[0], to[1] - from[1], to[2] - from[2]};
}
inline double inner(const Vector& a, const Vector& b) { return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]; }

/// Twice the area, along the normal from which the corners run counterclockwise.
inline Vector area_vector(const Triangle& corners) {
  const Vector a = between(corners[0], corners[1]);
  const Vector b = between(corners[0], corners[2]);
  return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
}

struct Bounds {
  Vector low{INFINITY, INFINITY, INFINITY}, high{-INFINITY, -INFINITY, -INFINITY};

  void include(const Vector& point) {
    for (int i = 0; i < 3; ++i) {
      low[i] = std::min(low[i], point[i]);
      high[i] = std::max(high[i], point[i]);
    }
  }
  [[nodiscard]] double diagonal() const { return norm(between(low, high)); }
};

/// A closed part of a mesh. A point is solid if the depths of all shells there do not add up to zero.
struct Shell {
  enum class Rule {
    kWinding,  ///< Its faces say which side is outside.
    kParity,   ///< They do not, so each crossing goes in or out.
    kPairs,    ///< It has two layers of faces, so every second crossing does.
    kSheet     ///< It encloses nothing.
  };

  Rule rule = Rule::kWinding;
  bool knows_outside = true;  ///< The file's faces agree on it, so a shell within another can say what it is.
  int factor = 1;             ///< Turns it inside out, if it is mirrored, or makes it a cavity.
  bool is_cavity = false;
  Bounds bounds;

  /// What crossing a facet adds to a ray's count. `leaving` is 1 along the facet's normal, and -1 against it.
  [[nodiscard]] int step(int weight, int leaving) const {
    return rule == Rule::kWinding ? -weight * leaving : weight;
  }

  [[nodiscard]] int depth(int count) const {
    if (rule == Rule::kWinding) return factor * count;
    return factor * ((rule == Rule::kPairs ? count / 2 : count) % 2);
  }
};

struct Facet {
  Triangle corners;
  int shell;
  int weight;  ///< How often it counts; negative if its corners run the wrong way.
};

struct Mesh {
  std::vector<Facet> facets;
  std::vector<Shell> shells;
};

struct Hit {
  double x;
  int leaving;  ///< See Shell::step; 0 if the ray misses.
};

/// Where the line along x through (y, z) meets a triangle. It must not run along an edge.
inline Hit hit_along_x(const Triangle& corners, double y, double z) {
  Vector shares{};
  for (int k = 0; k < 3; ++k) {
    const Vector& a = corners[(k + 1) % 3];
    const Vector& b = corners[(k + 2) % 3];
    shares[k] = (a[1] - y) * (b[2] - z) - (a[2] - z) * (b[1] - y);
  }
  const int leaving = std::ranges::min(shares) > 0 ? 1 : std::ranges::max(shares) < 0 ? -1 : 0;
  if (leaving == 0) return {};
  return {inner(shares, {corners[0][0], corners[1][0], corners[2][0]}) / (shares[0] + shares[1] + shares[2]),
          leaving};
}

}  // namespace enskog
