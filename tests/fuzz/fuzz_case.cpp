// Any bytes are a case or an InputError. A small case must also lay out, and resolve to a case.
#include "enskog/errors.hpp"
#include "load_inputs.hpp"
#include "read_case.hpp"
#include "scene.hpp"

extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
  using namespace enskog;
  std::optional<Problem> problem;
  try {
    problem = read_case({{data, size}, "fuzz", "/", {}});
  } catch (const InputError&) {
    return 0;
  }
  if (physics_of(read_case({problem->resolved_case, "resolved", "/", {}})).size() !=
      physics_of(*problem).size())
    std::abort();

  // Files that a case names are left alone.
  const auto names_file = [](const Solid& solid) { return solid.shape.source.given(); };
  if (problem->nodes() > 5000 || std::ranges::any_of(problem->solids, names_file) ||
      std::ranges::count(problem->potentials, Potential::Kind::kArray, &Potential::kind) > 0) {
    return 0;
  }
  try {
    const Layout layout(*problem, {});
    const Scene scene(*problem, layout, load_inputs(*problem, layout, {}, false));
  } catch (const InputError&) {
    return 0;
  }
  return 0;
}
