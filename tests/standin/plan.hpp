// A cuFFT plan, carried out by FFTW. Entry (x, y, z) of array b lies where cuFFT's manual says:
//
//   b distance + ((x embedding[1] + y) embedding[2] + z) stride,   in each side's own elements.
#pragma once

#include <cufft.h>

#include <map>
#include <memory>
#include <string>
#include <vector>

namespace standin {

struct Plan {
  struct Side {
    std::vector<long long> embedding;
    long long stride = 0, distance = 0;

    [[nodiscard]] long long step(std::size_t axis) const;
  };

  cufftType type = CUFFT_R2C;
  std::vector<long long> size;  ///< Empty until the plan is made.
  long long batch = 0;
  Side in, out;

  /// The rule of in-place transforms that the layout breaks, or nothing.
  [[nodiscard]] std::string flaw() const;
  [[nodiscard]] std::size_t complex_bytes() const;
  [[nodiscard]] std::size_t data_bytes() const;
  /// A copy of the data, or the manual's worst case of 8 complex numbers a point where a length has a large
  /// prime factor. What a real cuFFT asks for may lie anywhere up to that.
  [[nodiscard]] std::size_t work_bytes() const;
  /// Returns false if a spectrum that should have been Hermitian is not.
  bool execute(void* data, int direction);

 private:
  template <class Real>
  bool execute_as(Real* data, int direction);
  template <class Real>
  [[nodiscard]] bool is_hermitian(const Real* data) const;
  template <class Real>
  void spoil_padding(Real* data) const;
  [[nodiscard]] bool from_real() const { return type == CUFFT_R2C || type == CUFFT_D2Z; }
  [[nodiscard]] bool to_real() const { return type == CUFFT_C2R || type == CUFFT_Z2D; }
  [[nodiscard]] const Side& complex_side() const { return from_real() ? out : in; }
  [[nodiscard]] std::vector<long long> complex_size() const;

  std::map<int, std::shared_ptr<void>> by_direction_;
};

}  // namespace standin
