#include "fields/variants.hpp"
#include "generated/terms_on_device.hpp"

namespace enskog {

template <class Real>
DeviceTerms<Real> make_device_terms(const TermSetup<Real>& setup) {
  using Made = std::unique_ptr<DeviceTerm<Real>>;
  DeviceTerms<Real> terms;
  for (const auto& term : setup.problem.terms) {
    Terms::for_each([&](auto listed) {
      using Kind = typename decltype(listed)::type;
      const auto* own = dynamic_cast<const Kind*>(term.get());
      if (own == nullptr) return;
      terms.push_back(with_axes<Real, Made>(setup.problem.dimensions, [&](auto axes) -> Made {
        return std::make_unique<typename Kind::template OnDevice<Real, decltype(axes)::value>>(*own, setup);
      }));
    });
  }
  return terms;
}

template DeviceTerms<double> make_device_terms(const TermSetup<double>&);
template DeviceTerms<float> make_device_terms(const TermSetup<float>&);

}  // namespace enskog
