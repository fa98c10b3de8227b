// Complex transforms of several lines at once, one line for each vector lane. An amplitude lies in memory
// as a pack of real parts, followed by a pack of imaginary parts.
#pragma once

#include <array>
#include <vector>

#include "kernels/core/complex.hpp"
#include "kernels/devices/cpu/fftw.hpp"
#include "kernels/devices/cpu/pack.hpp"

namespace enskog::cpu {

/// The reals of one amplitude for each lane.
template <class Real>
inline constexpr int kAmplitudeSize = 2 * kLanes<Real>;

template <class Real>
ENSKOG_INLINE Complex<Pack<Real>> load_amplitude(const Real* source) {
  return {Pack<Real>::load(source), Pack<Real>::load(source + kLanes<Real>)};
}

template <class Real>
ENSKOG_INLINE void store_amplitude(Real* target, const Complex<Pack<Real>>& value) {
  value.real.store(target);
  value.imaginary.store(target + kLanes<Real>);
}

/// Amplitudes, or rows, that lie `stride` reals apart.
template <class Real>
struct Line {
  Real* data = nullptr;
  Index stride = kAmplitudeSize<Real>;

  ENSKOG_INLINE Real* operator[](Index i) const { return data + i * stride; }
};

/// Memory that a transform fetches into cache as it goes, for a later one: `rows` runs of kBytes.
struct Upcoming {
  /// Memory is read fastest in runs of several cache lines.
  static constexpr int kBytes = 256;

  const char* data = nullptr;
  Index stride = 0;  ///< In bytes.
  int rows = 0;
};

enum class Direction { kForward, kInverse };

/// Lengths whose prime factors are at most 13 take Stockham passes over whole vector registers; FFTW takes
/// the rest. Distributions build FFTW for AVX at most, and its reproducible plans measure several times
/// slower on these short strided lines (docs/developing/architecture.md).
template <class Real>
class LineTransform {
 public:
  explicit LineTransform(int length);

  [[nodiscard]] int length() const { return length_; }
  /// Reals of scratch that `run` needs.
  [[nodiscard]] Index scratch_size() const { return Index(2) * (length_ + 5) * kAmplitudeSize<Real>; }

  /// Not normalized. `source` may be `target`.
  void run(Direction direction, Line<Real> source, Line<Real> target, Real* scratch,
           Upcoming upcoming = {}) const;

  struct Pass {
    /// Forward and inverse.
    using Code = std::array<void (*)(const Pass&, Line<Real>, Line<Real>, Upcoming&), 2>;

    int groups;  ///< Butterflies with distinct twiddle factors.
    int run;     ///< Butterflies that share each.
    std::vector<Real> twiddles;
    std::vector<Real> roots;
    Code code;
  };

 private:
  void run_fftw(Direction direction, Line<Real> source, Line<Real> target, Real* scratch) const;

  int length_;
  std::vector<Pass> passes_;
  FftwPlan<Real> forward_, inverse_;
};

/// Real transforms of kRows rows at once. Two rows form one complex line.
template <class Real>
class RowTransform {
 public:
  static constexpr int kRows = 2 * kLanes<Real>;

  explicit RowTransform(int length) : line_(length) {}

  [[nodiscard]] Index scratch_size() const { return line_size() + line_.scratch_size(); }

  /// `reals` has kRows rows of whole packs. Only the first `count` rows of `spectra` exist.
  void forward(Line<Real> reals, Line<Real> spectra, int count, Real* scratch) const;
  void inverse(Line<Real> spectra, int count, Line<Real> reals, Real* scratch) const;

 private:
  [[nodiscard]] Index line_size() const {
    return round_up(line_.length(), kLanes<Real>) * kAmplitudeSize<Real>;
  }

  LineTransform<Real> line_;
};

}  // namespace enskog::cpu
