// Fields on a device over this rank's slab: their memory, their copies to and from the host, their ghosts.
#pragma once

#include <memory>
#include <span>
#include <utility>

#include "field_algebra.hpp"
#include "layout.hpp"

namespace enskog {

/// The one owner of a device allocation. Kernels get the view.
template <class T>
struct Owned {
  std::shared_ptr<void> memory;
  Field<T> field;

  Owned() = default;
  Owned(std::shared_ptr<void> block, Field<T> view) : memory(std::move(block)), field(view) {}
  Owned(Owned&&) noexcept = default;
  Owned& operator=(Owned&&) noexcept = default;
};

template <class Device, class Real>
class Storage {
 public:
  Storage(const Layout& layout, int device_argument)
      : device(device_argument), ranks(layout.ranks), grid(grid_of(layout)) {}

  Device device;
  const Ranks ranks;
  const Grid grid;

  [[nodiscard]] Share all_planes() const { return {0, grid.planes}; }

  /// Zeroed. No components give an empty field.
  template <class T = Real>
  [[nodiscard]] Owned<T> allocate(int components) const {
    if (components == 0) return {};
    // Vector loads overshoot a row.
    constexpr Index kLine = 128 / sizeof(T);
    const Index ghost = grid.ghosts ? grid.plane_size() : 0;
    const Index lead = round_up(ghost + 1, kLine);
    const Index stride = spaced(round_up(lead + grid.size() + ghost + kLine, kLine) / kLine) * kLine;
    const Index shift = stagger_++ % 16 * 3 * kLine;
    auto memory = zeroed<T>(shift + stride * components);
    const Field<T> field{static_cast<T*>(memory.get()) + shift + lead, stride};
    return {std::move(memory), field};
  }

  /// `count` arrays of `size` entries that are not over the grid.
  template <class T = Real>
  [[nodiscard]] Owned<T> allocate_lists(int count, Index size) const {
    constexpr Index kOvershoot = 16;
    auto memory = zeroed<T>(count * size + kOvershoot);
    const Field<T> field{static_cast<T*>(memory.get()), size};
    return {std::move(memory), field};
  }

  template <class T, class From>
  void upload_list(T* target, const std::vector<From>& values) const {
    const std::vector<T> converted(values.begin(), values.end());
    if (!converted.empty()) device.upload(target, converted.data(), converted.size() * sizeof(T));
  }

  /// Host arrays have no filler in their rows.
  template <class T, class From>
  void upload(T* target, const std::vector<From>& values, Share planes) const {
    std::vector<T> rows(static_cast<std::size_t>(planes.count * grid.plane_size()));
    for (Index row = 0; row < planes.count * grid.rows; ++row) {
      std::copy_n(values.begin() + row * grid.length, grid.length, rows.begin() + row * grid.pitch);
    }
    device.upload(target + planes.first * grid.plane_size(), rows.data(), rows.size() * sizeof(T));
  }

  template <class T>
  [[nodiscard]] std::vector<double> download(const T* source, Share planes) const {
    std::vector<double> values(static_cast<std::size_t>(planes.count * grid.rows * grid.length));
    if (source == nullptr || values.empty()) return values;
    std::vector<T> rows(static_cast<std::size_t>(planes.count * grid.plane_size()));
    device.download(rows.data(), source + planes.first * grid.plane_size(), rows.size() * sizeof(T));
    for (Index row = 0; row < planes.count * grid.rows; ++row) {
      std::copy_n(rows.begin() + row * grid.pitch, grid.length, values.begin() + row * grid.length);
    }
    return values;
  }

  template <class Op>
  void for_nodes(const Op& op) const {
    device.template for_nodes<Real>(grid, op);
  }

  /// Over all ranks.
  template <class Op>
  Totals<Op> reduce(const Op& op) const {
    Totals<Op> totals = device.template reduce<Real>(grid, op);
    if (Op::kSums > 0) ranks.sum(std::span<double>(totals.items, Op::kSums));
    if (Op::kMaxima > 0) ranks.max(std::span<double>(totals.items + Op::kSums, Op::kMaxima));
    return totals;
  }

  void combine(Field<Real> result, double x_factor, Field<Real> x, double y_factor, Field<Real> y,
               int components) const {
    for_nodes(Combine<Real>{result, Real(x_factor), x, Real(y_factor), y, components});
  }

  void copy(Field<Real> target, Field<Real> source, int components) const {
    for_nodes(Copy<Real>{target, source, components});
  }

