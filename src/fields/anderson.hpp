// Anderson's acceleration of a fixed-point iteration, with its vectors on the device.
#pragma once

#include "fields/anderson_history.hpp"
#include "fields/storage.hpp"
#include "kernels/core/extrapolation.hpp"

namespace enskog {

/// Each iteration calls `compare` and then `remember`. The residual may be a smaller sample of the change
/// than the whole value.
template <class Real>
class Anderson {
 public:
  enum class Extrapolate { kNothing, kImage, kImageAndResidual };

  /// `latest_residual` stays the caller's.
  Anderson(const Storage<Real>& storage, AndersonHistory start, const IterateShape& shape,
           Field<Real> latest_residual)
      : history(std::move(start)),
        storage_(storage),
        shape_(shape),
        slots_(history.depth() - 1),
        latest_residual_(latest_residual),
        exact_(storage.allocate(shape.values + slots_ * shape.exact_values)),
        singles_(storage.template allocate<float>(slots_ * shape.singles())) {}

  AndersonHistory history;

  [[nodiscard]] Field<Real> latest_value() const { return exact_.field; }
  /// A stored column: its exact values, and its other values followed by its residuals.
  [[nodiscard]] Field<Real> exact(int age) const {
    return exact_.field.from(shape_.values + slot(age) * shape_.exact_values);
  }
  [[nodiscard]] Field<float> singles(int age) const {
    return singles_.field.from(slot(age) * shape_.singles());
  }

  void compare(Field<Real> residual) {
    using Products = ColumnProducts<Real>;
    history.advance();
    newest_slot_ = slot(slots_ - 1);
    if (history.columns() == 0) return;
    const int oldest = history.columns() - 1;
    std::vector<Pending<Products>> batches;
    for (int first = 0; first < std::max(oldest, 1); first += Products::kOlder) {
      Products products{residual, latest_residual_, {}, shape_.residuals};
      for (int j = 0; j < Products::kOlder; ++j)
        products.older[j] = singles(std::min(first + j + 1, oldest)).from(first_residual());
      batches.push_back(storage_.reduce(products));
    }
    for (int batch = 0; batch < std::ssize(batches); ++batch) {
      const auto totals = batches[batch].get();
      const int first = batch * Products::kOlder;
      for (int j = batch == 0 ? 0 : 1; j <= Products::kOlder && first + j <= oldest; ++j)
        history.set_products(first + j, totals[2 * j], totals[2 * j + 1]);
    }
  }

  /// `image` is what the plain iteration would take next. It can become the extrapolated iterate, and the
  /// residual the one to expect there. Returns false if they are left as they are.
  bool remember(Field<Real> image, Field<Real> residual, Extrapolate what) {
    const std::vector<double> none;
    const std::vector<double> weights =
        what == Extrapolate::kNothing ? none : history.weights(sizeof(Real) == 4 ? 1e-6 : 1e-13);
    const int exact_count = shape_.exact_values;
    update(image, latest_value(), exact_count, weights, [&](int age) { return exact(age); });
    update(image.from(exact_count), latest_value().from(exact_count), first_residual(), weights,
           [&](int age) { return singles(age); });
    update(residual, latest_residual_, shape_.residuals,
           what == Extrapolate::kImageAndResidual ? weights : none,
           [&](int age) { return singles(age).from(first_residual()); });
    return !weights.empty();
  }

 private:
  /// The newest column and the oldest share one: that is read before this is written.
  [[nodiscard]] int slot(int age) const { return (newest_slot_ + age) % slots_; }
  [[nodiscard]] int first_residual() const { return shape_.values - shape_.exact_values; }

  template <class Column>
  void update(Field<Real> value, Field<Real> latest, int components, const std::vector<double>& weights,
              Column column) const {
    using Stored = std::remove_pointer_t<decltype(column(0).data)>;
    // A CPU's prefetcher cannot follow the columns of all components at once.
    const int together = storage_.device.launches_are_costly ? components : 1;
    RememberAndExtrapolate<Real, Stored> kernel{
        {}, {}, together, column(0).stride, static_cast<int>(weights.size()), {}, {}};
    std::ranges::copy(weights, kernel.weights);
    for (int c = 0; c < components; c += together) {
      kernel.value = value.from(c);
      kernel.latest = latest.from(c);
      for (int age = 0; age < history.depth(); ++age) kernel.columns[age] = column(age)[c];
      storage_.for_nodes(kernel);
    }
  }

  const Storage<Real>& storage_;
  IterateShape shape_;
  int slots_;
  int newest_slot_ = 0;
  Field<Real> latest_residual_;
  Owned<Real> exact_;
  Owned<float> singles_;
};

}  // namespace enskog
