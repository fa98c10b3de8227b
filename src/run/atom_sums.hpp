// The last few sums over atoms, which the points of a sweep share. Those of an isotherm all need the same
// ones.
#pragma once

#include <deque>
#include <mutex>

#include "backends/device_choice.hpp"
#include "geometry/atom_cells.hpp"

namespace enskog {

class AtomSums {
 public:
  /// On the CPU a sum takes all of the sweep's `threads`, since the other points mostly wait for it.
  explicit AtomSums(int threads) : threads_(threads) {}

  /// The same bits as the target's own sum. Several threads may ask at once, and are served in turn.
  std::vector<double> of(const AtomCells& cells, const Target& target);

 private:
  struct Entry {
    std::string question;
    std::vector<double> answer;
  };

  int threads_;
  std::mutex mutex_;
  std::deque<Entry> entries_;
};

}  // namespace enskog
