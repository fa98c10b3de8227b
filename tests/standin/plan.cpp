#include "plan.hpp"

#include <algorithm>
#include <cmath>
#include <complex>

#include "kernels/devices/cpu/fftw.hpp"

namespace standin {
namespace {

template <class Real>
struct Guru;

template <>
struct Guru<double> {
  static constexpr auto complex = fftw_plan_guru64_dft;
  static constexpr auto forward = fftw_plan_guru64_dft_r2c;
  static constexpr auto inverse = fftw_plan_guru64_dft_c2r;
  static constexpr auto run_forward = fftw_execute_dft_r2c;
  static constexpr auto run_inverse = fftw_execute_dft_c2r;
};

template <>
struct Guru<float> {
  static constexpr auto complex = fftwf_plan_guru64_dft;
  static constexpr auto forward = fftwf_plan_guru64_dft_r2c;
  static constexpr auto inverse = fftwf_plan_guru64_dft_c2r;
  static constexpr auto run_forward = fftwf_execute_dft_r2c;
  static constexpr auto run_inverse = fftwf_execute_dft_c2r;
};

/// The largest value that went into the last forward transform. Rounding in a spectrum is relative to that,
/// however much of it has cancelled since.
double last_scale = 0;

bool has_large_factor(long long length) {
  for (const int factor : {2, 3, 5, 7, 11, 13}) {
    while (length % factor == 0) length /= factor;
  }
  return length > 1;
}

/// Calls visit(offset, mirrored offset) for each row along the last axis of each array.
template <class Visit>
void for_rows(const Plan& plan, const Plan::Side& side, Visit visit) {
  const std::size_t rank = plan.size.size();
  const long long rows = rank > 1 ? plan.size[rank - 2] : 1;
  const long long planes = rank > 2 ? plan.size[0] : 1;
  const long long row_step = rank > 1 ? side.step(rank - 2) : 0;
  for (long long array = 0; array < plan.batch; ++array) {
    const auto offset = [&](long long x, long long y) {
      return array * side.distance + x % planes * side.step(0) + y % rows * row_step;
    };
    for (long long x = 0; x < planes; ++x) {
      for (long long y = 0; y < rows; ++y) visit(offset(x, y), offset(planes - x, rows - y));
    }
  }
}

}  // namespace

long long Plan::Side::step(std::size_t axis) const {
  long long result = stride;
  for (std::size_t later = axis + 1; later < embedding.size(); ++later) result *= embedding[later];
  return result;
}

std::vector<long long> Plan::complex_size() const {
  std::vector<long long> extents = size;
  if (from_real() || to_real()) extents.back() = size.back() / 2 + 1;
  return extents;
}

std::string Plan::flaw() const {
  if (size.size() > 3 || std::ranges::min(size) < 1 || batch < 1) return "a size that cuFFT does not take";
  const Side& spectrum = complex_side();
  const Side& other = from_real() ? in : out;
  const long long reals = from_real() || to_real() ? 2 : 1;
  if (reals == 2 && (spectrum.stride != 1 || other.stride != 1))
    return "a real transform in place with a stride";
  if (other.distance != reals * spectrum.distance) return "arrays that do not lie on their own spectra";
  for (std::size_t axis = 0; axis < size.size(); ++axis) {
    if (spectrum.embedding[axis] < complex_size()[axis] || other.embedding[axis] < size[axis])
      return "an embedding that is too small";
    if (axis + 1 < size.size() && other.step(axis) != reals * spectrum.step(axis))
      return "rows that do not lie on their own spectra";
  }
  const bool apart = spectrum.distance >= spectrum.step(0) * complex_size()[0] ||
                     spectrum.stride >= spectrum.distance * batch;
  return apart || batch == 1 ? "" : "arrays that overlap";
}

std::size_t Plan::complex_bytes() const {
  return type == CUFFT_R2C || type == CUFFT_C2R || type == CUFFT_C2C ? 8 : 16;
}

std::size_t Plan::data_bytes() const {
  long long last = (batch - 1) * complex_side().distance;
  for (std::size_t axis = 0; axis < size.size(); ++axis)
    last += (complex_size()[axis] - 1) * complex_side().step(axis);
  return (last + 1) * complex_bytes();
}

std::size_t Plan::work_bytes() const {
  if (std::ranges::none_of(size, has_large_factor)) return data_bytes();
  long long points = batch;
  for (const long long length : size) points *= length;
  return 8 * points * complex_bytes();
}

template <class Real>
bool Plan::is_hermitian(const Real* data) const {
  const auto* spectrum = reinterpret_cast<const std::complex<Real>*>(data);
  double scale = last_scale;
  double worst = 0;
  for_rows(*this, in, [&](long long row, long long mirror) {
    for (const long long z : {0LL, size.back() % 2 == 0 ? size.back() / 2 : 0}) {
      const std::complex<Real> gap = spectrum[row + z] - std::conj(spectrum[mirror + z]);
      scale =
          std::max<double>({scale, std::abs(spectrum[row + z].real()), std::abs(spectrum[row + z].imag())});
      worst = std::max<double>({worst, std::abs(gap.real()), std::abs(gap.imag())});
    }
  });
  return !(worst > (sizeof(Real) == 4 ? 1e-3 : 1e-11) * scale) || std::isinf(worst);
}

template <class Real>
void Plan::spoil_padding(Real* data) const {
  for_rows(*this, out, [&](long long row, long long /*mirror*/) {
    std::fill(data + row + size.back(), data + row + 2 * complex_size().back(), Real(NAN));
  });
}

template <class Real>
bool Plan::execute_as(Real* data, int direction) {
  using Api = enskog::cpu::Fftw<Real>;
  using enskog::cpu::estimated_plan;
  auto* spectrum = reinterpret_cast<typename Api::Complex*>(data);
  std::shared_ptr<void>& known = by_direction_[direction];
  if (!known) {
    std::vector<fftw_iodim64> axes(size.size());
    for (std::size_t axis = 0; axis < size.size(); ++axis)
      axes[axis] = {size[axis], in.step(axis), out.step(axis)};
    const fftw_iodim64 arrays{batch, in.distance, out.distance};
    const auto plan_with = [&](auto planner, auto... arguments) {
      const auto unaligned = [&](unsigned flags) {
        return planner(static_cast<int>(axes.size()), axes.data(), 1, &arrays, arguments...,
                       flags | FFTW_UNALIGNED);
      };
      known = estimated_plan<Real>(unaligned);
    };
    if (from_real()) plan_with(Guru<Real>::forward, data, spectrum);
    if (to_real()) plan_with(Guru<Real>::inverse, spectrum, data);
    if (!known) plan_with(Guru<Real>::complex, spectrum, spectrum, direction);
  }
  auto* plan = static_cast<typename Api::Plan*>(known.get());
  if (from_real()) {
    last_scale = 0;
    for_rows(*this, in, [&](long long row, long long /*mirror*/) {
      for (long long z = 0; z < size.back(); ++z)
        last_scale = std::max<double>(last_scale, std::abs(data[row + z]));
    });
    Guru<Real>::run_forward(plan, data, spectrum);
  } else if (to_real()) {
    if (!is_hermitian(data)) return false;
    Guru<Real>::run_inverse(plan, spectrum, data);
    spoil_padding(data);
  } else {
    Api::execute_on(plan, spectrum, spectrum);
  }
  return true;
}

bool Plan::execute(void* data, int direction) {
  return complex_bytes() == 8 ? execute_as(static_cast<float*>(data), direction)
                              : execute_as(static_cast<double*>(data), direction);
}

}  // namespace standin
