#include "backends/target.hpp"

#include "engines/registry/engines.hpp"

namespace enskog {

int Target::lanes() const { return on_host() ? cpu_vector_bytes() / real_bytes() : 1; }

std::shared_ptr<const Device> Target::open() const {
  return on_host() ? make_cpu_device(argument) : backend->make_device(argument);
}

std::unique_ptr<Engine> Target::make_engine(const Problem& problem, const Layout& layout,
                                            const Scene& scene) const {
  return engine_kind(problem).make({problem, layout, scene, open(), single});
}

}  // namespace enskog
