// The device's side of the way to a steady state: what changes over a window of steps, and the extrapolation.
// The whole state is extrapolated, but only density and current are compared, as the rest soon follows.
#pragma once

#include "anderson.hpp"
#include "engine.hpp"
#include "wave_corrector.hpp"

namespace enskog {

template <class Device, class Real, int D>
class SearchVectors {
 public:
  SearchVectors(const Storage<Device, Real>& storage, Stepper<Device, Real, D>& stepper, const Survey& survey,
                const AndersonHistory& history)
      : storage_(storage),
        stepper_(stepper),
        survey_(survey),
        size_(stepper.plan.probe_components),
        fields_(storage.allocate(3 * size_)),
        start_(fields_.field),
        last_change_(fields_.field.from(size_)),
        scratch_(fields_.field.from(2 * size_)) {
    if (history.slots() > 1) anderson_.emplace(storage, history, stepper.plan.components, size_);
  }

  WindowNorms end_window() {
    probe();
    double flow = 0;
    for (int a = 0; a < stepper_.plan.species; ++a)
      flow = std::hypot(flow, length(scratch_.from(a * (D + 1)), {}, D));
    storage_.combine(scratch_, 1, scratch_, -1, start_, size_);
    const double difference = length(scratch_, last_change_, size_);
    storage_.combine(last_change_, 1, last_change_, 1, scratch_, size_);
    const WindowNorms norms{length(scratch_, {}, size_), difference, length(last_change_, {}, size_), flow};
    storage_.copy(last_change_, scratch_, size_);
    return norms;
  }

  void extrapolate(const std::optional<WaveResponse>& response) {
    if (!anderson_) return;
    const Field<Real> state = stepper_.state_at_home();
    anderson_->push(state, last_change_);
    if (response) {
      if (!corrector_) corrector_.emplace(storage_, stepper_, *response);
      storage_.copy(scratch_, last_change_, size_);
      anderson_->extrapolate(state, scratch_);
      corrector_->correct(scratch_);
    } else if (!anderson_->extrapolate(state)) {
      return;
    }
    stepper_.refresh();
  }

  double begin_window() {
    probe();
    const double moved = length(scratch_, start_, size_);
    storage_.copy(start_, scratch_, size_);
    return moved;
  }

  void retreat() {
    stepper_.allocate_state();
    storage_.copy(stepper_.density(), anderson_->latest_value(), stepper_.plan.components);
    stepper_.refresh();
    anderson_->history.forget();
    begin_window();
  }

  [[nodiscard]] std::vector<double> numbers() const {
    return (anderson_ ? anderson_->history : AndersonHistory(0)).numbers();
  }
  [[nodiscard]] int arrays() const { return 2 * size_ + (anderson_ ? anderson_->components() : 0); }
  [[nodiscard]] Real* array(int index) const {
    return index < 2 * size_ ? fields_.field[index] : anderson_->ring()[index - 2 * size_];
  }

 private:
  void probe() {
    stepper_.observe();
    for (int a = 0; a < stepper_.plan.species; ++a) {
      const auto s = stepper_.view(a);
      storage_.for_nodes(SteadyProbe<Real, D>{
          s.density, s.velocity, Real(1 / survey_.species[a].mean_density()), scratch_.from(a * (D + 1))});
    }
  }

  /// A root mean square over the open nodes.
  [[nodiscard]] double length(Field<Real> x, Field<Real> y, int components) const {
    double nodes = 0;
    for (const OpenSpace& space : survey_.species) nodes += space.nodes;
    return storage_.distance(x, y, components).first / std::sqrt(nodes);
  }

  const Storage<Device, Real>& storage_;
  Stepper<Device, Real, D>& stepper_;
  const Survey& survey_;
  int size_;
  Owned<Real> fields_;
  Field<Real> start_, last_change_, scratch_;
  std::optional<Anderson<Device, Real>> anderson_;
  std::optional<WaveCorrector<Device, Real, D>> corrector_;
};

}  // namespace enskog
