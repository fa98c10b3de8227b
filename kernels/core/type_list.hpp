#pragma once

#include <type_traits>

namespace enskog {

template <class... Types>
struct TypeList {
  /// Calls visit(std::type_identity<T>) for each type in turn.
  template <class Visit>
  static void for_each(Visit visit) {
    (visit(std::type_identity<Types>()), ...);
  }
};

}  // namespace enskog
