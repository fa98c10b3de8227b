// Event-driven molecular dynamics of driven hard spheres. Usage: enskog-md key=value ...; see settings.hpp.
#include <fstream>
#include <iostream>

#include "dynamics.hpp"
#include "report.hpp"

namespace md {
namespace {

void simulate(const Settings& settings) {
  constexpr int kBlocks = 40;
  Dynamics dynamics(settings);
  const double first_energy = twice_energy(settings, dynamics.spheres());
  const bool thermostat = settings.number("thermostat") != 0;
  std::vector<Tally> blocks;
  double flow_energy = 0;
  double worst_overlap = 0;
  const auto run_block = [&](double time) {
    Tally& tally = blocks.emplace_back(settings);
    for (long left = std::max(1L, std::lround(time / settings.interval)); left > 0; --left) {
      dynamics.run_interval(thermostat ? settings.degrees_of_freedom() + flow_energy : 0, tally);
    }
    worst_overlap = std::max(worst_overlap, audit(settings, dynamics.spheres()));
    flow_energy = settings.drive != 0 ? twice_flow_energy(settings, blocks) : 0;
  };
  for (int half = 0; half < 2; ++half) {
    run_block(settings.number("warm") / 2);
    blocks.clear();
  }
  for (int block = 0; block < kBlocks; ++block) run_block(settings.number("time") / kBlocks);

  const std::string head =
      header(settings, blocks, worst_overlap, twice_energy(settings, dynamics.spheres()) / first_energy - 1);
  std::cout << head << (settings.bulk ? table(settings, blocks) : "");
  const std::string& file = settings.given.at("out");
  if (!file.empty() && !(std::ofstream(file) << head << table(settings, blocks) << std::flush)) {
    throw std::runtime_error("cannot write " + file);
  }
}

}  // namespace
}  // namespace md

int main(int count, char** words) {
  try {
    md::simulate(md::Settings(count, words));
  } catch (const std::exception& error) {
    std::cerr << "enskog-md: " << error.what() << '\n';
    return 1;
  }
  return 0;
}
