#include "kernels/devices/cpu/line_transform.hpp"

#include "kernels/devices/cpu/butterflies.hpp"
#include "kernels/devices/cpu/threads.hpp"

namespace enskog::cpu {
namespace {

constexpr int kLargestRadix = 16;

/// One Stockham pass. Each butterfly's outputs, times their twiddle factors, go where the next pass reads.
template <int Radix, bool kForward, class Real>
void run_pass(const typename LineTransform<Real>::Pass& pass, Line<Real> source, Line<Real> target,
              Line<Real> upcoming) {
  using P = Pack<Real>;
  const int groups = pass.groups;
  const int run = pass.run;
  const Index read_apart = source.stride * run * groups;
  const Index write_apart = target.stride * run;
  const Real* twiddles = pass.twiddles.data();
  const Real* roots = pass.roots.data();
  for (int group = 0; group < groups;
       ++group, twiddles += 2 * Radix, target.data += (Radix - 1) * write_apart) {
    for (int i = 0; i < run; ++i, source.data += source.stride, target.data += target.stride) {
      Vec<P, Radix> a;
      const Real* from = source.data;
      ENSKOG_UNROLL
      for (int j = 0; j < Radix; ++j, from += read_apart) a[j] = P::load(from);
      if (upcoming.data != nullptr) {
        ENSKOG_UNROLL
        for (int j = 0; j < Radix; j += 2, upcoming.data += upcoming.stride)
          __builtin_prefetch(upcoming.data, 0, 2);
      }
      butterfly<Radix, kForward, 1>(a, roots);
      if (group > 0) {
        ENSKOG_UNROLL
        for (int j = 1; j < Radix; ++j) a[j] = a[j].template rotated<kForward>(twiddles + 2 * j);
      }
      Real* to = target.data;
      ENSKOG_UNROLL
      for (int j = 0; j < Radix; ++j, to += write_apart) a[j].store(to);
    }
  }
}

template <class Real, int... kBelow>
auto code_for(int radix, std::integer_sequence<int, kBelow...> /*radices*/) {
  using Code = typename LineTransform<Real>::Pass::Code;
  return std::array{Code{run_pass<kBelow + 1, true, Real>, run_pass<kBelow + 1, false, Real>}...}[radix - 1];
}

/// The fewest passes, with radices as equal as can be. Empty if a prime factor is too large.
std::vector<int> radices_of(int length, int largest = kLargestRadix) {
  if (length <= largest) return {length};
  std::vector<int> best;
  for (int radix = 2; radix <= largest; ++radix) {
    std::vector<int> radices = length % radix == 0 ? radices_of(length / radix, radix) : std::vector<int>();
    if (radices.empty() || (!best.empty() && radices.size() + 1 >= best.size())) continue;
    radices.insert(radices.begin(), radix);
    best = radices;
  }
  return best;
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
      const auto lower =
          Pack<Real>::template shuffle<Interleave<Real, Block, false>>(rows[i], rows[i + kApart]);
      rows[i + kApart] =
          Pack<Real>::template shuffle<Interleave<Real, Block, true>>(rows[i], rows[i + kApart]);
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
    Pass pass{length / (run * radix),
              run,
              {},
              {},
              code_for<Real>(radix, std::make_integer_sequence<int, kLargestRadix>())};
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
    return estimated_plan<Real>(Fftw<Real>::plan_complex, 1, &length, kLines, source, nullptr, kLines, 1,
                                target, nullptr, kLines, 1, sign);
  };
  forward_ = plan(FFTW_FORWARD);
  inverse_ = plan(FFTW_BACKWARD);
}

template <class Real>
void LineTransform<Real>::run(Direction direction, Line<Real> source, Line<Real> target, Real* scratch,
                              Line<Real> upcoming) const {
  if (passes_.empty()) return run_fftw(direction, source, target, scratch);
  for (std::size_t i = 0; i < passes_.size(); ++i) {
    const Line<Real> next =
        i + 1 == passes_.size() ? target : Line<Real>{scratch + i % 2 * scratch_size() / 2};
    // The first two passes each fetch every other pack of the upcoming line, to keep memory busy.
    const Line<Real> share{upcoming.data != nullptr && i < 2 ? upcoming[Index(i)] : nullptr,
                           2 * upcoming.stride};
    passes_[i].code[direction == Direction::kForward ? 0 : 1](passes_[i], source, next, share);
    source = next;
  }
}

template <class Real>
void LineTransform<Real>::run_fftw(Direction direction, Line<Real> source, Line<Real> target,
                                   Real* scratch) const {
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
  for (int x = 0; x < length; x += kLanes<Real>)
    transpose_square<Real>({reals.data + x, reals.stride}, {line[x]});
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
  for (int x = 0; x < length; x += kLanes<Real>)
    transpose_square<Real>({line[x]}, {reals.data + x, reals.stride});
}

template class LineTransform<double>;
template class LineTransform<float>;
template class RowTransform<double>;
template class RowTransform<float>;

}  // namespace enskog::cpu
