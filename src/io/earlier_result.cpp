#include "io/earlier_result.hpp"

#include <fmt/format.h>

#include "enskog/errors.hpp"
#include "io/fields_file.hpp"
#include "io/hdf5_handle.hpp"

namespace enskog {
namespace {

using hdf5::checked;
using hdf5::Handle;

template <class T, std::size_t kCount>
std::array<T, kCount> attribute(hid_t file, const char* owner, const char* name, hid_t type) {
  const Handle handle(H5Aopen_by_name(file, owner, name, H5P_DEFAULT, H5P_DEFAULT));
  if (H5Sget_simple_extent_npoints(Handle(H5Aget_space(handle))) != kCount) throw hdf5::Failure();
  std::array<T, kCount> values{};
  checked(H5Aread(handle, type, values.data()));
  return values;
}

std::string units_of(hid_t file) {
  using Name = std::array<char, 16>;
  const Handle type(H5Tcopy(H5T_C_S1));
  checked(H5Tset_size(type, sizeof(Name)));
  return attribute<Name, 1>(file, "enskog", "units", type)[0].data();
}

/// The old grid's nodes along each axis. One that is uniform along an axis lends its one node to all.
Node old_nodes(hid_t file, const Problem& problem) {
  const int format = attribute<int, 1>(file, "enskog", "format", H5T_NATIVE_INT)[0];
  if (format > kResultFormat)
    throw InputError(fmt::format("has format {}, which needs a newer enskog", format));
  if (units_of(file) != problem.units.name()) {
    throw InputError(
        fmt::format("is in {} units, and this case in {}", units_of(file), problem.units.name()));
  }
  const auto extent = attribute<int, 6>(file, "VTKHDF", "WholeExtent", H5T_NATIVE_INT);
  const auto spacing = attribute<double, 3>(file, "VTKHDF", "Spacing", H5T_NATIVE_DOUBLE);
  const double own_spacing = problem.units.to_case(1, dimension::kLength);
  Node nodes{};
  for (std::size_t i = 0; i < 3; ++i) {
    nodes[i] = std::clamp(extent[2 * i + 1], 0, 1 << 30) + 1;
    const double old_length = nodes[i] * spacing[i];
    const double length = problem.axes[i].nodes * own_spacing;
    if (nodes[i] > 1 && !(std::abs(old_length - length) <= 0.501 * (spacing[i] + own_spacing))) {
      throw InputError(fmt::format("is {:.6g} long along {}, and this domain {:.6g}; the sizes must agree",
                                   old_length, kAxisNames[i], length));
    }
  }
  return nodes;
}

std::vector<double> read_patch(hid_t file, const std::string& name, const Patch& patch, int components) {
  const std::string path = "VTKHDF/PointData/" + hdf5::dataset_name(name);
  if (H5Lexists(file, path.c_str(), H5P_DEFAULT) <= 0)
    throw InputError(fmt::format("has no field \"{}\"; the species' names must agree", name));
  const Handle dataset(H5Dopen2(file, path.c_str(), H5P_DEFAULT));
  const Handle space(H5Dget_space(dataset));
  const int rank = components > 1 ? 4 : 3;
  const auto first = hdf5::slowest_first(patch.first, 0);
  const auto count = hdf5::slowest_first(patch.size, components);
  if (H5Sget_simple_extent_ndims(space) != rank) throw hdf5::Failure();
  checked(H5Sselect_hyperslab(space, H5S_SELECT_SET, first.data(), nullptr, count.data(), nullptr));
  std::vector<double> values(patch.count() * components);
  checked(H5Dread(dataset, H5T_NATIVE_DOUBLE, Handle(H5Screate_simple(rank, count.data(), nullptr)), space,
                  H5P_DEFAULT, values.data()));
  return values;
}

/// Linear interpolation between the old nodes that are open.
class Resampler {
 public:
  Resampler(const Problem& problem, const Layout& layout, const Node& old)
      : problem_(problem), layout_(layout), old_(old) {
    for (int i = 0; i < 3; ++i) {
      source_.first[i] = static_cast<int>(place(i, layout.visible.first[i]));
      const int last = static_cast<int>(place(i, layout.visible.first[i] + layout.visible.size[i] - 1)) + 1;
      source_.size[i] = std::min(last, old[i] - 1) - source_.first[i] + 1;
    }
  }

  void add_species(hid_t file, const std::string& name, Inputs& inputs) const {
    const auto density = read_patch(file, "density_" + name, source_, 1);
    const auto velocity = read_patch(file, "velocity_" + name, source_, 3);
    const int dimensions = problem_.dimensions;
    auto& new_density = inputs.density.emplace_back(layout_.owned.count());
    const auto new_velocity = inputs.velocity.insert(inputs.velocity.end(), dimensions, new_density);
    const double density_unit = problem_.units.to_lattice(1, dimension::kDensity);
    const double velocity_unit = problem_.units.to_lattice(1, dimension::kVelocity);
    layout_.visible.for_each([&](const Node& node, std::size_t /*at*/) {
      const std::size_t target = layout_.owned.index(node);
      double total = 0;
      for (int corner = 0; corner < 8; ++corner) {
        const auto [at, share] = corner_of(node, corner);
        if (share == 0 || !(density[at] > 0)) continue;
        total += share;
        new_density[target] += share * density[at];
        for (int i = 0; i < dimensions; ++i) new_velocity[i][target] += share * velocity[3 * at + i];
      }
      if (total == 0) return;
      new_density[target] *= density_unit / total;
      for (int i = 0; i < dimensions; ++i) new_velocity[i][target] *= velocity_unit / total;
    });
  }

 private:
  /// A new node's place among the old ones.
  [[nodiscard]] double place(int axis, int node) const {
    const Metric metric = problem_.metric();
    return std::clamp(Metric().node_at(axis, metric.position(axis, node) * old_[axis] / metric.length(axis)),
                      0.0, old_[axis] - 1.0);
  }

  [[nodiscard]] std::pair<std::size_t, double> corner_of(Node node, int corner) const {
    double share = 1;
    for (int i = 0; i < 3; ++i) {
      const double at = place(i, node[i]);
      node[i] = static_cast<int>(at) + (corner >> i & 1);
      share *= 1 - std::abs(node[i] - at);
    }
    return {source_.index(node), share};
  }

  const Problem& problem_;
  const Layout& layout_;
  Node old_;
  Patch source_;
};

}  // namespace

void resample_result(const Path& place, const Problem& problem, const Layout& layout, Inputs& inputs) {
  std::error_code ignored;
  Path path = is_directory(place, ignored) ? place / kFieldsFile : place;
  if (path.extension() == ".vti") path.replace_extension(".vtkhdf");
  if (!is_regular_file(path, ignored)) throw InputError(fmt::format("there is no {}", path.string()));
  const auto lock = hdf5::exclusive_use();
  try {
    const Handle file(H5Fopen(path.c_str(), H5F_ACC_RDONLY, hdf5::file_access()));
    const Resampler resampler(problem, layout, old_nodes(file, problem));
    for (const Species& species : problem.species) resampler.add_species(file, species.name, inputs);
  } catch (const hdf5::Failure&) {
    throw InputError(fmt::format("{} is damaged, or is not a result of enskog", path.string()));
  }
}

}  // namespace enskog
