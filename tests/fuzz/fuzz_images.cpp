// Any bytes are an array whose every entry can be read, or an InputError.
#include "enskog/errors.hpp"
#include "io/shapes/image_files.hpp"

extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
  using namespace enskog;
  const SharedBytes file{nullptr, {data, size}};
  for (const int reader : {0, 1, 2, 3}) {
    try {
      const NumericArray array = reader == 0   ? parse_npy(file)
                                 : reader == 1 ? parse_npz(file, "")
                                               : (reader == 2 ? parse_tiff : parse_png)(file).values;
      Index last = 0;
      for (std::size_t axis = 0; axis < array.shape.size(); ++axis)
        last += (array.shape[axis] - 1) * array.strides[axis];
      const volatile double ends = array.at(0) + array.at(last);
      static_cast<void>(ends);
    } catch (const InputError&) {
      continue;
    }
  }
  return 0;
}
