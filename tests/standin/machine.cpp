#include "machine.hpp"

#include <cstdio>
#include <sstream>
#include <string_view>
#include <utility>

namespace standin {
namespace {

cudaError_t failure_of(std::string_view function) {
  if (machine().setting("sticky") > 0) return cudaErrorIllegalAddress;
  return function.starts_with("cudaMalloc") ? cudaErrorMemoryAllocation : cudaErrorUnknown;
}

cudaError_t remember(cudaError_t status) {
  if (status != cudaSuccess) last_error() = status;
  return status;
}

}  // namespace

Machine::Machine() {
  const char* words = std::getenv("ENSKOG_STANDIN");
  configure(words != nullptr ? words : "");
}

void Machine::configure(const std::string& words) {
  settings_.clear();
  counts.clear();
  failed_call.clear();
  std::istringstream stream(words);
  for (std::string word; stream >> word;)
    settings_[word.substr(0, word.find('='))] = word.substr(word.find('=') + 1);
}

double Machine::setting(const std::string& key, double fallback) const {
  const auto found = settings_.find(key);
  return found != settings_.end() ? std::stod(found->second) : fallback;
}

double Machine::memory_of(int gpu) const {
  return setting("memory" + std::to_string(gpu), setting("memory", 8e9));
}

Arena& Machine::arena(int gpu) {
  Arena& found = arenas_[gpu];
  found.stays_open = setting("reachable") > 0;
  return found;
}

bool Machine::fails(const char* function) {
  ++counts["calls"];
  ++counts[function];
  if (!failed_call.empty()) return setting("sticky") > 0;
  const auto only = settings_.find("fail_in");
  if (only != settings_.end() && only->second != function) return false;
  if (counts[only != settings_.end() ? function : "calls"] != setting("fail_at")) return false;
  failed_call = function;
  return true;
}

cudaError_t Machine::refuse(const std::string& rule) {
  std::fprintf(stderr, "the stand-in GPU refuses: %s\n", rule.c_str());
  ++counts["broken_rules"];
  return cudaErrorInvalidValue;
}

cudaError_t Machine::enqueue(cudaStream_t stream, const WorkList& work) {
  if (!streams.contains(stream)) return refuse("work for no stream");
  if (stream->gpu != current_gpu()) return refuse("work for a stream of a GPU that is not selected");
  WorkList& list = stream->capturing ? stream->captured : stream->queued;
  list.insert(list.end(), work.begin(), work.end());
  return cudaSuccess;
}

cudaError_t Machine::enqueue(cudaStream_t stream, const char* kind, std::function<void()> run) {
  return enqueue(stream, {std::make_shared<const Work>(Work{kind, std::move(run)})});
}

bool Machine::copies_under_way(const void* block) const {
  const auto found = pinned.find(static_cast<const char*>(block));
  if (found == pinned.end()) return false;
  for (cudaStream_t stream : streams) {
    for (const auto& work : stream->queued) {
      if (work->host >= found->first && work->host < found->first + found->second) return true;
    }
  }
  return false;
}

cudaError_t Machine::drain(cudaStream_t stream) {
  if (stream->queued.empty()) return cudaSuccess;
  const double broken = counts["broken_rules"];
  arena(stream->gpu).open();
  for (const auto& work : std::exchange(stream->queued, {})) {
    ++counts[work->kind];
    work->run();
  }
  arena(stream->gpu).close();
  return counts["broken_rules"] == broken ? cudaSuccess : cudaErrorInvalidValue;
}

Machine& machine() {
  // Never destroyed, since a simulation may outlive the module's statics.
  static auto* const only = new Machine();
  return *only;
}

int& current_gpu() {
  thread_local int gpu = 0;
  return gpu;
}

cudaError_t& last_error() {
  thread_local cudaError_t error = cudaSuccess;
  return error;
}

cudaError_t call(const char* function, const std::function<cudaError_t()>& body) {
  const std::lock_guard lock(machine().mutex);
  return remember(machine().fails(function) ? failure_of(function) : body());
}

cudaError_t call_regardless(const char* function, const std::function<cudaError_t()>& body) {
  const std::lock_guard lock(machine().mutex);
  const cudaError_t status = body();
  return remember(machine().fails(function) ? failure_of(function) : status);
}

cudaError_t launch_kernel(const char* function, cudaStream_t stream, std::function<void()> run) {
  return call(function, [&] {
    if (machine().setting("no_code" + std::to_string(current_gpu())) > 0)
      return cudaErrorNoKernelImageForDevice;
    ++machine().counts["launches"];
    return machine().enqueue(stream, "kernels", std::move(run));
  });
}

}  // namespace standin

extern "C" __attribute__((visibility("default"))) void standin_configure(const char* words) {
  const std::lock_guard lock(standin::machine().mutex);
  standin::machine().configure(words);
}

/// The counts since then, as JSON.
extern "C" __attribute__((visibility("default"))) const char* standin_report() {
  standin::Machine& machine = standin::machine();
  const std::lock_guard lock(machine.mutex);
  static std::string text;
  text = R"({"failed_call": ")" + machine.failed_call + R"(", "objects": )" + std::to_string(machine.objects);
  for (const auto& [name, count] : machine.counts) text += ", \"" + name + "\": " + std::to_string(count);
  text += "}";
  return text.c_str();
}
