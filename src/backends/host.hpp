// What this process may use of its machine.
#pragma once

#include <string_view>

namespace enskog {

struct MemoryRoom {
  double total = 0;
  double free = 0;
};

/// Within the limits of the container and of the process.
MemoryRoom host_memory();
int available_cores();

/// Of the controllers in a line of /proc/self/cgroup. Version 2 of that interface names none.
bool limits_cores_or_memory(std::string_view controllers);

}  // namespace enskog
