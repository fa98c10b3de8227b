// Each term's potential is the slope of its free energy, and its response is the slope of its potential.
#include <gtest/gtest.h>

#include <random>
#include <set>

#include "equilibrium/fluid_state.hpp"
#include "equilibrium/term_responses.hpp"
#include "functionals/registry/term_readers.hpp"
#include "run/preparation.hpp"

namespace enskog {
namespace {

/// Two cases that have all terms between them.
const char* const kRealMixture = R"(
  species = [{sigma = 1, epsilon = 1, fraction = 0.6}, {sigma = 0.8, epsilon = 0.7, fraction = 0.4}]
  attraction = {kind = "lennard-jones", correlations = true, cutoff = 2}
  fluid = {temperature = 1.5, density = 0.5})";
const char* const kSalt = R"(
  species = [{diameter = 1, valence = 2, density = 0.05}, {diameter = 0.8, valence = -1, density = 0.1}]
  electrostatics = {bjerrum_length = 1.5, correlations = true}
  fluid = {ensemble = "reservoir"})";

/// A fluid far from equilibrium, and a random direction in which its density can change.
class DisturbedFluid {
 public:
  DisturbedFluid(const std::string& fluid, const std::string& domain, const std::string& device)
      : setup(Case::parse(fluid + "\n" + domain), DeviceRequest{device, false, 1}),
        scene(setup.make_scene(false)),
        storage(setup.layout, setup.target.open()),
        state(storage, setup.problem, setup.layout, scene, fluid_needs(setup.problem).batches),
        density(storage.allocate(kSpecies)),
        change(storage.allocate(kSpecies)) {
    std::mt19937 random(1);
    std::uniform_real_distribution<double> share(-0.5, 0.5);
    for (int a = 0; a < kSpecies; ++a) {
      std::vector<double> values = storage.download(state.density()[a], storage.all_planes());
      for (double& value : values) value *= 1 + share(random);
      storage.upload(density.field[a], values, storage.all_planes());
      for (double& value : values) value *= share(random);
      storage.upload(change.field[a], values, storage.all_planes());
    }
  }

  Field<double> moved(double step) {
    storage.combine(state.density(), 1, density.field, step, change.field, kSpecies);
    return state.density();
  }

  Owned<double> potential(int term, double step) {
    Owned<double> result = storage.allocate(kSpecies);
    state.terms()[term]->add_potential(moved(step), {}, result.field);
    return result;
  }

  /// Over the particles, since nothing reads a potential where there are none.
  [[nodiscard]] double norm(Field<double> field) const {
    double sum = 0;
    for (int a = 0; a < kSpecies; ++a) {
      const auto n = storage.download(density.field[a], storage.all_planes());
      const auto values = storage.download(field[a], storage.all_planes());
      for (std::size_t i = 0; i < n.size(); ++i) sum += n[i] * values[i] * values[i];
    }
    return std::sqrt(sum);
  }

  static constexpr int kSpecies = 2;
  Preparation setup;
  Scene scene;
  Storage<double> storage;
  FluidState<double> state;
  Owned<double> density, change;
};

/// The CPU, and the stand-in GPU if the build has it.
std::vector<std::string> devices_to_test() {
  std::vector<std::string> names{"cpu"};
  if (std::ranges::count(backend_names(), "standin") > 0) names.emplace_back("standin");
  return names;
}

void for_each_term(const std::function<void(DisturbedFluid&, int term)>& check) {
  std::set<std::string> seen;
  for (const std::string& device : devices_to_test()) {
    for (const char* fluid : {kRealMixture, kSalt}) {
      for (const char* domain :
           {"domain = {size = [inf, 5], periodic = [true, false], resolution = 8}",
            "domain = {size = [2, 3, 2.5], periodic = [true, false, true], resolution = 6}"}) {
        DisturbedFluid disturbed(fluid, domain, device);
        for (int term = 0; term < std::ssize(disturbed.state.terms()); ++term) {
          const std::string name(disturbed.setup.problem.terms[term]->name());
          SCOPED_TRACE(testing::Message() << name << " on " << device << ", " << domain);
          seen.insert(name);
          check(disturbed, term);
        }
      }
    }
  }
  EXPECT_EQ(seen.size(), term_readers().size()) << "add the new term to a case above";
}

/// With this step, rounding and the central difference itself leave errors of up to 4e-8.
constexpr double kStep = 1e-5;

TEST(Terms, ThePotentialIsTheSlopeOfTheFreeEnergy) {
  for_each_term([](DisturbedFluid& fluid, int term) {
    const auto energy = [&](double step) {
      return fluid.state.terms()[term]->free_energy(fluid.moved(step));
    };
    const double slope = (energy(kStep) - energy(-kStep)) / (2 * kStep);
    const double expected =
        fluid.storage.sum(fluid.potential(term, 0).field, fluid.change.field, DisturbedFluid::kSpecies);
    EXPECT_NEAR(slope / expected, 1, 1e-7);
  });
}

TEST(Terms, TheResponseIsTheSlopeOfThePotential) {
  for_each_term([](DisturbedFluid& fluid, int term) {
    const Owned<double> slope = fluid.potential(term, kStep);
    fluid.storage.combine(slope.field, -0.5 / kStep, slope.field, 0.5 / kStep,
                          fluid.potential(term, -kStep).field, DisturbedFluid::kSpecies);
    const double size = fluid.norm(slope.field);
    TermResponses<double> responses(fluid.storage, fluid.setup.problem, fluid.setup.layout,
                                    fluid.scene.survey);
    responses.add_response(term, fluid.density.field, fluid.change.field, slope.field);
    EXPECT_LT(fluid.norm(slope.field) / size, 1e-7);
  });
}

TEST(Launches, EachDeviceListsAllThatTheSolverLaunches) {
  const std::set<std::string_view> wanted(wanted_launches().begin(), wanted_launches().end());
  for (const std::string& name : devices_to_test()) {
    const auto device = name == "cpu" ? make_cpu_device(1) : load_backend(name).make_device(0);
    const std::vector<std::string_view> listed = device->listed_launches();
    for (const std::string_view launch : wanted) EXPECT_EQ(std::ranges::count(listed, launch), 1) << launch;
  }
  EXPECT_GT(wanted.size(), 100);
}

}  // namespace
}  // namespace enskog
