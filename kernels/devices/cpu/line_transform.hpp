// Complex transforms of several lines at once, one line for each pair of vector lanes.
#pragma once

#include <array>
#include <vector>

#include "kernels/devices/cpu/fftw.hpp"
#include "kernels/devices/cpu/pack.hpp"

namespace enskog::cpu {

/// Packs that lie `stride` reals apart.
template <class Real>
struct Line {
  Real* data = nullptr;
  Index stride = kLanes<Real>;

  ENSKOG_INLINE Real* operator[](Index i) const { return data + i * stride; }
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
  [[nodiscard]] Index scratch_size() const { return Index(2) * length_ * kLanes<Real>; }

  /// Not normalized. `source` may be `target`. `upcoming`, if given, is fetched into cache meanwhile.
  void run(Direction direction, Line<Real> source, Line<Real> target, Real* scratch,
           Line<Real> upcoming = {}) const;

  struct Pass {
    /// Forward and inverse.
    using Code = std::array<void (*)(const Pass&, Line<Real>, Line<Real>, Line<Real>), 2>;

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

/// Real transforms of kLanes rows at once. Two rows form one complex line.
template <class Real>
class RowTransform {
 public:
  explicit RowTransform(int length) : line_(length) {}

  [[nodiscard]] Index scratch_size() const { return line_size() + line_.scratch_size(); }

  /// `reals` has kLanes rows of whole packs. Only the first `count` rows of `spectra` exist.
  void forward(Line<Real> reals, Line<Real> spectra, int count, Real* scratch) const;
  void inverse(Line<Real> spectra, int count, Line<Real> reals, Real* scratch) const;

 private:
  [[nodiscard]] Index line_size() const { return round_up(line_.length(), kLanes<Real>) * kLanes<Real>; }

  LineTransform<Real> line_;
};

}  // namespace enskog::cpu
