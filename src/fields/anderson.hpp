// Anderson's acceleration of a fixed-point iteration, with its vectors on the device.
#pragma once

#include "fields/anderson_history.hpp"
#include "fields/storage.hpp"

namespace enskog {

/// The residual may be a smaller sample of the change than the whole value.
template <class Device, class Real>
class Anderson {
 public:
  Anderson(const Storage<Device, Real>& storage, AndersonHistory start, int value_components,
           int residual_components)
      : history(std::move(start)),
        storage_(storage),
        values_(value_components),
        residuals_(residual_components),
        ring_(storage.allocate(components())) {}

  AndersonHistory history;

  [[nodiscard]] Field<Real> ring() const { return ring_.field; }
  [[nodiscard]] int components() const {
    return AndersonHistory::components(history.depth(), values_, residuals_);
  }
  [[nodiscard]] Field<Real> latest_value() const { return value(history.latest()); }
  [[nodiscard]] Field<Real> latest_residual() const { return residual(history.latest()); }

  /// `image` is what the plain iteration would take next.
  void push(Field<Real> image, Field<Real> change) {
    if (!history.empty()) {
      storage_.combine(latest_value(), 1, image, -1, latest_value(), values_);
      storage_.combine(latest_residual(), 1, change, -1, latest_residual(), residuals_);
    }
    history.advance();
    storage_.copy(latest_value(), image, values_);
    storage_.copy(latest_residual(), change, residuals_);

    using Products = DotProducts<Real>;
    const std::vector<int> slots = history.differences();
    const auto slot = [&](std::size_t batch, int j) {
      return slots[std::min(batch * Products::kColumns + j, slots.size() - 1)];
    };
    std::vector<Pending<Products, Device>> batches;
    for (std::size_t batch = 0; batch * Products::kColumns < slots.size(); ++batch) {
      Products products{residual(slots.front()), change, {}, residuals_};
      for (int j = 0; j < Products::kColumns; ++j) products.columns[j] = residual(slot(batch, j));
      batches.push_back(storage_.reduce(products));
    }
    for (std::size_t batch = 0; batch < batches.size(); ++batch) {
      const auto totals = batches[batch].get();
      for (int j = 0; j < Products::kColumns; ++j)
        history.set_products(slot(batch, j), totals[2 * j], totals[2 * j + 1]);
    }
  }

  /// Turns the image just pushed into the extrapolated iterate, and its change, if given, into the change to
  /// expect there. Returns false if there is no history yet.
  bool extrapolate(Field<Real> image, Field<Real> change = {}) const {
    const std::vector<int> slots = history.differences();
    if (slots.empty()) return false;
    const std::vector<double> weights = history.weights(sizeof(Real) == 4 ? 1e-6 : 1e-13);
    subtract_history(image, 0, values_, slots, weights);
    if (change) subtract_history(change, values_, residuals_, slots, weights);
    return true;
  }

 private:
  /// `first` is where the field's components begin in a slot.
  void subtract_history(Field<Real> field, int first, int components, const std::vector<int>& slots,
                        const std::vector<double>& weights) const {
    // A CPU's prefetcher cannot follow the columns of all components at once.
    const int together = Device::kLaunchesAreCostly ? components : 1;
    SubtractHistory<Real> subtract{{}, together, static_cast<int>(slots.size()), {}, {}};
    std::copy(weights.begin(), weights.end(), subtract.weights);
    for (int c = 0; c < components; c += together) {
      subtract.value = field.from(c);
      for (std::size_t j = 0; j < slots.size(); ++j) subtract.columns[j] = value(slots[j])[first + c];
      storage_.for_nodes(subtract);
    }
  }

  [[nodiscard]] Field<Real> value(int slot) const { return ring_.field.from(slot * (values_ + residuals_)); }
  [[nodiscard]] Field<Real> residual(int slot) const { return value(slot).from(values_); }

  const Storage<Device, Real>& storage_;
  int values_, residuals_;
  Owned<Real> ring_;
};

}  // namespace enskog
