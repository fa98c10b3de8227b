#include "shape_files.hpp"

#include <fmt/format.h>

#include <cstring>

#include "enskog/errors.hpp"
#include "text.hpp"

namespace enskog {
namespace {

constexpr double kLargestCoordinate = 1e15;

std::vector<std::string_view> words_of(std::string_view line) {
  std::vector<std::string_view> words;
  for (line = trim(line); !line.empty(); line = trim(line.substr(words.back().size()))) {
    words.push_back(line.substr(0, line.find_first_of(" \t")));
  }
  return words;
}

[[noreturn]] void refuse_line(std::size_t index, std::string_view line, const std::string& rule) {
  throw InputError(fmt::format("line {}: \"{}\": {}", index + 1, trim(line).substr(0, 80), rule));
}

/// The three numbers after a line's first word.
Vector point_in(const std::vector<std::string_view>& words, std::size_t index, std::string_view line) {
  Vector point{};
  for (std::size_t i = 0; i < 3; ++i) {
    const std::string_view word = i + 1 < words.size() ? words[i + 1] : "";
    if (word.find(',') != std::string_view::npos)
      refuse_line(index, line, "has a comma; write a decimal point, and separate by spaces");
    // Fortran writes its exponents with a D.
    const auto number = parse_number(replace_all(lowercase(word), "d", "e"));
    if (!number || !(std::abs(*number) < kLargestCoordinate))
      refuse_line(index, line, "needs three finite coordinates");
    point[i] = *number;
  }
  return point;
}

std::vector<Triangle> parse_text_stl(const std::string& text) {
  std::vector<Triangle> triangles;
  std::vector<Vector> corners;
  bool ended = false;
  const auto lines = split(text, '\n');
  for (std::size_t i = 0; i < lines.size(); ++i) {
    const auto words = words_of(lines[i]);
    if (words.empty()) continue;
    const std::string keyword = lowercase(words[0]);
    ended = keyword == "endsolid" || (keyword == "end" && words.size() > 1 && lowercase(words[1]) == "solid");
    if (keyword == "vertex" && i + 1 < lines.size()) {
      corners.push_back(point_in(words, i, lines[i]));
      if (words.size() > 4) refuse_line(i, lines[i], "needs exactly three coordinates");
    }
    if (keyword != "endloop") continue;
    if (corners.size() != 3)
      refuse_line(i, lines[i], fmt::format("ends a facet of {} vertices, not 3", corners.size()));
    triangles.push_back({corners[0], corners[1], corners[2]});
    corners.clear();
  }
  if (!ended) throw InputError("is cut short: it does not end with \"endsolid\"");
  return triangles;
}

std::vector<Triangle> parse_binary_stl(const std::string& bytes, std::size_t count) {
  std::vector<Triangle> triangles(count);
  for (std::size_t i = 0; i < count; ++i) {
    std::array<float, 9> values{};
    std::memcpy(values.data(), &bytes[84 + 50 * i + 12], sizeof values);
    for (std::size_t j = 0; j < values.size(); ++j) {
      if (!(std::abs(values[j]) < kLargestCoordinate))
        throw InputError(fmt::format("triangle {} has a coordinate that is not finite", i + 1));
      triangles[i][j / 3][j % 3] = values[j];
    }
  }
  return triangles;
}

/// Makes corners equal that differ only by rounding, as those on the seam of a surface of revolution do.
void weld(std::vector<Triangle>& triangles) {
  for (int axis = 0; axis < 3; ++axis) {
    std::vector<double*> values;
    for (Triangle& triangle : triangles) {
      for (Vector& corner : triangle) values.push_back(&corner[axis]);
    }
    std::ranges::sort(values, {}, [](const double* value) { return *value; });
    const double near = 1e-9 * (*values.back() - *values.front());
    for (std::size_t i = 1; i < values.size(); ++i) {
      if (*values[i] - *values[i - 1] <= near) *values[i] = *values[i - 1];
    }
  }
}

/// On a closed surface an even number of faces meet at every edge. Returns whether they agree on the outside.
bool check_closed(const std::vector<Triangle>& triangles) {
  std::vector<std::tuple<Vector, Vector, int>> edges;
  for (const Triangle& triangle : triangles) {
    for (int k = 0; k < 3; ++k) {
      const Vector& from = triangle[k];
      const Vector& to = triangle[(k + 1) % 3];
      if (from != to) edges.emplace_back(std::min(from, to), std::max(from, to), from < to ? 1 : -1);
    }
  }
  std::ranges::sort(edges);
  bool oriented = true;
  int balance = 0;
  for (std::size_t i = 0; i < edges.size(); ++i) {
    const auto& [from, to, sense] = edges[i];
    balance += sense;
    if (i + 1 < edges.size() && std::get<0>(edges[i + 1]) == from && std::get<1>(edges[i + 1]) == to)
      continue;
    if (balance % 2 != 0) {
      throw InputError(
          fmt::format("the surface is not closed, so it has no inside: the edge from ({}) to ({}) lacks a "
                      "second face",
                      fmt::join(from, ", "), fmt::join(to, ", ")));
    }
    oriented = oriented && balance == 0;
    balance = 0;
  }
  return oriented;
}

}  // namespace

Mesh parse_stl(const std::string& bytes) {
  std::uint32_t count = 0;
  if (bytes.size() >= 84) std::memcpy(&count, &bytes[80], sizeof count);
  const std::size_t binary_size = 84 + std::size_t{50} * count;
  // Many binary files also begin with "solid", so the size and the keywords decide.
  const std::string head = lowercase(decode_text(bytes.substr(0, 4096)));
  const bool text =
      bytes.size() != binary_size && trim(head).starts_with("solid") && head.find('\0') == std::string::npos;
  if (!text && bytes.size() < binary_size) {
    throw InputError(
        fmt::format("is cut short or is no STL file: it has {} bytes, and its {} triangles need {}",
                    bytes.size(), count, binary_size));
  }
  Mesh mesh{text ? parse_text_stl(decode_text(bytes)) : parse_binary_stl(bytes, count)};
  if (mesh.triangles.empty()) throw InputError("has no triangles");
  weld(mesh.triangles);
  mesh.oriented = check_closed(mesh.triangles);
  return mesh;
}

std::vector<Atom> parse_xyz(const std::string& bytes, const Shape& shape) {
  const std::string text = decode_text(bytes);
  const auto lines = split(text, '\n');
  std::size_t first = 0;
  while (first + 1 < lines.size() && trim(lines[first]).empty()) ++first;
  const auto count = parse_number(trim(lines[first]));
  if (!count || *count < 1 || *count != std::floor(*count))
    refuse_line(first, lines[first], "must be the number of atoms");

  std::vector<Atom> atoms;
  for (std::size_t i = first + 2; i < lines.size(); ++i) {
    const auto words = words_of(lines[i]);
    if (words.empty()) continue;
    if (static_cast<double>(atoms.size()) == *count)
      refuse_line(i, lines[i],
                  fmt::format("follows the {} atoms that the file announces; give one frame", *count));
    const auto listed =
        std::ranges::find(shape.radii, lowercase(words[0]), &std::pair<std::string, double>::first);
    const Vector position = point_in(words, i, lines[i]);
    if (!shape.radii.empty() && listed == shape.radii.end())
      refuse_line(i, lines[i], "the solid's radius table lacks this element");
    atoms.push_back({position, shape.radii.empty() ? shape.radius : listed->second});
  }
  if (static_cast<double>(atoms.size()) < *count) {
    throw InputError(fmt::format("is cut short: it announces {} atoms, and has {} after its comment line",
                                 *count, atoms.size()));
  }
  return atoms;
}

}  // namespace enskog
