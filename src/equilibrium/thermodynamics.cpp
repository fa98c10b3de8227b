#include "equilibrium/thermodynamics.hpp"

#include <Eigen/LU>

#include "case/quadrature.hpp"
#include "equilibrium/curvature.hpp"
#include "equilibrium/mirrored_fluid.hpp"

namespace enskog {
namespace {

/// result += mu_ex, for all species.
template <class Real>
void add_excess_mu(const DeviceTerms<Real>& terms, Field<Real> density, Field<Real> result) {
  for (const auto& term : terms) term->add_potential(density, result, result);
}

/// The slope of V with the logarithm of 1 / kT, at a fixed density. It is the energy of a particle at each
/// node.
template <class Real>
Owned<Real> particle_energies(MirroredFluid<Real>& mirrored, const Survey& survey, const WarmerCase& warmer) {
  FluidState<Real>& fluid = mirrored.fluid();
  const Storage<Real>& storage = fluid.storage();
  const int count = warmer.problem.species_count();
  Owned<Real> result = storage.allocate(count);
  for (int a = 0; a < count; ++a)
    storage.copy(result.field.from(a), mirrored.part().upload(warmer.external[a]).field, 1);
  add_excess_mu(fluid.terms_of(warmer.problem, survey), fluid.density(), result.field);
  const double over_step = 1 / (1 - warmer.problem.units.energy_factor);
  storage.combine(result.field, 1, fluid.whole_potential().field, -1, result.field, count);
  storage.combine(result.field, over_step, result.field, 0, result.field, count);
  for (int a = 0; a < count; ++a) storage.for_nodes(ClearSolidNodes<Real>{fluid.links()[a], result.field[a]});
  return result;
}

/// Calls take(a, response, size) with the change of all densities as a's chemical potential rises by 1 /
/// size. Returns whether all were found.
template <class Real, class Take>
bool raise_each_potential(FluidState<Real>& fluid, const Problem& problem, const Survey& survey,
                          const Take& take) {
  constexpr double kTolerance = 1e-4;
  const Storage<Real>& storage = fluid.storage();
  const int count = problem.species_count();
  const Owned<Real> fields = storage.allocate(3 * count);
  const Field<Real> root = fields.field;
  const Field<Real> push = root.from(count);
  const Field<Real> response = root.from(2 * count);
  storage.for_nodes(TakeRoots<Real>{root, fluid.density(), count});
  Curvature<Real> curvature(fluid, problem, survey, true);
  bool is_solved = true;
  for (int a = 0; a < count && is_solved; ++a) {
    // Divided by the root of the number, so that a trace species is not lost to underflow.
    storage.clear(push, count);
    const double size = std::sqrt(storage.sum(fluid.density().from(a)));
    storage.combine(push.from(a), 1 / size, root.from(a), 0, root.from(a), 1);
    is_solved = curvature.solve(root, push, kTolerance, response, [] { return true; });
    storage.for_nodes(MultiplyAdd<Real>{response, root, response, {}, count});
    take(a, response, size);
  }
  storage.readback.take_fault();
  return is_solved;
}

/// A part knows the walls' charges only through U, so their own energy comes from the whole.
template <class Real>
Energies energies_from(FluidState<Real>& fluid, const FluidState<Real>& whole, const Problem& problem) {
  const Storage<Real>& storage = fluid.storage();
  Energies found{fluid.free_energy(), {}};
  for (const auto& term : whole.terms()) found.free_energy += term->energy_of_walls();
  const Owned<Real> potential = fluid.whole_potential();
  for (int a = 0; a < problem.species_count(); ++a) {
    const Field<Real> density = fluid.density().from(a);
    found.mu.push_back(storage.sum(density, fluid.chemical_potential(a, potential.field).field) /
                       storage.sum(density));
  }
  storage.readback.take_fault();
  return found;
}

}  // namespace

template <class Real>
Energies energies_of(FluidState<Real>& fluid, const Problem& problem) {
  return energies_from(fluid, fluid, problem);
}

template <class Real>
Energies energies_of(MirroredFluid<Real>& mirrored, const Problem& problem) {
  return energies_from(mirrored.fluid(), mirrored.whole(), problem);
}

// Raising one chemical potential brings in particles of every species, and energy with them. One such
// response for each species gives as many equations as there are unknown energies.
template <class Real>
std::vector<double> partial_energies(MirroredFluid<Real>& mirrored, const Problem& problem,
                                     const Survey& survey, const WarmerCase& warmer) {
  FluidState<Real>& fluid = mirrored.fluid();
  const Storage<Real>& storage = fluid.storage();
  const int count = problem.species_count();
  const Owned<Real> energies = particle_energies(mirrored, survey, warmer);
  Eigen::MatrixXd gained_particles(count, count);
  Eigen::VectorXd gained_energy(count);
  const bool is_solved =
      raise_each_potential(fluid, problem, survey, [&](int a, Field<Real> response, double size) {
        for (int b = 0; b < count; ++b) gained_particles(a, b) = storage.sum(response.from(b)) / size;
        gained_energy[a] = storage.sum(response, energies.field, count) / size;
      });
  if (!is_solved) return {};
  const Eigen::VectorXd found = gained_particles.partialPivLu().solve(gained_energy);
  return {found.begin(), found.end()};
}

template <class Real>
std::vector<std::vector<double>> susceptibilities(FluidState<Real>& whole, const Problem& problem,
                                                  const Survey& survey) {
  MirroredFluid<Real> mirrored(whole, problem, survey);
  FluidState<Real>& fluid = mirrored.fluid();
  std::vector<std::vector<double>> found(problem.species.size());
  const bool is_solved =
      raise_each_potential(fluid, problem, survey, [&](int a, Field<Real> response, double size) {
        for (int b = 0; b < problem.species_count(); ++b)
          found[a].push_back(fluid.storage().sum(response.from(b)) * size);
      });
  if (!is_solved) found.clear();
  return found;
}

// a is the mean of mu_ex over the densities t n, for t from 0 to 1. With t = s^2, ions are smooth in s too.
template <class Real>
Owned<Real> local_pressure(FluidState<Real>& fluid, const Problem& problem) {
  const Storage<Real>& storage = fluid.storage();
  const int count = problem.species_count();
  const Owned<Real> fields = storage.allocate(3 * count);
  const Field<Real> sum = fields.field;
  const Field<Real> thinned = sum.from(count);
  const Field<Real> excess = sum.from(2 * count);
  const auto add = [&](double share, double weight) {
    storage.combine(thinned, share, fluid.density(), 0, fluid.density(), count);
    storage.clear(excess, count);
    add_excess_mu(fluid.terms(), thinned, excess);
    storage.combine(sum, 1, sum, weight, excess, count);
  };
  for_gauss_points(0, 1, 4, [&](double s, double weight) { add(s * s, -2 * s * weight); });
  // The whole density comes last, since the terms keep the packing of the one that they saw last.
  add(1, 1);
  storage.readback.take_fault();
  storage.for_nodes(MultiplyAdd<Real>{sum, fluid.density(), sum, fluid.density(), count});
  Owned<Real> pressure = storage.allocate(1);
  for (int a = 0; a < count; ++a) storage.combine(pressure.field, 1, pressure.field, 1, sum.from(a), 1);
  return pressure;
}

template Energies energies_of(FluidState<double>&, const Problem&);
template Energies energies_of(FluidState<float>&, const Problem&);
template Energies energies_of(MirroredFluid<double>&, const Problem&);
template Energies energies_of(MirroredFluid<float>&, const Problem&);
template std::vector<double> partial_energies(MirroredFluid<double>&, const Problem&, const Survey&,
                                              const WarmerCase&);
template std::vector<double> partial_energies(MirroredFluid<float>&, const Problem&, const Survey&,
                                              const WarmerCase&);
template std::vector<std::vector<double>> susceptibilities(FluidState<double>&, const Problem&,
                                                           const Survey&);
template std::vector<std::vector<double>> susceptibilities(FluidState<float>&, const Problem&, const Survey&);
template Owned<double> local_pressure(FluidState<double>&, const Problem&);
template Owned<float> local_pressure(FluidState<float>&, const Problem&);

}  // namespace enskog
