// What to simulate, from key=value arguments. Units: kT = 1, and so are the first species' diameter and mass.
#pragma once

#include <array>
#include <cmath>
#include <map>
#include <numbers>
#include <random>
#include <string>

namespace md {

using Vector = std::array<double, 3>;
inline constexpr double kTouching = 1e-9;

/// The bottleneck: a block on the lower wall of a channel along x. Walls lie across z.
inline constexpr double kStepLength = 15, kStepFront = 5.625, kStepBack = 9.375, kStepHeight = 0.875;

struct Settings {
  /// Throws std::invalid_argument.
  Settings(int count, char** words);

  std::map<std::string, std::string> given{
      {"geom", "slit"},     // slit, step, bulk, or tube along x
      {"wall", "bounce"},   // or maxwell
      {"alpha", "1"},       // a Maxwell wall's accommodation
      {"H", "4.375"},       // the width or diameter open to centers, or the box's height in bulk
      {"wavelength", "8"},  // of the drive in bulk
      {"phi", "0.26"},      // packing fraction
      {"N", "1000"},        // spheres
      {"small", "0"},       // the diameter of a second, equally numerous species
      {"mass", "1"},        // its mass
      {"share", "1"},       // its acceleration over the first species'
      {"g", "0"},           // the drive along x
      {"dt", "0.25"},       // between its kicks
      {"warm", "200"},     {"time", "1000"}, {"thermostat", "1"}, {"seed", "1"}, {"out", ""}};

  bool bulk, step, tube, bounce;
  int spheres, species;
  double accommodation, drive, interval, wave_number, volume;
  Vector box{};
  std::array<double, 2> mass{}, share{};  ///< By species.

  [[nodiscard]] double number(const char* key) const { return std::stod(given.at(key)); }
  [[nodiscard]] bool periodic(int axis) const { return axis < (tube ? 1 : 2) || bulk; }
  [[nodiscard]] double total_mass() const { return spheres * (1 + mass[species - 1]) / 2; }
  [[nodiscard]] double total_force() const {
    return spheres * drive * (1 + mass[species - 1] * share[species - 1]) / 2;
  }
  [[nodiscard]] double degrees_of_freedom() const { return 3.0 * (spheres - (bulk ? 1 : 0)); }

  [[nodiscard]] double nearest_image(double apart, int axis) const {
    return apart - box[axis] * std::nearbyint(apart * inverse_period_[axis]);
  }

  [[nodiscard]] double from_axis(const Vector& at) const {
    return std::hypot(at[1] - box[1] / 2, at[2] - box[2] / 2);
  }

  /// The step, or what lies around a tube.
  [[nodiscard]] bool in_block(const Vector& at, double depth) const {
    if (tube) return from_axis(at) > box[2] / 2 + depth;
    return step && at[0] > kStepFront + depth && at[0] < kStepBack - depth && at[2] < kStepHeight - depth;
  }

 private:
  Vector inverse_period_{};
};

class Random {
 public:
  explicit Random(double seed) : generator_(static_cast<std::uint64_t>(seed)) {}

  double uniform() { return (static_cast<double>(generator_() >> 11U) + 0.5) * 0x1p-53; }
  /// The normal speed with which a Maxwellian gas crosses a plane.
  double rayleigh() { return std::sqrt(-2 * std::log(uniform())); }
  double normal() {
    const double radius = rayleigh();
    return radius * std::cos(2 * std::numbers::pi * uniform());
  }

 private:
  std::mt19937_64 generator_;
};

inline double square(double x) { return x * x; }

}  // namespace md
