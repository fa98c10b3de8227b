#include "backends/backend.hpp"
#include "kernels/devices/any/native_device.hpp"
#include "kernels/devices/cpu/cpu_device.hpp"

namespace enskog {

int cpu_vector_bytes() { return cpu::kVectorBytes; }

std::shared_ptr<const Device> make_cpu_device(int threads) {
  return std::make_shared<NativeDevice<cpu::Device>>(threads);
}

}  // namespace enskog
