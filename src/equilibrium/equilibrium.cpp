// The density at rest, where ln n + V is uniform, by Anderson's iteration on ln n.
#include "equilibrium/equilibrium.hpp"

#include "equilibrium/fluid_state.hpp"
#include "equilibrium/sphere_response.hpp"
#include "fields/anderson.hpp"

namespace enskog {
namespace {

template <class Real>
class EquilibriumSolver {
 public:
  EquilibriumSolver(FluidState<Real>& fluid, const Problem& problem, const Survey& survey)
      : storage_(fluid.storage()),
        fluid_(fluid),
        problem_(problem),
        survey_(survey),
        count_(problem.species_count()),
        links_(fluid.links()),
        density_(fluid.density()) {
    const EquilibriumFields plan(count_);
    fields_ = storage_.allocate(plan.components());
    logarithm_ = fields_.field.from(plan.logarithm.first);
    residual_ = fields_.field.from(plan.residual.first);
    image_ = fields_.field.from(plan.image.first);
    first_guess_ = fields_.field.from(plan.first_guess.first);
    last_residual_ = fields_.field.from(plan.last_residual.first);
    if (problem.has_terms())
      anderson_.emplace(storage_, AndersonHistory(kEquilibriumDepth), equilibrium_iterate(count_),
                        last_residual_);
    for (int a = 0; a < count_; ++a)
      storage_.for_nodes(ChemicalPotential<Real>{first_guess_[a], density_[a], nullptr});
  }

  /// Hard spheres alone allow swift steps, and bold ones halve the iterations for most other fluids. Where a
  /// pace stalls, as in stiff double layers, the solve starts again at the next.
  EquilibriumReport solve(const EquilibriumWatcher& watcher) {
    EquilibriumReport report;
    storage_.readback.take_fault();  // a look at the first guess may have left one
    for (const Pace& pace : {kSwift, kBold, kCareful}) {
      if (pace.swift && !problem_.has_spheres_alone()) continue;
      begin(pace);
      if (iterate(watcher, report)) break;
    }
    return report;
  }

 private:
  using Size = Distance<Real>;

  struct Pace {
    bool swift, bold;
    double mixing;  ///< In Anderson's iteration.
    double first_damping, largest_damping, growth;
    double largest_damped_step;  ///< In ln n, at any node.
    double extrapolate_below;
    double largest_step;  ///< Of an extrapolation.
    int patience;         ///< Iterations without a gain.
  };
  static constexpr Pace kSwift{true, true, 0.8, 0.5, 0.7, 1.2, 1, 2, 1, 25};
  static constexpr Pace kBold{false, true, 0.2, 0.05, 0.2, 1.2, 0.2, 0.3, 0.3, 60};
  static constexpr Pace kCareful{false, false, 0.05, 0.02, 0.02, 1.02, 0.1, 0.3, 0.3, 3000};
  static constexpr double kTolerance = sizeof(Real) == 4 ? 1e-5 : 1e-12;
  static constexpr double kLoosest = sizeof(Real) == 4 ? 3e-4 : 1e-10;
  static constexpr int kMostIterations = 50000;
  static constexpr int kStall = 300;
  static constexpr double kLeastDamping = 2e-4;

  void begin(const Pace& pace) {
    pace_ = pace;
    preconditioners_.clear();
    if (pace.swift) preconditioners_.push_back(sphere_response(fluid_.convolver(), problem_, survey_));
    for (const auto& term : fluid_.terms()) {
      const auto preconditioner = term->preconditioner(survey_, pace.bold);
      if (preconditioner.apply) preconditioners_.push_back(preconditioner);
      pace_.mixing *= preconditioner.boldness;
      pace_.patience *= preconditioner.boldness;
    }
    damping_ = pace.first_damping;
    extrapolate_below_ = pace.extrapolate_below;
    mu_ = bulk_excess_mu(problem_, problem_.densities());
    for (int a = 0; a < count_; ++a) mu_[a] += std::log(problem_.species[a].density);
    if (anderson_) anderson_->history = AndersonHistory(kEquilibriumDepth);
    storage_.copy(logarithm_, first_guess_, count_);
  }

  /// Returns false if it gave up; otherwise it converged, or the watcher stopped it.
  bool iterate(const EquilibriumWatcher& watcher, EquilibriumReport& report) {
    double best = INFINITY;
    int best_at = report.iterations;
    for (const int last = best_at + kMostIterations; report.iterations < last; ++report.iterations) {
      report.residual = evaluate();
      if (report.residual < 0.9 * best)
        std::tie(best, best_at) = std::pair{report.residual, report.iterations};
      const int stalled = report.iterations - best_at;
      // Strong fields raise the floor that rounding sets, and there the residual only wanders.
      const bool at_floor = report.residual < std::min(kLoosest, 2 * best) && stalled > 40;
      report.converged = report.residual < kTolerance || at_floor;
      if (report.converged || !watcher(report, kTolerance)) return true;
      if (stalled > pace_.patience) break;
      if (stalled > 0 && stalled % kStall == 0) extrapolate_below_ /= 3;
      if (std::isfinite(report.residual)) {
        advance();
      } else if (!back_off()) {
        break;
      }
    }
    return false;
  }

