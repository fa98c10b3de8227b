#include "backends/target.hpp"

namespace enskog {

int Target::lanes() const { return on_host() ? cpu_vector_bytes() / real_bytes() : 1; }

std::unique_ptr<Engine> Target::make_engine(const Problem& problem, const Layout& layout,
                                            const Scene& scene) const {
  const EngineSetup setup{problem, layout, scene, argument};
  return on_host() ? make_cpu_engine(setup, single) : backend->make_engine(setup, single);
}

double Target::bandwidth() const {
  return on_host() ? cpu_bandwidth(argument) : backend->bandwidth(argument);
}

}  // namespace enskog
