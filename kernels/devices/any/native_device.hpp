// Makes a Device of a class that satisfies IsDevice.
#pragma once

#include <stdexcept>
#include <string>

#include "kernels/devices/any/device.hpp"
#include "kernels/devices/any/launch_table.hpp"

namespace enskog {

template <class Native>
class NativeDevice final : public Device {
  static_assert(IsDevice<Native, double> && IsDevice<Native, float>);

 public:
  /// `argument` is the CPU's threads, or the GPU's number.
  explicit NativeDevice(int argument)
      : Device(Native::kVectorBytes, Native::kLaunchesAreCostly, Native::kTransferBytes), native_(argument) {}

  [[nodiscard]] std::shared_ptr<void> allocate(std::size_t bytes) const override {
    return native_.allocate(bytes);
  }
  [[nodiscard]] std::shared_ptr<void> allocate_on_host(std::size_t bytes) const override {
    return native_.allocate_on_host(bytes);
  }
  [[nodiscard]] bool reachable_by_mpi() const override { return native_.reachable_by_mpi(); }
  void zero(void* target, std::size_t bytes) const override { native_.zero(target, bytes); }
  void begin_copy(void* target, const void* source, std::size_t bytes) const override {
    native_.begin_copy(target, source, bytes);
  }
  void upload(void* target, const void* source, std::size_t bytes) const override {
    native_.upload(target, source, bytes);
  }
  void download(void* target, const void* source, std::size_t bytes) const override {
    native_.download(target, source, bytes);
  }
  void wait() const override { native_.wait(); }

  [[nodiscard]] std::shared_ptr<void> record(const std::function<void()>& work) const override {
    if constexpr (Native::kLaunchesAreCostly) return native_.record(work);
    return nullptr;
  }
  void replay(const std::shared_ptr<void>& recording) const override {
    if constexpr (Native::kLaunchesAreCostly) native_.replay(recording);
  }

  [[nodiscard]] PlannedTransforms plan(const PaddedGrid& padded, const Batches& batches,
                                       bool single) const override {
    return single ? plan_in<float>(padded, batches) : plan_in<double>(padded, batches);
  }

  [[nodiscard]] std::vector<std::string_view> listed_launches() const override {
    std::vector<std::string_view> names;
    for (const auto& entry : Table::runners()) names.push_back(entry.first);
    return names;
  }

 private:
  using Table = LaunchTable<Native>;

  template <class Real>
  [[nodiscard]] PlannedTransforms plan_in(const PaddedGrid& padded, const Batches& batches) const {
    const auto fourier = std::make_shared<typename Native::template Fourier<Real>>(native_, padded, batches);
    return {fourier, fourier->table_layout()};
  }

  void run(const char* name, const void* launch) const override {
    auto& runner = known_[name];
    if (runner == nullptr) {
      const auto listed = Table::runners().find(name);
      if (listed == Table::runners().end() || listed->second == nullptr)
        throw std::logic_error(std::string("no list of kernels has ") + name);
      runner = listed->second;
    }
    runner(native_, launch);
  }

  Native native_;
  /// By the name's address, which is quicker to look up than its letters.
  mutable std::unordered_map<const char*, typename Table::Runner> known_;
};

}  // namespace enskog
