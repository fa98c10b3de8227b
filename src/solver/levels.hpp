// The uniform value of ln n + V that each species must have at rest.
#pragma once

#include "scene.hpp"

namespace enskog {

class Levels {
 public:
  Levels(const Problem& problem, const Survey& survey);

  /// Back to the bulk's values.
  void reset();
  [[nodiscard]] double operator[](int species) const { return levels_[species]; }

  /// `numbers` are the particles that the present levels would give in the present potential. A closed box
  /// rescales them to its own. A reservoir keeps its chemical potentials, and only shifts the Donnan
  /// potential until the box is neutral.
  void update(const std::vector<double>& numbers);

  /// The squared inverse Debye length of the ions to be expected in the box.
  [[nodiscard]] double screening() const;

 private:
  const Problem& problem_;
  const Survey& survey_;
  std::vector<double> levels_;
};

}  // namespace enskog
