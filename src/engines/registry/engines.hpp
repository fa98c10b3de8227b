// Finds a case's engine among those that the build lists.
#pragma once

#include "generated/engines.hpp"

namespace enskog {

inline EngineReaders engine_readers() {
  EngineReaders all;
  Engines::for_each([&](auto listed) {
    static const typename decltype(listed)::type kKind;
    all.push_back(&kKind);
  });
  return all;
}

inline const EngineKind& engine_kind(const Problem& problem) {
  for (const EngineReader* kind : engine_readers()) {
    if (kind->name() == problem.method.engine) return static_cast<const EngineKind&>(*kind);
  }
  throw std::logic_error("no engine is named " + problem.method.engine);
}

template <class Device, class Real, int D>
std::unique_ptr<Engine> make_engine(const EngineSetup& setup) {
  constexpr std::string_view kDouble = D == 2 ? "double_2d" : "double_3d";
  constexpr std::string_view kSingle = D == 2 ? "float_2d" : "float_3d";
  constexpr std::string_view kVariant = std::is_same_v<Real, double> ? kDouble : kSingle;
  if constexpr (kVariants.find(kVariant) == std::string_view::npos) {
    throw ResourceError("this enskog was built without " + std::string(kVariant) + " in ENSKOG_VARIANTS");
  } else {
    std::unique_ptr<Engine> engine;
    Engines::for_each([&](auto listed) {
      using Kind = typename decltype(listed)::type;
      if (Kind::kName == setup.problem.method.engine) engine = Kind::template make<Device, Real, D>(setup);
    });
    return engine;
  }
}

template <class Device>
std::unique_ptr<Engine> make_engine_on(const EngineSetup& setup, bool single) {
  if (setup.problem.dimensions == 2) {
    return single ? make_engine<Device, float, 2>(setup) : make_engine<Device, double, 2>(setup);
  }
  return single ? make_engine<Device, float, 3>(setup) : make_engine<Device, double, 3>(setup);
}

}  // namespace enskog
