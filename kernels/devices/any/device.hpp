// Any device, as the solver sees it. Work runs in the order in which it is given, and may still be under way
// when a call returns; `wait` waits for all of it. One thread uses it at a time.
#pragma once

#include <functional>
#include <memory>
#include <typeinfo>
#include <vector>

#include "kernels/core/launches.hpp"
#include "kernels/devices/ranks/spectrum.hpp"

namespace enskog {

/// The names of all launches that the program can make. A test checks the devices' lists against them.
inline std::vector<const char*>& wanted_launches() {
  static std::vector<const char*> names;
  return names;
}

template <class Launch>
inline const char* const kLaunchName = wanted_launches().emplace_back(typeid(Launch).name());

/// A device's transforms for one case, with their work fields.
struct PlannedTransforms {
  std::shared_ptr<void> fourier;
  TableLayout tables;
};

class Device {
 public:
  Device(int bytes_in_vector, bool costly, Index bytes_in_transfer)
      : vector_bytes(bytes_in_vector), launches_are_costly(costly), transfer_bytes(bytes_in_transfer) {}
  virtual ~Device() = default;

  const int vector_bytes;  ///< 0 if a kernel handles one node at a time.
  const bool launches_are_costly;
  const Index transfer_bytes;

  /// Rows are filled up to a multiple of so many nodes.
  template <class Real>
  [[nodiscard]] int row_multiple() const {
    return std::max(1, vector_bytes / int(sizeof(Real)));
  }

  [[nodiscard]] virtual std::shared_ptr<void> allocate(std::size_t bytes) const = 0;
  [[nodiscard]] virtual std::shared_ptr<void> allocate_on_host(std::size_t bytes) const = 0;
  [[nodiscard]] virtual bool reachable_by_mpi() const = 0;
  virtual void zero(void* target, std::size_t bytes) const = 0;
  /// Between the device's memory and that of allocate_on_host. It is done only after the next `wait`.
  virtual void begin_copy(void* target, const void* source, std::size_t bytes) const = 0;
  /// These take any host memory, and wait.
  virtual void upload(void* target, const void* source, std::size_t bytes) const = 0;
  virtual void download(void* target, const void* source, std::size_t bytes) const = 0;
  virtual void wait() const = 0;

  /// Keeps the launches of `work` without running them. Empty if the device cannot.
  [[nodiscard]] virtual std::shared_ptr<void> record(const std::function<void()>& work) const = 0;
  virtual void replay(const std::shared_ptr<void>& recording) const = 0;

  [[nodiscard]] virtual PlannedTransforms plan(const PaddedGrid& padded, const Batches& batches,
                                               bool single) const = 0;
  /// Those in its lists, also the ones that only another kind of device compiles.
  [[nodiscard]] virtual std::vector<std::string_view> listed_launches() const = 0;

  template <class Launch>
  void launch(const Launch& what) const {
    run(kLaunchName<Launch>, &what);
  }

  template <class Op>
  void for_each(Index count, const Op& op) const {
    launch(ItemLaunch<Op>{count, op});
  }

  template <class Real, class Op>
  void for_nodes(const Grid& grid, const Op& op) const {
    launch(NodeLaunch<Real, Op>{grid, op});
  }

  template <class Real, class First, class Second>
  void for_nodes_in_turn(const Grid& grid, const First& first, const Second& second) const {
    launch(LaunchInTurn<Real, First, Second>{grid, first, second});
  }

  /// Leaves the totals in the device's memory.
  template <class Real, class Op>
  void reduce(const Grid& grid, const Op& op, double* totals) const {
    launch(SumLaunch<Real, Op>{grid, op, totals});
  }

 private:
  virtual void run(const char* name, const void* launch) const = 0;
};

}  // namespace enskog
