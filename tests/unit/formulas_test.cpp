#include <gtest/gtest.h>

#include "commands/convergence.hpp"
#include "functionals/attraction/pair_potentials.hpp"
#include "kernels/collisions/enskog.hpp"
#include "kernels/core/weights.hpp"
#include "kernels/devices/cpu/pack.hpp"
#include "kernels/functionals/hard_spheres/free_energy.hpp"
#include "kernels/lattice/lattice.hpp"

namespace enskog {
namespace {

template <int D>
void expect_isotropic_moments() {
  const auto moment = [](std::initializer_list<int> axes) {
    double sum = 0;
    for (int p = 0; p < kLinks<D>; ++p) {
      double term = weight<double, D>(p);
      for (const int axis : axes) term *= direction(p, axis);
      sum += term;
    }
    return sum;
  };
  EXPECT_NEAR(moment({}), 1, 1e-15);
  for (int i = 0; i < D; ++i) {
    for (int p = 0; p < kLinks<D>; ++p) EXPECT_EQ(direction(opposite(p), i), -direction(p, i));
    EXPECT_EQ(direction(axis_link(i, -1), i), -1);
    for (int j = 0; j < D; ++j) {
      EXPECT_NEAR(moment({i, j}), i == j ? kT : 0, 1e-15);
      EXPECT_NEAR(moment({i, j, j}), 0, 1e-15);
      EXPECT_NEAR(moment({i, i, j, j}), (i == j ? 3 : 1) * kT * kT, 1e-15);
    }
  }
}

TEST(Lattice, MomentsAreIsotropicToFourthOrder) {
  expect_isotropic_moments<2>();
  expect_isotropic_moments<3>();
}

template <class Real>
double bulk_mu(double packing) {
  const auto n = Real(6 * packing / kPi);
  const auto derivative = free_energy_derivatives<Real>(
      WeightedDensities<Real, 1>{n, n / 2, Real(kPi) * n, Real(packing), {}, {}});
  return derivative.n0 + derivative.n1 / 2.0 + derivative.n2 * kPi + derivative.n3 * kPi / 6;
}

TEST(HardSpheres, BulkIsCarnahanStarlingOnBothSidesOfTheSeriesSwitch) {
  for (const double x : {1e-3, 0.0499, 0.0501, 0.2, 0.299, 0.301, 0.49}) {
    const double expected = x * (8 - 9 * x + 3 * x * x) / std::pow(1 - x, 3);
    EXPECT_NEAR(bulk_mu<double>(x), expected, 1e-13 * (1 + expected));
    EXPECT_NEAR(bulk_mu<float>(x), expected, 1e-6 * (1 + expected));
    EXPECT_NEAR(contact_value(6 * x, x, 0.5), (1 - x / 2) / std::pow(1 - x, 3), 1e-13);
  }
}

TEST(HardSpheres, DerivativesAreThoseOfTheFreeEnergy) {
  using Densities = WeightedDensities<double, 2>;
  const auto parts = [](Densities& m) {
    return std::array{&m.n0, &m.n1, &m.n2, &m.n3, &m.v1[0], &m.v1[1], &m.v2[0], &m.v2[1]};
  };
  constexpr double kStep = 1e-5;
  for (const double n3 : {0.01, 0.06, 0.3, 0.7}) {
    const Densities at{0.5, 0.3, 1.7, n3, {{0.05, -0.1}}, {{0.4, -0.7}}};
    Densities derivatives = free_energy_derivatives<double>(at);
    for (int i = 0; i < 8; ++i) {
      Densities above = at;
      Densities below = at;
      *parts(above)[i] += kStep;
      *parts(below)[i] -= kStep;
      const double difference =
          (free_energy_density<double>(above) - free_energy_density<double>(below)) / (2 * kStep);
      EXPECT_NEAR(*parts(derivatives)[i], difference, 1e-8 * (1 + std::abs(difference)))
          << n3 << ", part " << i;
    }
  }
}

TEST(HardSpheres, MixtureOfEqualSpheresHasEnskogsViscosity) {
  const double packing = 0.3;
  const double g = (1 - packing / 2) / std::pow(1 - packing, 3);
  const double expected = 5.0 / 16 * std::sqrt(kT / kPi) * std::pow(1 + 1.6 * packing * g, 2) / (4 * g);
  const std::array<double, 3> diameters{2, 2, 2};
  const std::array<double, 3> fractions{0.2, 0.5, 0.3};
  EXPECT_NEAR(kinetic_viscosity<3>(3, diameters.data(), fractions.data(), packing), expected, 1e-15);
}

TEST(Weights, MatchTheLibrarysBesselFunctions) {
  for (const double x : {1e-3, 0.5, 0.999, 1.001, 2.999, 3.001, 7.0}) {
    for (int order = 0; order <= 4; ++order) {
      EXPECT_NEAR(scaled_bessel(order, x), std::sph_bessel(order, x) / std::pow(x, order), 1e-14);
    }
  }
}

TEST(PairPotentials, LennardJonesHasItsKnownIntegralAndDiameter) {
  const Attraction uncut{Attraction::Kind::kLennardJones, 100, 0, {}};
  EXPECT_NEAR(tail_transform(uncut, {1, 1}, 0), -32 * std::sqrt(2.0) * kPi / 9, 1e-4);
  // The fit of Cotterman, Schwarz and Prausnitz to the Barker-Henderson diameter, at kT = 1.35 epsilon.
  const double fit = (1 + 0.2977 * 1.35) / (1 + 0.33163 * 1.35 + 0.0010477 * 1.35 * 1.35);
  EXPECT_NEAR(barker_henderson_diameter({1 / 1.35, 1}), fit, 5e-4);
}

TEST(PairPotentials, ATableOfYukawasTransformIsTheExactOneToItsEnd) {
  constexpr double kScreening = 1.8;
  constexpr double kSpacing = 0.02;
  const Attraction uncut{Attraction::Kind::kYukawa, {16}, kScreening, {}};
  const std::vector<double> table = tail_transforms(uncut, {1, 1}, kSpacing, kSpacing, 3000);
  for (int i = 0; i < std::ssize(table); ++i) {
    const double k = (i + 1) * kSpacing;
    const double core = (std::sin(k) - k * std::cos(k)) / (k * k);
    const double tail = (kScreening * std::sin(k) + k * std::cos(k)) / (kScreening * kScreening + k * k);
    ASSERT_NEAR(table[i], -4 * kPi / k * (core + tail), 1e-8) << k;
  }
}

template <class Real>
void expect_accurate_functions() {
  using Pack = cpu::Pack<Real>;
  const double ulp = std::numeric_limits<Real>::epsilon();
  for (int i = -3000; i <= 3000; ++i) {
    const auto power = Real(0.0171 * i);
    const auto x = Real(std::exp(power));
    EXPECT_NEAR(exp(Pack(power)).raw[0] / std::exp(double(power)), 1, 3 * ulp);
    EXPECT_NEAR(log(Pack(x)).raw[1], std::log(double(x)), 3 * ulp * std::abs(power));
    EXPECT_NEAR(double(reciprocal(Pack(x)).raw[0]) * x, 1, 2 * ulp);
  }
}

TEST(Pack, FunctionsAreGoodToAFewLastBits) {
  expect_accurate_functions<double>();
  expect_accurate_functions<float>();
}

TEST(Convergence, FindsAKnownOrderAtUnevenRatios) {
  const auto sample = [](double resolution) {
    return Sample{resolution, 3 - 2 * std::pow(resolution, -1.7)};
  };
  const Convergence found = estimate_convergence({sample(12), sample(2), sample(5), sample(8)}, 1e-9);
  ASSERT_TRUE(found.converging);
  EXPECT_NEAR(found.order, 1.7, 1e-9);
  EXPECT_NEAR(found.extrapolated, 3, 1e-9);
  EXPECT_NEAR(found.error, 3 - sample(12).value, 1e-9);
}

TEST(Convergence, SaysWhenPointsDoNotConverge) {
  EXPECT_FALSE(estimate_convergence({{4, 1}, {8, 2}}, 0).converging);
  EXPECT_FALSE(estimate_convergence({{4, 1}, {8, 2}, {16, 1.9}}, 0).converging);
  EXPECT_FALSE(estimate_convergence({{4, 1}, {8, 2}, {16, 4}}, 0).converging);
  EXPECT_FALSE(estimate_convergence({{4, 1}, {8, 1 + 4e-8}, {16, 1 + 5e-8}}, 1e-6).converging);
}

}  // namespace
}  // namespace enskog
