// A panel is a set of faces that hang together across edges with just two faces. Most panels are closed, and
// so a shell each. Where parts touch, more faces meet at an edge, and the panels that meet there make one
// shell.
#include "geometry/meshes/mesh_shells.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <map>

#include "enskog/errors.hpp"

namespace enskog {
namespace {

using Edge = std::span<const StitchedMesh::Side>;

struct Panel {
  std::vector<int> faces;
  std::vector<Edge> rim;  ///< The edges at which it is open.
  bool orientable = true;
  bool dropped = false;
};

class ShellFinder {
 public:
  explicit ShellFinder(const StitchedMesh& stitched)
      : stitched_(stitched),
        all_(stitched),
        panel_of_(stitched.faces.size(), -1),
        turn_(stitched.faces.size(), 1) {
    find_panels();
    DisjointSets touching(panels_.size());
    for (const Edge& edge : all_.edges) find_rims(edge, touching);
    std::map<int, std::vector<Panel*>> groups;
    for (int panel = 0; panel < std::ssize(panels_); ++panel)
      groups[touching.find(panel)].push_back(&panels_[panel]);
    for (const auto& [first, group] : groups) {
      if (panels_[first].rim.empty()) {
        add_closed(panels_[first]);
      } else {
        add_group(group);
      }
    }
  }

  Mesh mesh;
  std::string hole_in_sheet;  ///< The refusal, should there be nothing but sheets.

 private:
  [[nodiscard]] const StitchedMesh::Face& face(int index) const { return stitched_.faces[index]; }
  [[nodiscard]] int net(int index) const { return face(index).forward - face(index).backward; }
  [[nodiscard]] int listings(int index) const { return face(index).forward + face(index).backward; }

  /// Also turns each face to agree with its neighbors.
  void find_panels() {
    std::vector<std::vector<std::pair<int, int>>> neighbors(panel_of_.size());
    for (const Edge& edge : all_.edges) {
      if (edge.size() != 2) continue;
      for (const int k : {0, 1})
        neighbors[edge[k].face].emplace_back(edge[1 - k].face, -edge[0].sense * edge[1].sense);
    }
    for (int seed = 0; seed < std::ssize(panel_of_); ++seed) {
      if (panel_of_[seed] >= 0) continue;
      panel_of_[seed] = static_cast<int>(panels_.size());
      Panel& panel = panels_.emplace_back(Panel{{seed}});
      for (std::size_t next = 0; next < panel.faces.size(); ++next) {
        const int from = panel.faces[next];
        for (const auto& [to, relative] : neighbors[from]) {
          if (panel_of_[to] < 0) {
            panel_of_[to] = panel_of_[seed];
            turn_[to] = turn_[from] * relative;
            panel.faces.push_back(to);
          }
          panel.orientable = panel.orientable && turn_[to] == turn_[from] * relative;
        }
      }
    }
  }

  void find_rims(const Edge& edge, DisjointSets& touching) {
    if (edge.size() == 2) return;
    std::map<int, int> balance;
    for (const auto& side : edge) balance[panel_of_[side.face]] += side.sense * turn_[side.face];
    std::erase_if(balance, [](const auto& entry) { return entry.second == 0; });
    for (const auto& [panel, sum] : balance) {
      panels_[panel].rim.push_back(edge);
      touching.join(panel, balance.begin()->first);
    }
  }

  template <class Weight>
  void add_shell(Shell shell, const std::vector<Panel*>& group, const Weight& weight) {
    for (const Panel* panel : group) {
      for (const int index : panel->faces) {
        const Triangle corners = stitched_.triangle(face(index));
        for (const Vector& corner : corners) shell.bounds.include(corner);
        if (!panel->dropped && shell.rule != Shell::Rule::kSheet)
          mesh.facets.push_back({corners, static_cast<int>(mesh.shells.size()), weight(index)});
      }
    }
    mesh.shells.push_back(shell);
  }

  void add_closed(Panel& panel) {
    if (!panel.orientable)
      return add_shell({Shell::Rule::kParity, false}, {&panel}, [](int /*index*/) { return 1; });
    const int sense = net(panel.faces[0]) * turn_[panel.faces[0]] < 0 ? -1 : 1;
    const bool agree =
        std::ranges::all_of(panel.faces, [&](int index) { return sense * net(index) * turn_[index] > 0; });
    add_shell({Shell::Rule::kWinding, agree}, {&panel}, [&](int index) { return sense * turn_[index]; });
  }

  [[nodiscard]] bool is_planar(const std::vector<Panel*>& group) const {
    Triangle largest{};
    for (const int index : group[0]->faces) {
      const Triangle corners = stitched_.triangle(face(index));
      if (norm(area_vector(corners)) > norm(area_vector(largest))) largest = corners;
    }
    const Vector normal = area_vector(largest);
    const auto in_plane = [&](int index) {
      return std::ranges::all_of(stitched_.triangle(face(index)), [&](const Vector& corner) {
        return std::abs(inner(between(largest[0], corner), normal)) <= stitched_.tolerance * norm(normal);
      });
    };
    return std::ranges::all_of(
        group, [&](const Panel* panel) { return std::ranges::all_of(panel->faces, in_plane); });
  }

