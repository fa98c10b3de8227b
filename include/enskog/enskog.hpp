// The whole public API.
#pragma once

#include "enskog/commands.hpp"
