// The lattice engine: a lattice Boltzmann scheme with Enskog's collisions, which steps through time.
#pragma once

#include "engines/engine_kind.hpp"

namespace enskog::lattice {

class Kind final : public EngineKind {
 public:
  static constexpr std::string_view kName = "lattice";

  template <class Device, class Real, int D>
  static std::unique_ptr<Engine> make(const EngineSetup& setup);

  [[nodiscard]] std::string_view name() const override { return kName; }
  [[nodiscard]] Words keys() const override;
  [[nodiscard]] bool takes_masses() const override { return false; }
  void read_method(Section& section, FluidSections& sections, Problem& problem) const override;

  [[nodiscard]] EngineNeeds needs(const Problem& problem, bool on_gpu) const override;
  [[nodiscard]] double values_moved(const Problem& problem, bool on_gpu) const override;
  [[nodiscard]] std::size_t nodes_for_thread() const override { return 2000; }
  [[nodiscard]] double viscosity(const Problem& problem, const std::vector<double>& density) const override;
  void warn(const Problem& problem, const Survey& survey, std::vector<std::string>& warnings) const override;
  void warn_of_flow(const Problem& problem, const Survey& survey, const std::vector<Vector>& accelerations,
                    std::vector<std::string>& warnings) const override;
  [[nodiscard]] std::optional<double> omega(const Problem& problem,
                                            const std::vector<double>& density) const override;
};

}  // namespace enskog::lattice
