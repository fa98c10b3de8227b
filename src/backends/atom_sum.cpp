#include "backends/target.hpp"
#include "geometry/atom_cells.hpp"

namespace enskog {

// It is in double precision in every run, since it decides which nodes are solid.
std::vector<double> Target::sum_atoms(const AtomCells& cells) const {
  const auto opened = open();
  const Device& device = *opened;
  const auto copy_of = [&](const auto& list) {
    const std::size_t bytes = sizeof(list[0]) * list.size();
    auto memory = device.allocate(bytes);
    device.upload(memory.get(), list.data(), bytes);
    return memory;
  };
  const CellGrid& grid = cells.grid;
  std::vector<double> values(std::size_t(grid.nodes[0]) * grid.nodes[1] * grid.nodes[2]);
  if (cells.atoms.empty()) return values;
  const auto atoms = copy_of(cells.atoms);
  const auto starts = copy_of(cells.first_in_cell);
  const auto result = device.allocate(sizeof(double) * values.size());
  device.launch(AtomSumLaunch{{grid, static_cast<const WallAtom*>(atoms.get()),
                               static_cast<const Index*>(starts.get()), static_cast<double*>(result.get())}});
  device.download(values.data(), result.get(), sizeof(double) * values.size());
  return values;
}

}  // namespace enskog
