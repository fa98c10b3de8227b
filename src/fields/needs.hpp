// What a module keeps on a device. It declares that once, and both its allocations and the estimate of the
// memory read the declaration.
#pragma once

#include "kernels/devices/ranks/spectrum.hpp"

namespace enskog {

/// A module derives from this, and names each of its fields as a member that `add` initializes. A field that
/// the case does not need has no components.
class FieldPlan {
 public:
  struct Block {
    int first = 0;  ///< Its place, if the whole plan is one allocation.
    int components = 0;
  };

  [[nodiscard]] int components() const { return components_; }

 protected:
  Block add(int components, bool needed = true) {
    const Block block{components_, needed ? components : 0};
    components_ += block.components;
    return block;
  }

 private:
  int components_ = 0;
};

struct Needs {
  int fields = 0;   ///< Components over the nodes.
  int tables = 0;   ///< Of weights, over the wave numbers.
  Batches batches;  ///< The Convolver is sized by the largest that any of its clients asks for.

  void add_convolution(int inputs, int outputs) {
    batches.forward.insert(inputs);
    batches.inverse.insert(outputs);
  }

  Needs& operator+=(const Needs& other) {
    fields += other.fields;
    tables += other.tables;
    batches.forward.insert(other.batches.forward.begin(), other.batches.forward.end());
    batches.inverse.insert(other.batches.inverse.begin(), other.batches.inverse.end());
    batches.scratch = std::max(batches.scratch, other.batches.scratch);
    return *this;
  }
};

}  // namespace enskog
