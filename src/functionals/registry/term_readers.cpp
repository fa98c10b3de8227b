#include "functionals/registry/term_readers.hpp"

#include "generated/terms.hpp"

namespace enskog {

TermReaders term_readers() {
  TermReaders readers;
  Terms::for_each([&](auto kind) { readers.push_back(decltype(kind)::type::reader()); });
  return readers;
}

}  // namespace enskog
