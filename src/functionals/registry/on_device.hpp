#pragma once

#include "generated/terms_on_device.hpp"

namespace enskog {

template <class Device, class Real, int D>
std::vector<std::unique_ptr<DeviceTerm<Real>>> make_device_terms(const TermSetup<Device, Real>& setup) {
  std::vector<std::unique_ptr<DeviceTerm<Real>>> terms;
  for (const auto& term : setup.problem.terms) {
    Terms::for_each([&](auto kind) {
      using Kind = typename decltype(kind)::type;
      using OnDevice = typename Kind::template OnDevice<Device, Real, D>;
      // By name, since a device module has its own copy of each class's type information.
      if (term->name() == Kind::kName)
        terms.push_back(std::make_unique<OnDevice>(static_cast<const Kind&>(*term), setup));
    });
  }
  return terms;
}

}  // namespace enskog
