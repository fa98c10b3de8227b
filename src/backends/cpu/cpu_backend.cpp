#include "backends/atom_sum.hpp"
#include "backends/bandwidth.hpp"
#include "backends/target.hpp"
#include "engines/registry/engines.hpp"
#include "kernels/devices/cpu/cpu_device.hpp"

namespace enskog {

int cpu_vector_bytes() { return cpu::kVectorBytes; }

double cpu_bandwidth(int threads) { return measure_bandwidth(cpu::Device(threads)); }

std::vector<double> sum_atoms_on_cpu(int threads, const AtomCells& cells) {
  return sum_atoms_on(cpu::Device(threads), cells);
}

std::unique_ptr<Engine> make_cpu_engine(const EngineSetup& setup, bool single) {
  return make_engine_on<cpu::Device>(setup, single);
}

}  // namespace enskog
