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

}  // namespace enskog
