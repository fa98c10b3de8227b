// What a device must offer to the solver, and what it hands to a kernel.
#pragma once

#include <concepts>
#include <memory>

#include "kernels/core/grid.hpp"

namespace enskog {

/// A kernel's handle on its nodes: one node on a GPU, and a vector register's worth on the CPU. So a kernel
/// computes with `Value`s, and branches on data through `select`. This much serves one that reads no
/// neighbor.
template <class Site, class Real>
concept IsLocalSite = requires(const Site& at, Real* field, typename Site::Value value, const FaultLog& log) {
  { at.load(field) } -> std::same_as<typename Site::Value>;
  at.store(field, value);
  at.report(at.load(field) > value, log, FaultLog::kBadDensity);
};

template <class Site, class Real>
concept IsSite = IsLocalSite<Site, Real> && requires(const Site& at, Real* field, typename Site::Value value,
                                                     Hop hop, float* singles, const LinkBits* links) {
  { at.load(field, hop) } -> std::same_as<typename Site::Value>;
  at.store(field, hop, value);
  at.store_single(singles, at.load_single(singles));
  at.prefetch(field, hop, true);
  at.store_if(at.links(links).fluid(), field, hop, value);
  at.load_either(at.links(links).open(1), field, hop, field);
  at.store_either(at.links(links).open(1), field, hop, field, value);
};

/// The fields inside a transform, at one site or mode. A kernel reads all its inputs from them before it
/// writes its outputs to them. In the padding `stored` is false, and there it must not load or store.
/// A row's filler lies over the start of the padding, so a kernel that covers the padding passes what it has
/// loaded through `without_filler`.
template <class Work>
concept IsWork = requires(const Work& work) {
  work.set(0, work.get(0));
  { work.stored } -> std::convertible_to<bool>;
};

/// A kernel between two transforms runs on the padding too, unless it declares `kStoredNodesOnly`.
template <class Op>
constexpr bool covers_padding(int inputs, int outputs) {
  return inputs > 0 && outputs > 0 && !requires { requires Op::kStoredNodesOnly; };
}

/// A kernel's handle on its wave numbers. odd_k is k for factors that are odd in it.
template <class Mode, class Real>
concept IsMode = requires(const Mode& mode, const Real* table, typename Mode::Complex amplitude) {
  mode.k(0);
  mode.odd_k(0);
  { mode.weight(table) * amplitude } -> std::convertible_to<typename Mode::Complex>;
};

/// Stands for any kernel in IsDevice.
struct AnyKernel;

/// Memory, launches and transforms. Work runs in the order in which it is given, and may still be under way
/// when a call returns; `wait` waits for all of it. A device whose launches are costly can also `record` some
/// and `replay` them.
template <class Device, class Real>
concept IsDevice = std::constructible_from<Device, int> &&
    requires(const Device& device, void* memory, std::size_t bytes, const Grid& grid, const AnyKernel& kernel,
             double* totals) {
  typename Device::template Fourier<Real>;
  typename Device::template Value<Real>;
  { Device::kVectorBytes } -> std::convertible_to<int>;
  { Device::kLaunchesAreCostly } -> std::convertible_to<bool>;
  { device.allocate(bytes) } -> std::same_as<std::shared_ptr<void>>;
  { device.allocate_on_host(bytes) } -> std::same_as<std::shared_ptr<void>>;
  { device.reachable_by_mpi() } -> std::same_as<bool>;
  device.zero(memory, bytes);
  device.upload(memory, memory, bytes);
  device.begin_copy(memory, memory, bytes);
  device.wait();
  device.for_each(Index{}, kernel);
  device.template for_nodes<Real>(grid, kernel);
  device.template reduce<Real>(grid, kernel, totals);
};

}  // namespace enskog