  /// The length and the largest entry of x - y; y may be empty.
  [[nodiscard]] std::pair<double, double> distance(Field<Real> x, Field<Real> y, int components) const {
    const auto totals = reduce(Distance<Real>{x, y, components});
    return {std::sqrt(totals[0]), totals[1]};
  }

  /// The first or last plane of a component, or the ghost plane beyond it.
  template <class T>
  T* edge(T* component, int side, bool ghost = false) const {
    return component + ((side > 0 ? grid.planes - 1 : 0) + (ghost ? side : 0)) * grid.plane_size();
  }

  /// Sends planes to the rank on one side, and receives as many from the other side.
  void shift(int side, const std::vector<Real*>& sources, const std::vector<Real*>& targets) const {
    const auto size = static_cast<std::size_t>(grid.plane_size());
    const bool staged = !device.reachable_by_mpi();
    std::vector<Real> host(staged ? 2 * size * sources.size() : 0);
    std::vector<Message> sends;
    std::vector<Message> receives;
    device.wait();
    for (std::size_t i = 0; i < sources.size(); ++i) {
      if (staged) device.download(&host[2 * i * size], sources[i], size * sizeof(Real));
      const auto bytes = static_cast<Index>(size * sizeof(Real));
      sends.push_back({ranks.neighbor(side), staged ? &host[2 * i * size] : sources[i], bytes});
      receives.push_back({ranks.neighbor(-side), staged ? &host[(2 * i + 1) * size] : targets[i], bytes});
    }
    ranks.exchange(sends, receives);
    for (std::size_t i = 0; staged && i < targets.size(); ++i) {
      device.upload(targets[i], &host[(2 * i + 1) * size], size * sizeof(Real));
    }
  }

  /// `wanted(component, side)` says which ghost planes are needed.
  template <class Wanted>
  void fill_ghosts(Field<Real> field, int components, Wanted wanted) const {
    if (!grid.ghosts || !field) return;
    for (const int side : {-1, 1}) {
      std::vector<Real*> sources;
      std::vector<Real*> targets;
      for (int c = 0; c < components; ++c) {
        if (!wanted(c, side)) continue;
        sources.push_back(edge(field[c], -side));
        targets.push_back(edge(field[c], side, true));
      }
      shift(-side, sources, targets);
    }
  }

  void fill_ghosts(Field<Real> field, int components) const {
    fill_ghosts(field, components, [](int /*component*/, int /*side*/) { return true; });
  }

 private:
  /// An odd number of 128-byte lines keeps components from sharing cache sets. Large ones also start five
  /// lines lower in their pages, one after the other: a load waits for a recent store to the same place in
  /// any page.
  static Index spaced(Index lines) {
    constexpr Index kPage = 32, kLower = 5, kLarge = 4096;
    return lines < kLarge ? lines | 1 : round_up(lines + kLower, kPage) - kLower;
  }

  static Grid grid_of(const Layout& layout) {
    const Node& axis = layout.axis_of;
    const Node& size = layout.owned.size;
    const auto pitch = static_cast<int>(round_up(size[axis[0]], Device::template kRowMultiple<Real>));
    const bool periodic_rows = layout.stored.first[axis[0]] == 0;
    return {{axis[0], axis[1], axis[2]}, size[axis[0]], pitch, size[axis[1]], size[axis[2]], periodic_rows,
            layout.ranks.size() > 1};
  }

  template <class T>
  [[nodiscard]] std::shared_ptr<void> zeroed(Index count) const {
    const auto bytes = sizeof(T) * static_cast<std::size_t>(count);
    auto memory = device.allocate(bytes);
    device.zero(memory.get(), bytes);
    return memory;
  }

  mutable Index stagger_ = 0;
};

/// The record of the first fault, on the device.
template <class Device, class Real>
class FaultRecorder {
 public:
  explicit FaultRecorder(const Storage<Device, Real>& storage)
      : storage_(storage), key_(storage.template allocate_lists<FaultLog::Key>(1, 1)) {
    clear();
  }

  [[nodiscard]] FaultLog log() const { return {key_.field.data, tick_}; }
  void tick() { ++tick_; }

  /// This rank's first fault, which is then forgotten.
  FaultLog::Key take() {
    FaultLog::Key key = 0;
    storage_.device.download(&key, key_.field.data, sizeof key);
    if (key != FaultLog::kNone) clear();
    tick_ = 0;
    return key;
  }

 private:
  void clear() const { storage_.device.upload(key_.field.data, &FaultLog::kNone, sizeof FaultLog::kNone); }

  const Storage<Device, Real>& storage_;
  Owned<FaultLog::Key> key_;
  FaultLog::Key tick_ = 0;
};

}  // namespace enskog