  /// The sum of value(side) over the sides of an edge whose panels are in the group and not dropped.
  template <class Value>
  [[nodiscard]] int sum_over(const Edge& edge, const Value& value) const {
    int sum = 0;
    for (const auto& side : edge)
      sum += in_group_[panel_of_[side.face]] && !panels_[panel_of_[side.face]].dropped ? value(side) : 0;
    return sum;
  }

  [[nodiscard]] int faces_at(const Edge& edge) const {
    return sum_over(edge, [](const auto& /*side*/) { return 1; });
  }

  /// Whether the faces close as the file has turned them.
  [[nodiscard]] bool is_balanced(const std::vector<Panel*>& group) const {
    const auto closes = [&](const Edge& edge) {
      return sum_over(edge, [&](const auto& side) { return side.sense * net(side.face); }) == 0;
    };
    return std::ranges::all_of(group, [&](const Panel* panel) {
      const int first = panel->faces[0];
      const auto alike = [&](int index) { return net(index) * turn_[index] == net(first) * turn_[first]; };
      return panel->orientable && std::ranges::all_of(panel->faces, alike) &&
             std::ranges::all_of(panel->rim, closes);
    });
  }

  /// Walls between parts that touch: they are listed twice as often as the outside, or are a third face all
  /// round.
  void drop_inner_walls(const std::vector<Panel*>& group) {
    const auto least_listings = [&](const Panel* panel) {
      return listings(std::ranges::min(panel->faces, {}, [&](int index) { return listings(index); }));
    };
    const int once = least_listings(std::ranges::min(group, {}, least_listings));
    const auto is_extra_at = [&](const Edge& edge) { return faces_at(edge) >= 3 && faces_at(edge) % 2 == 1; };
    for (Panel* panel : group) {
      panel->dropped = least_listings(panel) % (2 * once) == 0 &&
                       std::ranges::all_of(panel->rim, [&](const Edge& edge) { return edge.size() > 2; });
    }
    for (Panel* panel : group)
      panel->dropped = panel->dropped || (std::ranges::all_of(panel->rim, is_extra_at) && is_planar({panel}));
  }

  [[nodiscard]] std::optional<Edge> first_open_edge(const std::vector<Panel*>& group) const {
    for (const Panel* panel : group) {
      for (const Edge& edge : panel->rim) {
        if (faces_at(edge) % 2 == 1) return edge;
      }
    }
    return std::nullopt;
  }

  void add_group(const std::vector<Panel*>& group) {
    in_group_.resize(panels_.size());
    for (const Panel* panel : group) in_group_[panel - panels_.data()] = true;
    add_marked_group(group);
    for (const Panel* panel : group) in_group_[panel - panels_.data()] = false;
  }

  void add_marked_group(const std::vector<Panel*>& group) {
    const auto once = [](int /*index*/) { return 1; };
    const bool double_sided = std::ranges::all_of(group, [&](const Panel* panel) {
      return std::ranges::all_of(panel->faces, [&](int index) { return net(index) == 0; });
    });
    if (is_balanced(group) && !double_sided) {
      if (is_planar(group)) return add_shell({Shell::Rule::kSheet}, group, once);
      return add_shell({Shell::Rule::kWinding}, group, [&](int index) { return net(index); });
    }
    if (first_open_edge(group)) drop_inner_walls(group);
    const auto open = first_open_edge(group);
    if (!open) return add_shell({Shell::Rule::kParity, false}, group, once);
    const std::string refusal =
        fmt::format("the surface is not closed, so it has no inside: the edge from ({}) to ({}) {}",
                    fmt::join(stitched_.points[open->front().low], ", "),
                    fmt::join(stitched_.points[open->front().high], ", "),
                    faces_at(*open) == 1 ? "lacks a second face" : "has an odd number of faces");
    if (!double_sided) throw InputError(refusal);
    hole_in_sheet = refusal;
    add_shell({Shell::Rule::kSheet}, group, once);
  }

  const StitchedMesh& stitched_;
  MeshEdges all_;
  std::vector<int> panel_of_;
  std::vector<int> turn_;  ///< -1 for a face that runs against the first of its panel.
  std::vector<Panel> panels_;
  std::vector<bool> in_group_;
};

}  // namespace

Mesh find_shells(const StitchedMesh& stitched) {
  ShellFinder finder(stitched);
  if (finder.mesh.facets.empty())
    throw InputError(finder.hole_in_sheet.empty() ? "is flat, so it has no inside" : finder.hole_in_sheet);
  nest_shells(finder.mesh, stitched.tolerance);
  return std::move(finder.mesh);
}

}  // namespace enskog
