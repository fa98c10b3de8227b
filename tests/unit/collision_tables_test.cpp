// The linear engine's collisions against what kinetic theory knows in closed form.
#include "engines/linear/collision_tables.hpp"

#include <gtest/gtest.h>

namespace enskog::linear {
namespace {

constexpr auto kOwn = CollisionTables::kOwn, kPartner = CollisionTables::kPartner;
constexpr Powers kVelocity{1, 0, 0}, kStress{1, 1, 0};

/// In a uniform gas of unit density and diameter, where only the monopole acts.
double rate(const CollisionTables& tables, CollisionTables::Source source, const Powers& row,
            const Powers& column) {
  return std::sqrt(4 * kPi) * tables.entry(source, 0, row, column);
}

TEST(CollisionTables, FrictionIsChapmanAndEnskogsAndKeepsTheMomentum) {
  for (const double partner : {1.0, 0.03, 7.0}) {
    const CollisionTables& tables = CollisionTables::of(4, 1, partner);
    const double friction = 8.0 / 3 * std::sqrt(2 * kPi * partner / (1 + partner));
    EXPECT_NEAR(rate(tables, kOwn, kVelocity, kVelocity), friction, 1e-12);
    // A moment of degree 1 is the velocity times the root of the mass.
    EXPECT_NEAR(rate(tables, kPartner, kVelocity, kVelocity) * std::sqrt(partner), -friction, 1e-12);
  }
}

TEST(CollisionTables, AStressDecaysAtThePressureOverTheViscosity) {
  const CollisionTables& tables = CollisionTables::of(4, 1, 1);
  EXPECT_NEAR(rate(tables, kOwn, kStress, kStress) + rate(tables, kPartner, kStress, kStress),
              16.0 / 5 * std::sqrt(kPi), 1e-12);
}

TEST(CollisionTables, NoMomentChangesTheEnergyOfAPair) {
  for (const Powers& column : moments_up_to(6)) {
    double change = 0;
    for (int axis = 0; axis < 3; ++axis) {
      const Powers row = with_power({}, axis, 2);
      change += rate(CollisionTables::of(6, 1, 3), kOwn, row, column) +
                rate(CollisionTables::of(6, 3, 1), kPartner, row, column);
    }
    EXPECT_NEAR(change, 0, 1e-11);
  }
}

}  // namespace
}  // namespace enskog::linear
