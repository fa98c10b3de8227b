#include "geometry/atom_cells.hpp"

#include <fmt/format.h>

#include <numeric>

#include "enskog/errors.hpp"

namespace enskog {
namespace {

Vector position_in_nodes(const Problem& problem, const Shape& shape, const Atom& atom) {
  Vector position = place_of(problem, shape, atom);
  for (int i = 0; i < 3; ++i) position[i] = problem.metric().in_box(i, position[i]);
  return position;
}

/// The places of an atom's images along one axis that are within reach of the patch.
void list_images(const Axis& axis, double position, int nodes, double reach, std::vector<double>& images) {
  images.clear();
  if (axis.periodic) position -= axis.nodes * std::floor((position + reach) / axis.nodes);
  while (position >= -reach && position <= nodes - 1 + reach) {
    images.push_back(position);
    position += axis.periodic ? axis.nodes : INFINITY;
  }
}

void require_few_images(const Problem& problem, const Potential& potential, std::size_t atoms, double reach) {
  constexpr double kMostImages = 1e8;
  auto images = static_cast<double>(atoms);
  for (const Axis& axis : problem.axes) images *= axis.periodic ? 1 + 2 * reach / axis.nodes : 1;
  if (images <= kMostImages) return;
  throw InputError(fmt::format(
      "{}: its atoms have {:.3g} images within the cutoff, and the limit is {:g}; check sigma and cutoff",
      potential.atoms.source.origin, images, kMostImages));
}

}  // namespace

Vector place_of(const Problem& problem, const Shape& shape, const Atom& atom) {
  Vector place{};
  for (int i = 0; i < 3; ++i) {
    const Axis& axis = problem.axes[i];
    place[i] = (shape.offset[i] + shape.scale * atom.position[i]) *
               (shape.stretches && axis.periodic ? axis.stretch : 1);
  }
  return place;
}

AtomCells::AtomCells(const Problem& problem, const Potential& potential, const Structure& structure,
                     const Patch& patch) {
  for (const Atom& atom : structure.atoms)
    grid.reach = std::max(grid.reach, potential.cutoff * potential.atoms.radii[atom.entry].second);
  require_few_images(problem, potential, structure.atoms.size(), grid.reach);
  grid.at_cutoff = 1 / (potential.cutoff * potential.cutoff);
  grid.shift = potential.shifted ? lennard_jones(grid.at_cutoff) : 0;
  // Smaller cells fit the cutoff's sphere better, but each row of them costs a search.
  grid.spacing = std::max(grid.reach / 3, 4.0);
  for (int i = 0; i < 3; ++i) {
    grid.nodes[i] = patch.size[i];
    grid.cells[i] = static_cast<int>((patch.size[i] + 2 * grid.reach) / grid.spacing) + 1;
  }

  std::array<std::vector<double>, 3> images;
  for (const Atom& atom : structure.atoms) {
    const Vector position = position_in_nodes(problem, potential.atoms, atom);
    for (int i = 0; i < 3; ++i)
      list_images(problem.axes[i], problem.metric().node_at(i, position[i]) - patch.first[i], patch.size[i],
                  grid.reach, images[i]);
    const double sigma = potential.atoms.radii[atom.entry].second;
    for (const double z : images[2]) {
      for (const double y : images[1]) {
        for (const double x : images[0])
          atoms.push_back({{x, y, z}, sigma * sigma, potential.depths[atom.entry]});
      }
    }
  }

  const auto cell_of = [&](const WallAtom& atom) {
    return grid.row_of(grid.cell_of(1, atom.position[1]), grid.cell_of(2, atom.position[2])) +
           grid.cell_of(0, atom.position[0]);
  };
  first_in_cell.resize(grid.row_of(0, grid.cells[2]) + 1);
  for (const WallAtom& atom : atoms) ++first_in_cell[cell_of(atom)];
  std::partial_sum(first_in_cell.begin(), first_in_cell.end(), first_in_cell.begin());
  // Each cell fills from its end, which leaves its start behind.
  for (const WallAtom& atom : std::vector(atoms)) atoms[--first_in_cell[cell_of(atom)]] = atom;
}

}  // namespace enskog