  /// Returns the largest residual, or infinity where spheres do not fit.
  double evaluate() {
    for (int a = 0; a < count_; ++a)
      storage_.for_nodes(Exponentiate<Real>{links_[a], logarithm_[a], density_[a]});
    fluid_.update_potential();
    const auto potential = [&](int a) { return fluid_.potential().from(a).data; };
    std::vector<Pending<SumBoltzmann<Real>>> sums;
    sums.reserve(count_);
    for (int a = 0; a < count_; ++a)
      sums.push_back(storage_.reduce(SumBoltzmann<Real>{links_[a], potential(a), Real(mu_[a])}));
    if (storage_.ranks.max(storage_.readback.take_fault() == FaultLog::kNone ? 0.0 : 1.0) > 0)
      return INFINITY;

    std::vector<double> numbers(count_);
    for (int a = 0; a < count_; ++a) {
      numbers[a] = sums[a].get()[0];
      if (!(numbers[a] > 0 && std::isfinite(numbers[a]))) return INFINITY;
    }
    update_mu(numbers);
    for (int a = 0; a < count_; ++a) {
      storage_.for_nodes(
          EquilibriumResidual<Real>{links_[a], potential(a), logarithm_[a], Real(mu_[a]), residual_[a]});
    }
    size_ = storage_.reduce(Size{residual_, {}, count_}).get();
    return std::isfinite(size_[Size::kSquared]) ? size_[Size::kLargest] : INFINITY;
  }

  /// `numbers` are the particles that the present chemical potentials give in the present V. A closed box
  /// rescales them to its own.
  void update_mu(const std::vector<double>& numbers) {
    if (problem_.reservoir) {
      for (const auto& term : problem_.terms) term->balance_reservoir(survey_, numbers, mu_);
    } else {
      for (int a = 0; a < count_; ++a) mu_[a] += std::log(survey_.species[a].number / numbers[a]);
    }
  }

  void advance() {
    // An ideal gas's potential does not depend on its density.
    if (!anderson_) return storage_.combine(logarithm_, 1, logarithm_, 1, residual_, count_);
    std::optional<Pending<Size>> preconditioned;
    if (!preconditioners_.empty()) {
      for (const auto& preconditioner : preconditioners_) preconditioner.apply(density_, residual_);
      for (int a = 0; a < count_; ++a) storage_.for_nodes(ClearSolidNodes<Real>{links_[a], residual_[a]});
      preconditioned = storage_.reduce(Size{residual_, {}, count_});
    }
    storage_.combine(image_, 1, logarithm_, pace_.mixing, residual_, count_);
    anderson_->compare(residual_);
    if (preconditioned) size_ = preconditioned->get();
    const double error = size_[Size::kLargest];
    using Extrapolate = typename Anderson<Real>::Extrapolate;
    if (!anderson_->remember(image_, residual_,
                             error > extrapolate_below_ ? Extrapolate::kNothing : Extrapolate::kImage)) {
      // A residual that turns around from one step to the next means that the steps overshoot.
      const bool overshoots = anderson_->history.newest_squared() > size_[Size::kSquared];
      damping_ =
          std::clamp(damping_ * (overshoots ? 0.7 : pace_.growth), kLeastDamping, pace_.largest_damping);
      const double share = std::min(damping_, pace_.largest_damped_step / error);
      return storage_.combine(logarithm_, 1, logarithm_, share, residual_, count_);
    }
    storage_.combine(image_, 1, image_, -1, logarithm_, count_);
    const double* step = storage_.reduce_on_device(Size{image_, {}, count_});
    storage_.for_nodes(
        AddLimited<Real>{logarithm_, image_, count_, pace_.largest_step, step + Size::kLargest});
  }

  /// Goes half-way back to the last iterate that fitted.
  bool back_off() {
    if (!anderson_ || anderson_->history.empty()) return false;
    storage_.combine(image_, 1, anderson_->latest_value(), -pace_.mixing, last_residual_, count_);
    storage_.combine(logarithm_, 0.5, logarithm_, 0.5, image_, count_);
    anderson_->history.forget();
    return true;
  }

  const Storage<Real>& storage_;
  FluidState<Real>& fluid_;
  const Problem& problem_;
  const Survey& survey_;
  std::vector<double> mu_;  ///< The uniform value of ln n + V that each species must reach.
  int count_;
  Field<LinkBits> links_;
  Field<Real> density_;
  Owned<Real> fields_;
  Field<Real> logarithm_, residual_, last_residual_, image_, first_guess_;
  std::vector<typename DeviceTerm<Real>::Preconditioner> preconditioners_;
  Totals<Size> size_{};  ///< Of the residual.
  Pace pace_{};
  double damping_ = 0;
  /// Far from the solution only damped steps are safe. Where extrapolation stalls, they take over for longer.
  double extrapolate_below_ = 0;
  std::optional<Anderson<Real>> anderson_;
};

}  // namespace

template <class Real>
EquilibriumReport solve_equilibrium(FluidState<Real>& fluid, const Problem& problem, const Survey& survey,
                                    const EquilibriumWatcher& watcher) {
  return EquilibriumSolver<Real>(fluid, problem, survey).solve(watcher);
}

template EquilibriumReport solve_equilibrium(FluidState<double>&, const Problem&, const Survey&,
                                             const EquilibriumWatcher&);
template EquilibriumReport solve_equilibrium(FluidState<float>&, const Problem&, const Survey&,
                                             const EquilibriumWatcher&);

}  // namespace enskog
