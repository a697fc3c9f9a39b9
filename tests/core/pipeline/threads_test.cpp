#include <gtest/gtest.h>

#include "core/audit/deviation.h"
#include "core/decisions/instructions.h"
#include "core/layout/threads_and_gears.h"
#include "core/mesh/mesh_shape.h"
#include "core/pipeline/pipeline.h"
#include "tests/support/parts.h"
#include "tests/support/screws.h"

namespace brepair::test {
namespace {

Outcome converted(const Mesh& mesh, const Overrides& overrides = {}) {
    Outcome outcome = Pipeline(shapeOf(inSinglePrecision(mesh))).run({}, overrides);
    EXPECT_TRUE(isClosedSolid(outcome.shape));
    return outcome;
}

std::string firstFeatureOf(const Outcome& outcome) { return formFeaturesOf(outcome.shape, 0.001).at(0).name(); }

int freeFormFacesIn(const TopoDS_Shape& shape) {
    return countOf(shape, GeomAbs_BSplineSurface) + countOf(shape, GeomAbs_SurfaceOfExtrusion);
}

TEST(Threads, EachFlankIsOneFaceAndTheThreadIsNamed) {
    for (const auto& [shape, name] : std::vector<std::pair<ThreadShape, std::string>>{
             {{}, "1 thread M8 × 1.25, right hand, 7.5 long"},
             {{.diameter = 6.35, .pitch = 1.27, .pitches = 4, .leftHand = true},
              "1 thread 1/4-20 UNC, left hand, 5.1 long"},
             {{.diameter = 13, .pitch = 2, .starts = 2}, "1 thread Ø13, pitch 2, 2 starts, right hand, 12 long"}}) {
        const Outcome outcome = converted(screwOf(shape));
        EXPECT_EQ(freeFormFacesIn(outcome.shape), 2 * shape.starts) << name;
        EXPECT_EQ(firstFeatureOf(outcome), name);
    }
}

TEST(Threads, ABoltAndItsNutStillFit) {
    const ThreadShape shape{.pitches = 3};
    const Outcome bolt = converted(screwOf(shape));
    const Outcome nut = converted(nutOf(shape));
    EXPECT_EQ(firstFeatureOf(nut), "1 thread M8 × 1.25, right hand, 3.8 long");
    // Both were modelled with one surface between them, on which a turned copy of its vertices lies too.
    std::vector<Vec3> contact;
    const Mesh mesh = screwOf(shape);
    for (size_t v = 0; v < mesh.points.size(); v += 37) {
        const gp_Pnt turned =
            gp_Pnt(mesh.points[v]).Rotated(gp::OZ(), 0.04).Translated({0, 0, 0.04 * shape.pitch / (2 * pi)});
        if (turned.Z() < 3.7 && std::hypot(turned.X(), turned.Y()) > 2) contact.push_back(turned.XYZ());
    }
    ASSERT_GT(contact.size(), 100);
    for (const Outcome* part : {&bolt, &nut}) EXPECT_LT(std::ranges::max(distancesTo(part->shape, contact)), 1e-3);
}

TEST(Threads, APlainCylinderTakesThePlaceOfOne) {
    const ThreadShape shape{.pitches = 4};
    Overrides plain;
    instruct(plain, {Action::Fill});
    const Outcome bolt = converted(screwOf(shape), plain);
    EXPECT_EQ(countOf(bolt.shape, TopAbs_FACE), 4);
    EXPECT_NEAR(volumeOf(bolt.shape), 5 * pi * (16 - 1), 1e-3);
    const Outcome nut = converted(nutOf(shape), plain);
    EXPECT_NEAR(volumeOf(nut.shape), 5 * pi * (64 - std::pow(shape.minorDiameter() / 2, 2)), 0.05);
}

TEST(Threads, OnlyANearDiameterAndPitchHaveADesignation) {
    EXPECT_EQ(designationOf(9.8, 1), "M10 × 1");
    EXPECT_EQ(designationOf(4.83, 25.4 / 32), "#10-32 UNF");
    EXPECT_EQ(designationOf(8, 2), "");
    EXPECT_EQ(designationOf(9, 1.25), "");
}

TEST(Gears, SpurAndHelicalTeethAreCountedAndHaveAModule) {
    for (const double twist : {0.0, 0.4}) {
        const Outcome outcome = converted(gearOf(24, 1.5, 10, twist));
        EXPECT_EQ(freeFormFacesIn(outcome.shape), 48) << twist;
        EXPECT_EQ(countOf(outcome.shape, TopAbs_FACE), 4 * 24 + 3) << twist;
        EXPECT_EQ(firstFeatureOf(outcome), "1 gear Ø39, 24 teeth, module 1.5") << twist;
    }
}

}  // namespace
}  // namespace brepair::test
