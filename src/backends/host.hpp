// What this process may use of its machine.
#pragma once

namespace enskog {

struct MemoryRoom {
  double total = 0;
  double free = 0;
};

/// Within the limits of the container and of the process.
MemoryRoom host_memory();
int available_cores();

}  // namespace enskog
