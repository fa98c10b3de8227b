// What this machine's devices are, and whether they agree.
#include <fmt/format.h>

#include "devices.hpp"
#include "enskog/commands.hpp"
#include "json_text.hpp"

namespace enskog {
namespace {

constexpr double kGibibyte = 1 << 30;

/// Small, but with every kind of kernel: a mixture, walls, a solid and a potential.
constexpr const char* kComparison = R"(
units = "lattice"
domain = { size = [20, 12, 14], periodic = [true, false, true] }
species = [{ name = "a", diameter = 5 }, { name = "b", diameter = 4 }]
fluid.packing = 0.2
walls = { excludes = "centers", kind = "maxwell", accommodation = 0.5 }
solid = [{ shape = "sphere", center = [6, 3, 7], radius = 4 }]
potential = [{ kind = "cosine-well", center = [14, 6, 7], radius = 5, depth = 0.3 }]
drive.acceleration = [1e-3, 0, 2e-4]
)";

std::vector<Array> compared_fields(const std::string& device) {
  Simulation simulation(Case::parse(kComparison), {device});
  simulation.step(25);
  return {simulation.field("density_a"), simulation.field("velocity")};
}

double largest_difference(const std::vector<Array>& one, const std::vector<Array>& other) {
  double worst = 0;
  for (std::size_t i = 0; i < one.size(); ++i) {
    const double scale = std::ranges::max(one[i].values);
    for (std::size_t at = 0; at < one[i].values.size(); ++at) {
      const double difference = std::abs(one[i].values[at] - other[i].values[at]) / scale;
      worst = difference <= worst ? worst : std::isnan(difference) ? INFINITY : difference;
    }
  }
  return worst;
}

}  // namespace

Report devices() {
  const double memory = host_memory().total;
  Json list = Json::array({{{"name", "cpu"},
                            {"threads", available_cores()},
                            {"vector_bits", 8 * cpu_vector_bytes()},
                            {"memory_bytes", memory}}});
  Report report{"", fmt::format("cpu     {} threads, {}-bit vectors, {:.1f} GiB\n", available_cores(),
                                8 * cpu_vector_bytes(), memory / kGibibyte)};
  Json missing = Json::object();
  if (std::ranges::count(backends(), "cuda", &Backend::name) == 0)
    missing["cuda"] = "this enskog was built without CUDA";
  for (const Backend& backend : backends()) {
    int count = 0;
    try {
      count = backend.count();
    } catch (const ResourceError& error) {
      missing[backend.name] = error.what();
    }
    for (int number = 0; number < count; ++number) {
      const std::string name = fmt::format("{}:{}", backend.name, number);
      const DeviceUnit unit = backend.describe(number);
      const double difference = largest_difference(compared_fields("cpu"), compared_fields(name));
      const bool agrees = difference < 1e-9;
      report.succeeded = report.succeeded && agrees;
      list.push_back({{"name", name},
                      {"description", unit.description},
                      {"memory_bytes", unit.memory.total},
                      {"difference", difference},
                      {"agrees", agrees}});
      report.text +=
          fmt::format("{:<7} {}, {:.1f} GiB; {} the CPU, by {:.1e}\n", name, unit.description,
                      unit.memory.total / kGibibyte, agrees ? "agrees with" : "DIFFERS from", difference);
    }
  }
  for (const auto& item : missing.items())
    report.text += fmt::format("{:<7} none: {}\n", item.key(), item.value().get<std::string>());
  report.json = json_text({{"devices", list}, {"missing", missing}});
  return report;
}

}  // namespace enskog
