#include "line_transform.hpp"

#include "threads.hpp"

namespace enskog::cpu {
namespace {

/// The discrete Fourier transform of `Radix` packs, in place. `turn` makes swap_parts a product by -i or i.
template <int Radix, class Real>
ENSKOG_INLINE void butterfly(Vec<Pack<Real>, Radix>& a, Pack<Real> turn, const Real* roots) {
  using P = Pack<Real>;
  if constexpr (Radix == 2) {
    a = {{a[0] + a[1], a[0] - a[1]}};
  } else if constexpr (Radix % 2 == 0) {
    constexpr int kHalf = Radix / 2;
    Vec<P, kHalf> even, odd;
    ENSKOG_UNROLL
    for (int j = 0; j < kHalf; ++j) {
      even[j] = a[2 * j];
      odd[j] = a[2 * j + 1];
    }
    butterfly<kHalf>(even, turn, roots);
    butterfly<kHalf>(odd, turn, roots);
    ENSKOG_UNROLL
    for (int j = 0; j < kHalf; ++j) {
      const int eighths = 8 * j / Radix;
      const P rotated = swap_parts(odd[j]) * turn;
      const P diagonal = (eighths == 1 ? rotated + odd[j] : rotated - odd[j]) * Real(0.70710678118654752);
      const P twiddled = eighths == 0 ? odd[j] : eighths == 2 ? rotated : diagonal;
      a[j] = even[j] + twiddled;
      a[j + kHalf] = even[j] - twiddled;
    }
  } else if constexpr (Radix > 1) {
    constexpr int kHalf = Radix / 2;
    Vec<P, kHalf> sum, difference;
    const P first = a[0];
    ENSKOG_UNROLL
    for (int j = 0; j < kHalf; ++j) {
      sum[j] = a[j + 1] + a[Radix - 1 - j];
      difference[j] = swap_parts(a[j + 1] - a[Radix - 1 - j]);
      a[0] += sum[j];
    }
    ENSKOG_UNROLL
    for (int k = 1; k <= kHalf; ++k) {
      P cosines = first;
      P sines = -P(0);
      ENSKOG_UNROLL
      for (int j = 0; j < kHalf; ++j) {
        cosines += sum[j] * roots[2 * ((j + 1) * k % Radix)];
        sines += difference[j] * roots[2 * ((j + 1) * k % Radix) + 1];
      }
      a[k] = cosines + sines * turn;
      a[Radix - k] = cosines - sines * turn;
    }
  }
}

template <int Radix, bool kTwiddled, class Real>
ENSKOG_INLINE void run_group(const typename LineTransform<Real>::Pass& pass, int group, Pack<Real> turn,
                             Line<Real> source, Line<Real> target, Line<Real> upcoming) {
  using P = Pack<Real>;
  const Index run = pass.run;
  const Index apart = run * pass.groups;
  const Real* twiddles = pass.twiddles.data() + Index(2) * Radix * group;
  const Real* roots = pass.roots.data();
  for (Index i = 0; i < run; ++i) {
    Vec<P, Radix> a;
    ENSKOG_UNROLL
    for (int j = 0; j < Radix; ++j) a[j] = P::load(source[i + run * group + apart * j]);
    if (upcoming.data != nullptr) {
      ENSKOG_UNROLL
      for (int j = 0; j < Radix; ++j) __builtin_prefetch(upcoming[(i + run * group) * Radix + j], 0, 2);
    }
    butterfly<Radix>(a, turn, roots);
    ENSKOG_UNROLL
    for (int j = 0; j < Radix; ++j) {
      if (kTwiddled && j > 0) a[j] = a[j] * twiddles[2 * j] + swap_parts(a[j]) * (turn * twiddles[2 * j + 1]);
      a[j].store(target[i + run * (Radix * group + j)]);
    }
  }
}

template <int Radix, class Real>
void run_pass(const typename LineTransform<Real>::Pass& pass, Direction direction, Line<Real> source,
              Line<Real> target, Line<Real> upcoming) {
  const auto turn = direction == Direction::kForward ? Pack<Real>::pairs(1, -1) : Pack<Real>::pairs(-1, 1);
  run_group<Radix, false>(pass, 0, turn, source, target, upcoming);
  for (int group = 1; group < pass.groups; ++group) run_group<Radix, true>(pass, group, turn, source, target, upcoming);
}

template <class Real>
auto pass_of_radix(int radix) {
  switch (radix) {
    case 1: return run_pass<1, Real>;
    case 2: return run_pass<2, Real>;
    case 3: return run_pass<3, Real>;
    case 4: return run_pass<4, Real>;
    case 5: return run_pass<5, Real>;
    case 7: return run_pass<7, Real>;
    case 8: return run_pass<8, Real>;
    case 11: return run_pass<11, Real>;
    default: return run_pass<13, Real>;
  }
}

/// Empty if a prime factor has no butterfly.
std::vector<int> radices_of(int length) {
  std::vector<int> radices;
  if (length == 1) return {1};
  for (const int radix : {8, 4, 2, 3, 5, 7, 11, 13}) {
    // Two passes of 4 beat one of 8 and one of 2.
    while (length % radix == 0 && (radix != 8 || length % 32 != 16)) {
      radices.push_back(radix);
      length /= radix;
    }
  }
  return length == 1 ? radices : std::vector<int>{};
}

template <class Real>
void append_root(std::vector<Real>& table, Index numerator, Index denominator) {
  const double angle = 2 * kPi * double(numerator) / double(denominator);
  table.push_back(Real(std::cos(angle)));
  table.push_back(Real(std::sin(angle)));
}

template <class Real, int Block, bool kUpper>
struct Interleave {
  static constexpr int lane(int i) {
    return ((i & Block) != 0 ? kLanes<Real> + i - Block : i) + (kUpper ? Block : 0);
  }
};

/// Transposes a square of elements that are `Size` lanes wide.
template <int Size, class Real, int Block = Size>
ENSKOG_INLINE void transpose(Vec<Pack<Real>, kLanes<Real> / Size>& rows) {
  if constexpr (Block < kLanes<Real>) {
    constexpr int kApart = Block / Size;
    ENSKOG_UNROLL
    for (int i = 0; i < kLanes<Real> / Size; ++i) {
      if ((i & kApart) != 0) continue;
      const auto lower = Pack<Real>::template shuffle<Interleave<Real, Block, false>>(rows[i], rows[i + kApart]);
      rows[i + kApart] = Pack<Real>::template shuffle<Interleave<Real, Block, true>>(rows[i], rows[i + kApart]);
      rows[i] = lower;
    }
    transpose<Size, Real, 2 * Block>(rows);
  }
}

template <class Real>
ENSKOG_INLINE void transpose_square(Line<Real> source, Line<Real> target) {
  Vec<Pack<Real>, kLanes<Real>> rows;
  ENSKOG_UNROLL
  for (int i = 0; i < kLanes<Real>; ++i) rows[i] = Pack<Real>::load(source[i]);
  transpose<1, Real>(rows);
  ENSKOG_UNROLL
  for (int i = 0; i < kLanes<Real>; ++i) rows[i].store(target[i]);
}

}  // namespace

template <class Real>
LineTransform<Real>::LineTransform(int length) : length_(length) {
  int run = 1;
  for (const int radix : radices_of(length)) {
    Pass pass{radix, length / (run * radix), run, {}, {}};
    for (int group = 0; group < pass.groups; ++group) {
      for (int j = 0; j < radix; ++j) append_root(pass.twiddles, Index(group) * j, length / run);
    }
    for (int j = 0; j < radix; ++j) append_root(pass.roots, j, radix);
    passes_.push_back(std::move(pass));
    run *= radix;
  }
  if (!passes_.empty()) return;

  constexpr int kLines = kLanes<Real> / 2;
  const auto memory = allocate(sizeof(Real) * static_cast<std::size_t>(scratch_size()));
  auto* source = static_cast<typename Fftw<Real>::Complex*>(memory.get());
  auto* target = source + Index(length) * kLines;
  const auto plan = [&](int sign) {
    return estimated_plan<Real>(Fftw<Real>::plan_complex, 1, &length, kLines, source, nullptr, kLines, 1, target,
                                nullptr, kLines, 1, sign);
  };
  forward_ = plan(FFTW_FORWARD);
  inverse_ = plan(FFTW_BACKWARD);
}

template <class Real>
void LineTransform<Real>::run(Direction direction, Line<Real> source, Line<Real> target, Real* scratch,
                              Line<Real> upcoming) const {
  if (passes_.empty()) return run_fftw(direction, source, target, scratch);
  for (std::size_t i = 0; i < passes_.size(); ++i) {
    const Line<Real> next = i + 1 == passes_.size() ? target : Line<Real>{scratch + i % 2 * scratch_size() / 2};
    pass_of_radix<Real>(passes_[i].radix)(passes_[i], direction, source, next, i == 0 ? upcoming : Line<Real>{});
    source = next;
  }
}

template <class Real>
void LineTransform<Real>::run_fftw(Direction direction, Line<Real> source, Line<Real> target, Real* scratch) const {
  using Complex = typename Fftw<Real>::Complex;
  const Line<Real> input{scratch};
  const Line<Real> output{scratch + scratch_size() / 2};
  for (int i = 0; i < length_; ++i) Pack<Real>::load(source[i]).store(input[i]);
  Fftw<Real>::execute_on((direction == Direction::kForward ? forward_ : inverse_).get(),
                         reinterpret_cast<Complex*>(input.data), reinterpret_cast<Complex*>(output.data));
  for (int i = 0; i < length_; ++i) Pack<Real>::load(output[i]).store(target[i]);
}

template <class Real>
void RowTransform<Real>::forward(Line<Real> reals, Line<Real> spectra, int count, Real* scratch) const {
  using P = Pack<Real>;
  constexpr int kPairs = kLanes<Real> / 2;
  const int length = line_.length();
  const Line<Real> line{scratch};
  for (int x = 0; x < length; x += kLanes<Real>) transpose_square<Real>({reals.data + x, reals.stride}, {line[x]});
  line_.run(Direction::kForward, line, line, scratch + line_size());

  // Z = A + iB for the rows a and b, so 2A(k) = Z(k) + conj Z(-k) and 2iB(k) = Z(k) - conj Z(-k).
  for (int first = 0; first <= length / 2; first += kPairs) {
    Vec<P, kPairs> a, b;
    ENSKOG_UNROLL
    for (int i = 0; i < kPairs; ++i) {
      const int k = first + i;
      const bool exists = k <= length / 2;
      const P z = exists ? P::load(line[k]) * Real(0.5) : P(0);
      const P mirror = exists ? P::load(line[k == 0 ? 0 : length - k]) * P::pairs(0.5, -0.5) : P(0);
      a[i] = z + mirror;
      b[i] = times_i(mirror - z);
    }
    transpose<2, Real>(a);
    transpose<2, Real>(b);
    ENSKOG_UNROLL
    for (int i = 0; i < kPairs; ++i) {
      if (2 * i < count) a[i].store(spectra[2 * i] + 2 * first);
      if (2 * i + 1 < count) b[i].store(spectra[2 * i + 1] + 2 * first);
    }
  }
}

template <class Real>
void RowTransform<Real>::inverse(Line<Real> spectra, int count, Line<Real> reals, Real* scratch) const {
  using P = Pack<Real>;
  constexpr int kPairs = kLanes<Real> / 2;
  const int length = line_.length();
  const Line<Real> line{scratch};
  for (int first = 0; first <= length / 2; first += kPairs) {
    Vec<P, kPairs> a, b;
    ENSKOG_UNROLL
    for (int i = 0; i < kPairs; ++i) {
      a[i] = 2 * i < count ? P::load(spectra[2 * i] + 2 * first) : P(0);
      b[i] = 2 * i + 1 < count ? P::load(spectra[2 * i + 1] + 2 * first) : P(0);
    }
    transpose<2, Real>(a);
    transpose<2, Real>(b);
    ENSKOG_UNROLL
    for (int i = 0; i < kPairs; ++i) {
      const int k = first + i;
      if (k > length / 2) break;
      if (k > 0) ((a[i] - times_i(b[i])) * P::pairs(1, -1)).store(line[length - k]);
      (a[i] + times_i(b[i])).store(line[k]);
    }
  }
  line_.run(Direction::kInverse, line, line, scratch + line_size());
  for (int x = length; x % kLanes<Real> != 0; ++x) P(0).store(line[x]);
  for (int x = 0; x < length; x += kLanes<Real>) transpose_square<Real>({line[x]}, {reals.data + x, reals.stride});
}

template class LineTransform<double>;
template class LineTransform<float>;
template class RowTransform<double>;
template class RowTransform<float>;

}  // namespace enskog::cpu
