#include "backends/target.hpp"

namespace enskog {

int Target::lanes() const { return on_host() ? cpu_vector_bytes() / real_bytes() : 1; }

std::unique_ptr<Engine> Target::make_engine(const Problem& problem, const Layout& layout,
                                            const Scene& scene) const {
  const EngineSetup setup{problem, layout, scene, argument};
  return on_host() ? make_cpu_engine(setup, single) : backend->make_engine(setup, single);
}

std::vector<double> Target::sum_atoms(const AtomCells& cells) const {
  return on_host() ? sum_atoms_on_cpu(argument, cells) : backend->sum_atoms(argument, cells);
}

double Target::bandwidth() const {
  return on_host() ? cpu_bandwidth(argument) : backend->bandwidth(argument);
}

}  // namespace enskog
