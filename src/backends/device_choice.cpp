#include "backends/device_choice.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <unistd.h>

#include "backends/memory_estimate.hpp"
#include "case/text.hpp"
#include "engines/registry/engines.hpp"
#include "kernels/core/device_error.hpp"

namespace enskog {
namespace {

Target cpu_target(const DeviceRequest& request, const Problem& problem, const Layout& layout) {
  const int sharing = layout.ranks.size_on_machine();
  const int cores =
      std::min(available_cores(), std::max(1, static_cast<int>(sysconf(_SC_NPROCESSORS_ONLN)) / sharing));
  const auto useful = static_cast<int>(
      std::clamp<std::size_t>(layout.owned.count() / engine_kind(problem).nodes_for_thread(), 1, 4096));
  const MemoryRoom room = host_memory();
  const int threads =
      layout.ranks.allows_threads() ? std::min(request.threads > 0 ? request.threads : cores, useful) : 1;
  return {
      "cpu", nullptr, threads, request.single, -layout.ranks.max(-room.total / sharing), room.free / sharing};
}

/// Goes through the GPUs that a request allows, and notes why each one that it passes over will not do.
class GpuSearch {
 public:
  GpuSearch(const DeviceRequest& request, const Problem& problem, const Layout& layout)
      : request_(request), problem_(problem), layout_(layout) {
    try {
      backend_ = &load_backend(request.backend);
      list_numbers(backend_->count());
    } catch (const DeviceError& error) {
      objections.emplace_back(error.what());
    }
  }

  std::vector<std::string> objections;

  [[nodiscard]] bool saw_a_gpu() const { return !numbers_.empty(); }

  /// The next GPU that works, unless some rank has none left.
  std::optional<Target> next() {
    std::optional<Target> found;
    std::array<Index, 2> uuid{};
    while (!found && tried_ < numbers_.size()) found = open(numbers_[tried_++], uuid);
    const Ranks& ranks = layout_.ranks;
    if (ranks.max(found ? 0.0 : 1.0) > 0 || !found) {
      if (found) objections.emplace_back("another rank has no GPU that works");
      return std::nullopt;
    }
    // Numbers cannot tell who shares a GPU: a batch system may show each rank its own as number 0.
    const std::vector<Index> all = ranks.gather({uuid[0], uuid[1]});
    int sharing = 0;
    for (std::size_t i = 0; i < all.size(); i += 2)
      sharing += all[i] == uuid[0] && all[i + 1] == uuid[1] ? 1 : 0;
    found->capacity = -ranks.max(-found->capacity / sharing);
    found->free /= sharing;
    return found;
  }

 private:
  void list_numbers(int count) {
    if (!request_.automatic && request_.number >= 0) {
      if (request_.number >= count)
        throw DeviceError(fmt::format("there is no {}:{}; the numbers run to {}", request_.backend,
                                      request_.number, count - 1));
      numbers_ = {request_.number};
      return;
    }
    const int first = request_.number >= 0 ? request_.number : layout_.ranks.rank_on_machine();
    for (int i = 0; i < count; ++i) numbers_.push_back((first + i) % count);
  }

  std::optional<Target> open(int number, std::array<Index, 2>& uuid) {
    const std::string name = fmt::format("{}:{}", request_.backend, number);
    try {
      if (request_.failures.contains(name)) throw DeviceError(request_.failures.at(name));
      const Gpu gpu = backend_->open(number);
      uuid = gpu.uuid;
      const auto transforms = staged::list_transforms(
          Spectrum(layout_.padded_grid(1), 1, 1), engine_kind(problem_).lasting_needs(problem_, true).batches,
          request_.single);
      const double work = backend_->transform_work_bytes(number, transforms);
      return Target{
          name, backend_, number, request_.single, gpu.memory.total, gpu.memory.free, gpu.resident_threads,
          work};
    } catch (const DeviceError& error) {
      objections.push_back(fmt::format("{}: {}", name, error.what()));
      return std::nullopt;
    }
  }

  const DeviceRequest& request_;
  const Problem& problem_;
  const Layout& layout_;
  const Backend* backend_ = nullptr;
  std::vector<int> numbers_;
  std::size_t tried_ = 0;
};

Target find_target(const DeviceRequest& request, const Problem& problem, const Layout& layout) {
  Target cpu = cpu_target(request, problem, layout);
  cpu.host_threads = cpu.argument;
  if (request.backend.empty()) return cpu;
  if (request.automatic && problem.nodes() < kNodesForGpu) {
    cpu.reason = fmt::format("a grid of under {} nodes is done sooner there than on a GPU", kNodesForGpu);
    return cpu;
  }

  GpuSearch search(request, problem, layout);
  std::optional<Target> too_small;
  while (auto gpu = search.next()) {
    const double needed = estimate_memory(problem, layout, *gpu).device;
    gpu->host_threads = cpu.host_threads;
    gpu->may_fall_back = request.automatic && layout.ranks.size() == 1;
    if (layout.ranks.max(needed / gpu->free) <= 1) return *gpu;
    search.objections.push_back(needed > gpu->free
                                    ? fmt::format("{} has {} free, and the case needs {}", gpu->name,
                                                  memory_text(gpu->free), memory_text(needed))
                                    : "the case does not fit another rank's GPU");
    if (!too_small) too_small = gpu;
  }
  cpu.reason = fmt::format("{}", fmt::join(search.objections, "; "));
  cpu.forgoes_gpu = layout.ranks.max(search.saw_a_gpu() ? 1.0 : 0.0) > 0;
  if (request.automatic) return cpu;
  // The check of the memory then says what would fit.
  if (too_small) return *too_small;
  throw DeviceError(cpu.reason + ". The device \"cpu\" needs no GPU");
}

}  // namespace

DeviceRequest::DeviceRequest(const std::string& device, bool single_precision, int most_threads)
    : single(single_precision), threads(most_threads) {
  if (threads < 0) throw InputError(fmt::format("threads = {}: must not be negative", threads));
  const std::string name = lowercase(device);
  if (name == "cpu") return;
  const auto parts = split(name, ':');
  const double given = parts.size() == 2 ? parse_number(parts[1]).value_or(-1) : -1;
  const bool numbered = given >= 0 && given < 1e4 && given == std::floor(given);
  automatic = parts[0] == "auto";
  backend = automatic ? "cuda" : parts[0];
  number = numbered ? static_cast<int>(given) : -1;
  if (std::ranges::count(backend_names(), backend) == 0 || (parts.size() > 1 && !numbered))
    throw InputError(fmt::format("device \"{}\": must be auto, cpu, cuda or cuda:N", device));
}

Target choose_target(const DeviceRequest& request, const Problem& problem, const Layout& layout) {
  Target target = find_target(request, problem, layout);
  // Devices lay their spectra out differently.
  if (layout.ranks.max(target.lanes()) != -layout.ranks.max(-target.lanes()))
    throw ResourceError("the ranks have different kinds of device; choose one kind with --device");
  return target;
}

}  // namespace enskog
