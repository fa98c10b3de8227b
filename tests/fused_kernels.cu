// Every variant of the fused kernel, as the solver launches it. Compiling this fails if one spills registers.
#include "kernels/devices/cuda/cuda_device.cuh"
#include "kernels/lattice/collide.hpp"

namespace enskog {

template <class Real, int D, Family... kFamily>
void launch(const cuda::Device& device) {
  (device.for_nodes<Real>({}, CollideAndStream<Real, D, kFamily>{}), ...);
}

template <class Real, int D>
void launch_families(const cuda::Device& device) {
  launch<Real, D, Family::kPlain, Family::kSingle, Family::kBalanced, Family::kDouble, Family::kDoubleMoment>(
      device);
}

template void launch_families<double, 2>(const cuda::Device&);
template void launch_families<double, 3>(const cuda::Device&);
template void launch_families<float, 2>(const cuda::Device&);
template void launch_families<float, 3>(const cuda::Device&);

}  // namespace enskog
