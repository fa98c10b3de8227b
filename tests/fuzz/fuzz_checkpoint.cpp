// Any bytes are a checkpoint or a refusal. The header's checksum is mended first, or no change would pass.
#include <sys/mman.h>
#include <unistd.h>

#include "engines/lattice/format_1.hpp"
#include "enskog/errors.hpp"
#include "fields/anderson_history.hpp"
#include "geometry/checksum.hpp"
#include "io/checkpoint.hpp"

extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
  using namespace enskog;
  std::string bytes(data, size);
  std::array<std::uint64_t, 5> preamble{};
  if (size >= sizeof preamble) {
    std::memcpy(preamble.data(), data, sizeof preamble);
    const std::string_view header = std::string_view(bytes).substr(std::min(preamble[2], size));
    preamble[3] = header.size();
    preamble[4] = checksum<char>(header, preamble[1]);
    std::memcpy(bytes.data(), preamble.data(), sizeof preamble);
  }
  static const int file = memfd_create("checkpoint", 0);
  if (ftruncate(file, 0) != 0 || pwrite(file, bytes.data(), size, 0) != static_cast<ssize_t>(size))
    std::abort();

  Problem fixture;
  fixture.axes[1] = {8, false, false};
  try {
    const Checkpoint checkpoint("/proc/self/fd/" + std::to_string(file));
    std::vector<double> numbers = checkpoint.history_numbers();
    if (checkpoint.format() == 1) numbers = lattice::format_1::history_numbers(numbers);
    if (!numbers.empty() && AndersonHistory(numbers).weights(1e-13).size() > numbers.size()) std::abort();
    checkpoint.verify(Layout(fixture, {}, 0));
  } catch (const InputError&) {
    return 0;
  } catch (const NewerFormat&) {
    return 0;
  }
  return 0;
}
