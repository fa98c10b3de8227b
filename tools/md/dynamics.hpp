// Event-driven dynamics: each sphere's next event is foreseen, and the earliest of all is carried out.
#pragma once

#include "tally.hpp"

namespace md {

class Dynamics {
 public:
  explicit Dynamics(const Settings& settings);

  [[nodiscard]] const std::vector<Sphere>& spheres() const { return spheres_; }

  /// One kick of the drive, then free dynamics until the next. Rescaling the y velocities, along which
  /// nothing flows, brings the sum of m v^2 to `target`, unless that is 0.
  void run_interval(double target, Tally& tally);

 private:
  struct Event {
    enum class Kind { kPair, kCell, kWall };
    Kind kind;
    int other;  ///< The partner, or the axis.
    unsigned partner_version;
  };

  struct Cell {
    static constexpr int kCapacity = 16;
    std::array<std::uint16_t, kCapacity> members{};
    int count = 0;
  };

  using Place = std::array<int, 3>;

  [[nodiscard]] int cell_index(const Place& place) const {
    return (place[0] * cells_along_[1] + place[1]) * cells_along_[2] + place[2];
  }
  void link_cells();
  void enter_cell(int sphere);
  void cross_into_next_cell(int sphere, int axis);

  // These lower `delay` and replace `event` if they find an earlier one.
  void foresee_borders(int sphere, const Vector& at, double& delay, Event& event) const;
  void foresee_pairs(int sphere, const Vector& at, double now, double& delay, Event& event) const;
  void foresee(int sphere, double now);
  void schedule(int sphere, double now);
  void schedule_all();

  void kick(double target);
  void collide(Sphere& a, Sphere& b, double now, Tally& tally) const;
  void hit_wall(Sphere& sphere, double now, Tally& tally);
  void advance_to(double end, Tally& tally);

  const Settings& settings_;
  Random random_;
  std::vector<Sphere> spheres_;
  Place cells_along_{};
  Vector cell_width_{};
  std::vector<Cell> cells_;
  std::vector<std::vector<int>> nearby_;
  std::vector<Place> homes_;
  std::vector<Event> events_;
  std::vector<double> times_;
  int leaves_;
  std::vector<int> tournament_;  ///< A priority queue: entry 1 is the sphere with the earliest event.
};

}  // namespace md
