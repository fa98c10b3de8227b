// Which fields the linear engine keeps for a case and a basis.
#pragma once

#include "engines/linear/basis.hpp"
#include "fields/needs.hpp"

namespace enskog::linear {

/// What the scene says of the drive and the walls, from the set-up on.
struct SceneFields : FieldPlan {
  explicit SceneFields(const Problem& problem);

  Block drive_shape, area_share, wall_velocity;
};

/// The operator's fields, in one allocation, so that an index can name any of them.
class OperatorFields : public FieldPlan {
 public:
  OperatorFields(const Problem& problem, const Basis& basis);

  [[nodiscard]] int open(int a, int place) const { return open_.first + at(a, place); }
  [[nodiscard]] int density(int a, int place) const { return density_.first + at(a, place); }
  /// r_ab
  [[nodiscard]] int partners(int a, int b) const { return partners_.first + a * species_ + b; }
  [[nodiscard]] int multipoles(int a, int b, int group) const;
  [[nodiscard]] int diagonal(int a) const { return diagonal_.first + a * moments_; }
  /// At a place, the first multipole of a with b.
  [[nodiscard]] int monopole(int a, int b, int place) const {
    return monopole_.first + at(a * species_ + b, place);
  }
  /// The geometric mean of that and its reverse.
  [[nodiscard]] int shared_monopole(int a, int b, int place) const;
  /// At a place, the density times the area of the walls across an axis.
  [[nodiscard]] int wall(int a, int place, int axis) const;
  [[nodiscard]] bool has_walls() const { return wall_.components > 0; }
  /// Of one species at a time.
  [[nodiscard]] int collisions() const { return collisions_.first; }
  [[nodiscard]] int sums() const { return sums_.first; }

 private:
  [[nodiscard]] int at(int item, int place) const {
    return item * static_cast<int>(places_.size()) + position_in(places_, place);
  }

  int species_, moments_;
  std::vector<int> places_, groups_;
  std::vector<int> walls_;  ///< 3 place + axis, for each axis of each place.
  Block open_, density_, partners_, multipoles_, diagonal_, monopole_, shared_, wall_, collisions_, sums_;
};

/// MINRES's vectors. The solution and the directions only ever gather, component by component, so they leave
/// out the moments that no result shows.
struct SolverFields : FieldPlan {
  SolverFields(const Problem& problem, const Basis& basis);

  Block solution, directions, residuals, preconditioned;
  Block inverse_diagonal, distance;  ///< The preconditioner's.
};

/// The velocities at the nodes.
struct ResultFields : FieldPlan {
  explicit ResultFields(const Problem& problem)
      : velocity(add(problem.species_count() * problem.dimensions)) {}

  Block velocity;
};

/// The tables that the operator keeps: for each pair a ShellWeight of each degree, and a DifferenceWeight for
/// each axis.
inline int operator_tables(const Problem& problem) {
  return problem.species_count() * (problem.species_count() + 1) / 2 * (kTopHarmonic + 1) + 3;
}

}  // namespace enskog::linear
