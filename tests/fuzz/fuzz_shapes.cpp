// Any bytes are a mesh, a list of atoms or an InputError.
#include "enskog/errors.hpp"
#include "shape_files.hpp"

extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
  using namespace enskog;
  const std::string bytes(data, size);
  for (const bool mesh : {true, false}) {
    try {
      if (mesh ? parse_stl(bytes).triangles.empty() : parse_xyz(bytes, {}).empty()) std::abort();
    } catch (const InputError&) {
      continue;
    }
  }
  return 0;
}
