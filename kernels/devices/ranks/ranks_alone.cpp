// A build without MPI.
#include <cstdlib>
#include <stdexcept>

#include "enskog/errors.hpp"
#include "kernels/devices/ranks/ranks.hpp"

namespace enskog {

Ranks Ranks::world() { return {}; }

void Ranks::start() {
  const char* size = std::getenv("OMPI_COMM_WORLD_SIZE");
  if (size != nullptr && std::string(size) != "1") {
    throw InputError(
        "this enskog was built without MPI, so each process would run the whole case; "
        "configure it with -DENSKOG_MPI=ON");
  }
}

void Ranks::stay_alone() {}
bool Ranks::finish(int /*exit_status*/, const std::string& /*message*/) { return true; }
bool Ranks::cuda_aware() { return false; }

void Ranks::sum(std::span<double> /*values*/) const {}
void Ranks::max(std::span<double> /*values*/) const {}
double Ranks::sum(double value) const { return value; }
double Ranks::max(double value) const { return value; }
std::uint64_t Ranks::sum(std::uint64_t value) const { return value; }
std::string Ranks::broadcast(std::string text) const { return text; }
std::vector<Index> Ranks::gather(const std::vector<Index>& values) const { return values; }
void Ranks::barrier() const {}
void Ranks::exchange(const std::vector<Message>& /*sends*/, const std::vector<Message>& /*receives*/) const {
  throw std::logic_error("a single rank has nobody to exchange with");
}

}  // namespace enskog
