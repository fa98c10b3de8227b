// Prints the seconds of one real transform of a cube, planned with FFTW_MEASURE: the best of many, as the
// mean of the two directions. Usage: enskog-bare-fftw SIDE THREADS
#include <fftw3.h>
#include <omp.h>

#include <algorithm>
#include <cstdio>
#include <cstdlib>

int main(int count, char** words) {
  if (count != 3) return 2;
  const auto side = static_cast<int>(std::strtol(words[1], nullptr, 10));
  fftw_init_threads();
  fftw_plan_with_nthreads(static_cast<int>(std::strtol(words[2], nullptr, 10)));
  const std::size_t rows = std::size_t(side) * side;
  double* reals = fftw_alloc_real(rows * side);
  fftw_complex* spectrum = fftw_alloc_complex(rows * (side / 2 + 1));
  fftw_plan forward = fftw_plan_dft_r2c_3d(side, side, side, reals, spectrum, FFTW_MEASURE);
  fftw_plan inverse = fftw_plan_dft_c2r_3d(side, side, side, spectrum, reals, FFTW_MEASURE);
  std::fill_n(reals, rows * side, 0.0);

  // Rounds as long as a step of the solver, so that noise treats both alike.
  constexpr int kPairs = 12;
  double best = 1e300;
  for (int round = 0; round < 6; ++round) {
    const double start = omp_get_wtime();
    for (int pair = 0; pair < kPairs; ++pair) {
      fftw_execute(forward);
      fftw_execute(inverse);
    }
    best = std::min(best, (omp_get_wtime() - start) / (2 * kPairs));
  }
  std::printf("%.9g\n", best);
  return 0;
}
