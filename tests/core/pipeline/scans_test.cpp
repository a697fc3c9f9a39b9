

#include <gtest/gtest.h>

#include "core/layout/form_features.h"
#include "core/mesh/mesh_shape.h"
#include "core/pipeline/pipeline.h"
#include "tests/support/parts.h"
#include "tests/support/spoil.h"

namespace brepair::test {
namespace {

Outcome converted(const SignedDistance& body) { return Pipeline(shapeOf(scanOf(body, 22, 0.5, 1))).run(); }

TEST(Scans, ABlindHoleKeepsItsBottom) {
    const SignedDistance block = distanceToBox({-15, -10, -6}, {15, 10, 6});
    const Outcome outcome =
        converted([&](const Vec3& p) { return std::max(block(p), std::min(4 - std::hypot(p.X(), p.Y()), p.Z())); });
    EXPECT_TRUE(isClosedSolid(outcome.shape));
    EXPECT_EQ(countOf(outcome.shape, TopAbs_FACE), 8);
    EXPECT_EQ(formFeaturesOf(outcome.shape, 0.1).at(0).name(), "1 hole Ø8, 6 deep");
}

TEST(Scans, AnOrganicShapeIsAFewSmoothPatches) {
    const Outcome outcome = converted(
        [](const Vec3& p) { return norm(p) - 15 - 1.5 * std::sin(p.X() / 4) * std::cos(p.Y() / 5 + p.Z() / 7); });
    EXPECT_TRUE(isClosedSolid(outcome.shape));
    EXPECT_LT(countOf(outcome.shape, TopAbs_FACE), 15);
    EXPECT_NEAR(volumeOf(outcome.shape), 4 * pi / 3 * 15 * 15 * 15, 300);
}

}  // namespace
}  // namespace brepair::test
