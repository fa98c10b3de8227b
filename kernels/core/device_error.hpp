#pragma once

#include "enskog/errors.hpp"

namespace enskog {

/// A GPU is missing or has failed. Unlike a full disk, this is something that another device can make up for.
class ENSKOG_API DeviceError : public ResourceError {
 public:
  using ResourceError::ResourceError;
};

}  // namespace enskog
