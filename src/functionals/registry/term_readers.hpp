#pragma once

#include "case/term_reader.hpp"

namespace enskog {

/// A new reader for each kind of term that the build lists.
TermReaders term_readers();

}  // namespace enskog
