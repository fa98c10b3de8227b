// One term of the excess free energy, on a device. A Term names its class for this as `OnDevice`.
#pragma once

#include "fields/convolver.hpp"
#include "functionals/term.hpp"

namespace enskog {

/// The weighted densities on which the rate of collisions depends: the spheres' surface and volume in a unit
/// volume. They are those of the density that the term saw last.
template <class Real>
struct PackingFields {
  const Real* n2 = nullptr;
  const Real* n3 = nullptr;
};

/// What a term for hard spheres must offer to the collisions.
template <class Real>
class HardCore {
 public:
  virtual ~HardCore() = default;

  [[nodiscard]] virtual PackingFields<Real> packing() const = 0;
  /// In place of add_potential, for a caller that needs the packing alone.
  virtual void update_packing(Field<Real> density) = 0;
};

template <class Real>
class DeviceTerm {
 public:
  struct Preconditioner {
    /// Turns a residual of ln n into a better step toward equilibrium, in place. Empty if the term has none.
    std::function<void(Field<Real> density, Field<Real> change)> apply;
    /// A good one lets the iteration take steps so many times longer, and is worth that much more patience.
    int boldness = 1;
  };

  virtual ~DeviceTerm() = default;

  /// potential = base + this term's part, for all species. `base` may be empty, or the result itself.
  virtual void add_potential(Field<Real> density, Field<Real> base, Field<Real> potential) = 0;
  /// Adds one species' energy in the field of the walls; see Term::has_external_field.
  virtual void add_external_field(int /*species*/, Field<Real> /*external*/) {}
  /// For the first try at an equilibrium, which is `bold`, or for the second, which must be safe.
  [[nodiscard]] virtual Preconditioner preconditioner(const Survey& /*survey*/, bool /*bold*/) { return {}; }
  [[nodiscard]] virtual HardCore<Real>* hard_core() { return nullptr; }
};

/// What a term is built with. It may keep all but the scene.
template <class Device, class Real>
struct TermSetup {
  const Storage<Device, Real>& storage;
  Convolver<Device, Real>& convolver;
  const Problem& problem;
  const Layout& layout;
  const Scene& scene;
};

/// One for each of the problem's terms, in their order. The build instantiates this for each device.
template <class Device, class Real, int D>
std::vector<std::unique_ptr<DeviceTerm<Real>>> make_device_terms(const TermSetup<Device, Real>& setup);

}  // namespace enskog
