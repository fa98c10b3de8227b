// Adds the strict device to the tests' copy of the library.
#include "bandwidth.hpp"
#include "devices.hpp"
#include "strict_device.hpp"

namespace enskog {
namespace {

__attribute__((constructor)) void add_strict_backend() {
  backends().push_back({"strict", [] { return 1; },
                        [](int /*number*/) {
                          return DeviceUnit{"the CPU under a GPU's rules", host_memory()};
                        },
                        make_engine_on<strict::Device>,
                        [](int number) { return measure_bandwidth(strict::Device(number)); }});
}

}  // namespace
}  // namespace enskog
