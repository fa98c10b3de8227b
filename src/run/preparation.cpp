#include "run/preparation.hpp"

#include <fmt/format.h>

#include "functionals/term.hpp"

namespace enskog {

DeviceRequest request_of(const Options& options) {
  return {options.device, options.precision == Precision::kSingle, options.threads};
}

std::string device_warning(const Preparation& setup) {
  if (setup.target.forgoes_gpu) return "running on the CPU, because " + setup.target.reason;
  if (setup.request.failures.empty()) return "";
  std::string warning =
      "running on " + (setup.target.on_host() ? "the CPU" : setup.target.name) + ", because";
  for (const auto& [name, failure] : setup.request.failures)
    warning += fmt::format(" {}: {};", name, failure);
  warning.pop_back();
  return warning;
}

Preparation::Preparation(const Case& given, const Options& options)
    : Preparation(given, request_of(options)) {}

Preparation::Preparation(const Case& given, DeviceRequest wanted)
    : description(given),
      problem(description.data().problem),
      request(std::move(wanted)),
      layout(layout_of(problem, Ranks::world())),
      target(choose_target(request, problem, layout)),
      memory(estimate_memory(problem, layout, target)) {
  require_memory(problem, layout, target);
}

Preparation Preparation::after(const DeviceError& failure) const {
  if (!target.may_fall_back) throw DeviceError(target.name + ": " + failure.what());
  DeviceRequest next = request;
  next.failures[target.name] = failure.what();
  return {description, next};
}

Scene Preparation::make_scene(bool with_start) const {
  Inputs inputs = load_inputs(problem, layout, description.data().attachments, with_start);
  inputs.sum_atoms = [this](const AtomCells& cells) { return target.sum_atoms(cells); };
  Scene scene(problem, layout, std::move(inputs), target.host_threads);
  for (const auto& term : problem.terms) term->adjust_amounts(problem, scene.survey);
  return scene;
}

}  // namespace enskog
