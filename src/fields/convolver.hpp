// Convolutions on a device: the transforms, and the tables of weights that they multiply by.
#pragma once

#include <optional>

#include "fields/sampled.hpp"
#include "fields/storage.hpp"
#include "kernels/core/convolution.hpp"

namespace enskog {

template <class Device, class Real>
class Convolver {
 public:
  /// With no batches it takes no memory, and must not be used.
  Convolver(const Storage<Device, Real>& storage, const Layout& layout, const Batches& batches)
      : storage_(storage) {
    if (batches.largest() > 0)
      fourier_.emplace(storage.device, layout.padded_grid(Device::template kRowMultiple<Real>), batches);
  }

  /// Runs op(site, work) between the inverse transform of `inputs` fields and the forward one of `outputs`.
  template <class Op>
  void over_nodes(int inputs, int outputs, const Op& op) {
    fourier_->over_nodes(inputs, outputs, op);
  }

  /// Runs op(mode, work) on every wave number.
  template <class Op>
  void over_modes(int inputs, int outputs, const Op& op) {
    fourier_->over_modes(inputs, outputs, op);
  }

  template <class Feed, class Weigh, class Collect>
  void convolve(int inputs, int outputs, const Feed& feed, const Weigh& weigh, const Collect& collect) {
    over_nodes(0, inputs, feed);
    over_modes(inputs, outputs, weigh);
    over_nodes(outputs, 0, collect);
  }

  template <class Weight>
  [[nodiscard]] Owned<Real> tabulate(const std::vector<Weight>& weights) const {
    auto tables =
        storage_.allocate_lists(static_cast<int>(weights.size()), fourier_->table_layout().entries());
    int index = 0;
    for (const Weight& weight : weights) fill(tables.field[index++], weight);
    return tables;
  }

 private:
  template <class Weight>
  void fill(Real* table, const Weight& weight) const {
    const TableLayout layout = fourier_->table_layout();
    storage_.device.for_each(layout.entries(), Tabulate<Real, Weight>{weight, layout, table});
  }

  template <class Weight>
  void fill(Real* table, const Sampled<Weight>& sampled) const {
    const auto samples = storage_.template allocate_lists<double>(1, std::ssize(sampled.samples));
    storage_.upload_list(samples.field.data, sampled.samples);
    Weight weight = sampled.weight;
    weight.samples = samples.field.data;
    fill(table, weight);
  }

  const Storage<Device, Real>& storage_;
  std::optional<typename Device::template Fourier<Real>> fourier_;
};

}  // namespace enskog
