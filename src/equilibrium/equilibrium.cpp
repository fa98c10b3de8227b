#include "equilibrium/equilibrium.hpp"

#include "equilibrium/descent.hpp"
#include "equilibrium/fixed_point.hpp"
#include "equilibrium/mirrored_fluid.hpp"

namespace enskog {
namespace {

template <class Real>
class EquilibriumSolver {
 public:
  EquilibriumSolver(FluidState<Real>& fluid, const Problem& problem, const Survey& survey,
                    const EquilibriumWatcher& watcher)
      : storage_(fluid.storage()), fluid_(fluid), problem_(problem), survey_(survey), watcher_(watcher) {}

  EquilibriumReport solve() {
    if (problem_.branch == Branch::kNearest || !problem_.has_spheres()) {
      // The two never share the memory.
      const bool is_over = FixedPoint<Real>(fluid_, problem_, survey_).solve(watcher_, report_);
      if (!is_over) descend();
    } else if (problem_.branch == Branch::kStable) {
      find_lower_branch();
    } else {
      follow(problem_.branch);
    }
    return report_;
  }

 private:
  void descend() { Descent<Real>(fluid_, problem_, survey_, watcher_, report_).run(); }

  /// From a pore that is nearly empty, or overfull of liquid.
  void follow(Branch branch) {
    constexpr double kThinPacking = 0.005, kLiquidPacking = 0.42, kLiquidInWells = 2;
    const bool is_full = branch == Branch::kDesorption;
    const double thin = kThinPacking / problem_.packing();
    const double base = is_full ? kLiquidPacking / problem_.packing() : std::min(1.0, thin);
    for (int a = 0; a < problem_.species_count(); ++a) {
      storage_.for_nodes(CappedBoltzmann<Real>{
          fluid_.links()[a], fluid_.external().from(a).data, Real(base * problem_.species[a].density),
          Real(is_full ? kLiquidInWells : thin / base), fluid_.density()[a]});
    }
    descend();
  }

  void find_lower_branch() {
    const int count = problem_.species_count();
    const Ensemble<Real> ensemble(fluid_, problem_, survey_);
    follow(Branch::kAdsorption);
    if (!report_.converged) return;
    const double residual = report_.residual;
    const auto energy = ensemble.energy();
    const Owned<Real> adsorbed = storage_.allocate(count);
    storage_.copy(adsorbed.field, fluid_.density(), count);
    follow(Branch::kDesorption);
    if (!report_.converged || energy.is_above(ensemble.energy())) return;
    storage_.copy(fluid_.density(), adsorbed.field, count);
    report_.residual = residual;
  }

  const Storage<Real>& storage_;
  FluidState<Real>& fluid_;
  const Problem& problem_;
  const Survey& survey_;
  const EquilibriumWatcher& watcher_;
  EquilibriumReport report_;
};

}  // namespace

template <class Real>
EquilibriumReport solve_equilibrium(MirroredFluid<Real>& mirrored, const Problem& problem,
                                    const Survey& survey, const EquilibriumWatcher& watcher) {
  const EquilibriumReport report =
      EquilibriumSolver<Real>(mirrored.fluid(), problem, survey, watcher).solve();
  mirrored.hand_back();
  // A full cage is no fault here.
  mirrored.whole().storage().readback.take_fault();
  return report;
}

template EquilibriumReport solve_equilibrium(MirroredFluid<double>&, const Problem&, const Survey&,
                                             const EquilibriumWatcher&);
template EquilibriumReport solve_equilibrium(MirroredFluid<float>&, const Problem&, const Survey&,
                                             const EquilibriumWatcher&);

}  // namespace enskog
