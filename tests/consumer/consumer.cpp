// Another project's use of the installed library.
#include <enskog/enskog.hpp>
#include <iostream>

int main() {
  try {
    const auto description =
        enskog::Case::parse(enskog::examples().at("bottleneck.toml"), {"fluid.packing=0.26"});
    std::cout << enskog::Simulation(description).run().json();
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
  }
  return 0;
}
