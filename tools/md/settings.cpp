#include "settings.hpp"

#include <stdexcept>

namespace md {

Settings::Settings(int count, char** words) {
  const auto require = [](bool holds, const std::string& rule) {
    if (!holds) throw std::invalid_argument(rule);
  };
  for (int i = 1; i < count; ++i) {
    const std::string word = words[i];
    const std::size_t equals = word.find('=');
    require(equals != std::string::npos && given.contains(word.substr(0, equals)),
            "unknown argument " + word);
    given[word.substr(0, equals)] = word.substr(equals + 1);
  }
  bulk = given["geom"] == "bulk";
  step = given["geom"] == "step";
  tube = given["geom"] == "tube";
  bounce = given["wall"] == "bounce";
  require(bulk || step || tube || given["geom"] == "slit", "geom must be slit, step, tube or bulk");
  require(bounce || (given["wall"] == "maxwell" && !step),
          "wall must be bounce, or maxwell in a slit or a tube");

  const double small = number("small");
  const double height = number("H");
  species = small > 0 ? 2 : 1;
  require(number("N") >= 2 && number("N") <= 65535, "N must be from 2 to 65535");
  spheres = static_cast<int>(number("N"));
  accommodation = number("alpha");
  drive = number("g");
  mass = {1, number("mass")};
  share = {1, number("share")};
  interval = number("dt");
  wave_number = 2 * std::numbers::pi / number("wavelength");
  require(spheres % species == 0 && small <= 1, "a mixture needs an even N, and small at most 1");
  require(interval > 0 && number("phi") > 0 && mass[1] > 0, "dt, phi and mass must be above 0");
  require(!bulk || drive == 0 || std::abs(std::remainder(height, number("wavelength"))) < kTouching,
          "wavelength must divide H");

  volume = std::numbers::pi / 6 * spheres * (species == 2 ? (1 + std::pow(small, 3)) / 2 : 1) / number("phi");
  box[0] = step ? kStepLength : std::sqrt(volume / height);
  box[1] = volume / (box[0] * height - (step ? (kStepBack - kStepFront) * kStepHeight : 0));
  box[2] = height;
  if (tube) box = {volume / (std::numbers::pi / 4 * height * height), height, height};
  for (int axis = 0; axis < 3; ++axis) {
    require(!periodic(axis) || box[axis] >= 5, "a periodic side is shorter than 5; raise N");
    inverse_period_[axis] = periodic(axis) ? 1 / box[axis] : 0;
  }
}

}  // namespace md
