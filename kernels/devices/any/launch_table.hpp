// The launches that have been compiled for one kind of device. Each unit of kernels enters its own as the
// program loads. They go by name, since a device's module has its own copy of each type's information.
#pragma once

#include <string_view>
#include <typeinfo>
#include <unordered_map>

#include "kernels/core/launches.hpp"

namespace enskog {

template <class Native>
class LaunchTable {
 public:
  /// Null for a launch that is listed for other devices only.
  using Runner = void (*)(const Native& device, const void* launch);

  static std::unordered_map<std::string_view, Runner>& runners() {
    static std::unordered_map<std::string_view, Runner> all;
    return all;
  }

  template <class Listed>
  static bool enter() {
    add<true>(static_cast<Listed*>(nullptr));
    return true;
  }

 private:
  template <bool kCompiled, class... Listed>
  static void add(TypeList<Listed...>* /*list*/) {
    (add<kCompiled>(static_cast<Listed*>(nullptr)), ...);
  }

  template <bool kCompiled, bool kCostly, class... Listed>
  static void add(OnlyIfLaunchesCost<kCostly, Listed...>* /*list*/) {
    (add<kCostly == Native::kLaunchesAreCostly>(static_cast<Listed*>(nullptr)), ...);
  }

  template <bool kCompiled, class Launch>
  static void add(Launch* /*launch*/) {
    if constexpr (kCompiled) {
      add_runner(typeid(Launch).name(), &run<Launch>);
    } else {
      add_runner(typeid(Launch).name(), nullptr);
    }
  }

  template <class Launch>
  static void run(const Native& device, const void* launch) {
    (*static_cast<const Launch*>(launch))(device);
  }

  __attribute__((noinline)) static void add_runner(const char* name, Runner runner) {
    runners()[name] = runner;
  }
};

}  // namespace enskog
