// FFTW's two precisions behind one name.
#pragma once

#include <fftw3.h>

#include <memory>
#include <mutex>
#include <type_traits>

namespace enskog::cpu {

/// FFTW's planner is not thread safe, and a sweep runs cases side by side. Visible, so that a module that
/// plans too shares it.
inline __attribute__((visibility("default"))) std::mutex& fftw_planner_mutex() {
  static std::mutex mutex;
  return mutex;
}

template <class Real>
struct Fftw;

template <>
struct Fftw<double> {
  using Complex = fftw_complex;
  static constexpr auto plan_complex = fftw_plan_many_dft;
  static constexpr auto plan_forward = fftw_plan_many_dft_r2c;
  static constexpr auto plan_inverse = fftw_plan_many_dft_c2r;
  static constexpr auto execute = fftw_execute;
  static constexpr auto execute_on = fftw_execute_dft;
  static constexpr auto destroy = fftw_destroy_plan;
  using Plan = fftw_plan_s;
};

template <>
struct Fftw<float> {
  using Complex = fftwf_complex;
  static constexpr auto plan_complex = fftwf_plan_many_dft;
  static constexpr auto plan_forward = fftwf_plan_many_dft_r2c;
  static constexpr auto plan_inverse = fftwf_plan_many_dft_c2r;
  static constexpr auto execute = fftwf_execute;
  static constexpr auto execute_on = fftwf_execute_dft;
  static constexpr auto destroy = fftwf_destroy_plan;
  using Plan = fftwf_plan_s;
};

template <class Real>
using FftwPlan = std::shared_ptr<typename Fftw<Real>::Plan>;

/// Calls one of the planners with FFTW_ESTIMATE, whose plans alone give the same bits every run.
template <class Real, class Planner, class... Arguments>
FftwPlan<Real> estimated_plan(Planner planner, Arguments... arguments) {
  const std::lock_guard lock(fftw_planner_mutex());
  return {planner(arguments..., FFTW_ESTIMATE), [](typename Fftw<Real>::Plan* plan) {
            const std::lock_guard destroying(fftw_planner_mutex());
            Fftw<Real>::destroy(plan);
          }};
}

}  // namespace enskog::cpu
