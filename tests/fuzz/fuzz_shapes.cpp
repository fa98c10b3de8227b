// Any bytes are a mesh, a list of atoms or an InputError. A mesh must also lay out on a grid.
#include "enskog/errors.hpp"
#include "geometry/meshes/mesh.hpp"
#include "geometry/overlaps.hpp"
#include "geometry/supercell.hpp"
#include "io/shapes/shape_files.hpp"

namespace enskog {
namespace {

void lay_out(const Mesh& mesh) {
  const Bounds bounds = bounds_of(mesh);
  if (!(bounds.diagonal() > 1e-9)) return;
  Problem problem;
  problem.axes.fill({6, true, false});
  Shape shape;
  shape.scale = 8 / bounds.diagonal();
  for (int i = 0; i < 3; ++i) shape.offset[i] = -shape.scale * bounds.low[i];
  const Patch patch{{}, {6, 6, 6}};
  SolidCells cells{patch, sample_mesh(problem, shape, mesh, patch),
                   std::vector<std::array<float, 2>>(patch.count())};
  measure_mesh_faces(problem, shape, mesh, cells);
  if (shells_with_nodes(problem, shape, mesh, patch).size() != mesh.shells.size()) std::abort();
}

void settle(Structure structure) {
  Problem problem;
  problem.axes = {Axis{6, true, false}, Axis{6, true, false}, Axis{6, false, false}};
  const std::size_t before = structure.atoms.size();
  const Overlaps found = drop_overlapping_atoms(problem, Shape(), structure);
  if (structure.atoms.empty() || structure.atoms.size() + found.repeated + found.overlapping != before)
    std::abort();
}

}  // namespace
}  // namespace enskog

extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
  using namespace enskog;
  Shape by_element;
  by_element.radii = {{"c", 1}, {"o", 1}};
  for (const int reader : {0, 1, 2}) {
    try {
      const std::string bytes = without_gzip({data, size}, 1 << 20);
      if (reader == 0) lay_out(parse_stl(bytes));
      if (reader == 0) continue;
      const Structure structure = parse_atoms(bytes, reader == 1 ? Shape() : by_element);
      if (structure.atoms.empty()) std::abort();
      if (reader == 1) settle(structure);
      if (reader == 1 && structure.cell &&
          repeated(Problem(), structure).atoms.size() < structure.atoms.size())
        std::abort();
    } catch (const InputError&) {
      continue;
    }
  }
  return 0;
}
