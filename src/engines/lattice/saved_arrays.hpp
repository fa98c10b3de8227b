// The arrays of a checkpoint, in their order. All are stored in the engine's precision.
#pragma once

#include "engines/observing.hpp"

namespace enskog::lattice {

template <class Real>
class SavedArrays {
 public:
  explicit SavedArrays(const Storage<Real>& storage) : storage_(storage) {}

  [[nodiscard]] int size() const { return static_cast<int>(arrays_.size()); }

  void add(Field<Real> field, int components) {
    for (int c = 0; c < components; ++c) arrays_.push_back({field[c], nullptr});
  }

  void add_singles(Field<float> field, int components) {
    for (int c = 0; c < components; ++c) arrays_.push_back({nullptr, field[c]});
  }

  void send(const Checkpointable::Sink& sink) const {
    send(&Array::exact, sink);
    send(&Array::single, sink);
  }

  void restore(int index, Share planes, const std::vector<double>& values) const {
    const Array& array = arrays_.at(index);
    if (array.exact != nullptr) return storage_.upload(array.exact, values, planes);
    storage_.upload(array.single, values, planes);
  }

 private:
  struct Array {
    Real* exact;
    float* single;
  };

  template <class T>
  void send(T* Array::*kind, const Checkpointable::Sink& sink) const {
    std::vector<const T*> sources;
    std::vector<int> places;
    for (int index = 0; index < size(); ++index) {
      if (arrays_[index].*kind == nullptr) continue;
      sources.push_back(arrays_[index].*kind);
      places.push_back(index);
    }
    if (sources.empty()) return;
    send_arrays(storage_, sources, [&](int source, Index first, std::span<const std::byte> values) {
      sink(places[source], first, values);
    });
  }

  const Storage<Real>& storage_;
  std::vector<Array> arrays_;
};

}  // namespace enskog::lattice
