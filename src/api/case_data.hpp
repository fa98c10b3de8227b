#pragma once

#include "enskog/case.hpp"
#include "load_inputs.hpp"
#include "read_case.hpp"

namespace enskog {

struct Case::Data {
  CaseText text;
  Attachments attachments;
  Problem problem;
};

/// Refuses an array whose shape does not match its values.
NumericArray as_numeric(Array array, const std::string& name);

}  // namespace enskog
