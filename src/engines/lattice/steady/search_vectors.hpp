// The device's side of the way to a steady state: what changes over a window of steps, and the extrapolation.
// The whole state is extrapolated, but only density and current are compared, as the rest soon follows.
#pragma once

#include "engines/lattice/saved_arrays.hpp"
#include "engines/lattice/steady/steady_search.hpp"
#include "engines/lattice/steady/wave_corrector.hpp"
#include "fields/anderson.hpp"

namespace enskog::lattice {

template <class Real, int D>
class SearchVectors {
 public:
  SearchVectors(FluidState<Real>& fluid, Stepper<Real, D>& stepper, const Problem& problem,
                const Survey& survey, const AndersonHistory& history)
      : storage_(fluid.storage()),
        fluid_(fluid),
        stepper_(stepper),
        survey_(survey),
        iterate_(search_iterate(problem)),
        size_(iterate_.residuals) {
    const SearchFields plan(problem);
    fields_ = storage_.allocate(plan.components());
    start_ = fields_.field.from(plan.start.first);
    last_change_ = fields_.field.from(plan.last_change.first);
    scratch_ = fields_.field.from(plan.scratch.first);
    if (history.depth() > 0) anderson_.emplace(storage_, history, iterate_, last_change_);
  }

  using Norms = Pending<SumWindowNorms<Real, D>>;

  /// Changes nothing that a fault in the window could spoil.
  [[nodiscard]] Norms measure_window() {
    probe();
    return storage_.reduce(SumWindowNorms<Real, D>{scratch_, start_, last_change_, size_});
  }

  /// Call right after measure_window. Leaves the change in the scratch fields, for `extrapolate`.
  WindowNorms end_window(const Norms& norms) {
    using Sum = SumWindowNorms<Real, D>;
    storage_.combine(scratch_, 1, scratch_, -1, start_, size_);
    const auto sums = norms.get();
    return {root_mean(sums[Sum::kChange]), root_mean(sums[Sum::kDifference]), root_mean(sums[Sum::kSum]),
            root_mean(sums[Sum::kFlow])};
  }

  void extrapolate(const std::optional<WaveResponse>& response) {
    using Extrapolate = typename Anderson<Real>::Extrapolate;
    if (!anderson_) return storage_.copy(last_change_, scratch_, size_);
    anderson_->compare(scratch_);
    const bool moved = anderson_->remember(stepper_.state(), scratch_,
                                           response ? Extrapolate::kImageAndResidual : Extrapolate::kImage);
    if (response) {
      if (!corrector_) corrector_.emplace(fluid_, stepper_, *response);
      corrector_->correct(scratch_);
    }
    stepper_.hold_rates(response && response->holds_rates);
    if (moved || response) stepper_.refresh();
    stepper_.update_held_rates();
  }

  double begin_window() {
    probe();
    const auto moved = storage_.reduce(Distance<Real>{scratch_, start_, size_});
    storage_.copy(start_, scratch_, size_);
    return root_mean(moved.get()[Distance<Real>::kSquared]);
  }

  void retreat() {
    storage_.copy(stepper_.state_to_fill(), anderson_->latest_value(), stepper_.plan().components());
    stepper_.hold_rates(false);
    stepper_.refresh();
    anderson_->history.forget();
    begin_window();
  }

  [[nodiscard]] std::vector<double> numbers() const {
    return (anderson_ ? anderson_->history : AndersonHistory(0)).numbers();
  }

  void list_arrays(SavedArrays<Real>& arrays) const {
    arrays.add(start_, size_);
    arrays.add(last_change_, size_);
    if (!anderson_) return;
    arrays.add(anderson_->latest_value(), iterate_.values);
    for (int age = 0; age < anderson_->history.depth() - 1; ++age) {
      arrays.add(anderson_->exact(age), iterate_.exact_values);
      arrays.add_singles(anderson_->singles(age), iterate_.singles());
    }
    stepper_.list_held_rates(arrays);
  }

 private:
  void probe() {
    stepper_.observe();
    for (int a = 0; a < stepper_.plan().species; ++a) {
      const auto s = stepper_.view(a);
      storage_.for_nodes(SteadyProbe<Real, D>{
          s.density, s.velocity, Real(1 / survey_.species[a].mean_density()), scratch_.from(a * (D + 1))});
    }
  }

  /// Over the open nodes.
  [[nodiscard]] double root_mean(double sum_of_squares) const {
    double nodes = 0;
    for (const OpenSpace& space : survey_.species) nodes += space.nodes;
    return std::sqrt(sum_of_squares / nodes);
  }

  const Storage<Real>& storage_;
  FluidState<Real>& fluid_;
  Stepper<Real, D>& stepper_;
  const Survey& survey_;
  IterateShape iterate_;
  int size_;
  Owned<Real> fields_;
  Field<Real> start_, last_change_, scratch_;
  std::optional<Anderson<Real>> anderson_;
  std::optional<WaveCorrector<Real, D>> corrector_;
};

}  // namespace enskog::lattice
