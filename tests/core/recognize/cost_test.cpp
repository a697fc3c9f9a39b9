#include "core/recognize/cost.h"

#include <gtest/gtest.h>

#include "core/recognize/stations.h"

namespace brepair::test {
namespace {

using enum SurfaceKind;

/// Two triangles in the plane z = 0, with an edge along the y axis between them, and noise of 0.01 mm.
struct Costs : testing::Test {
    Costs() {
        errors.kind = MeshKind::Noisy;
        errors.sigma = 0.01;
        errors.points = survey.mesh.points;
        errors.sigmas = errors.slights = std::vector(4, errors.sigma);
        errors.stray = 0.1;
        errors.chord = 0.02;
    }
    static Surface planeAt(double z, double slope = 0) { return {Plane, {0, 0, z}, unit(Vec3(slope, 0, 1))}; }
    static Surface rollerAt(double x, double radius) { return {Cylinder, {x, 0, -radius}, {0, 1, 0}, radius}; }

    Survey survey{Mesh{{{0, -1, 0}, {0, 1, 0}, {-1, 0, 0}, {1, 0, 0}}, {{0, 1, 2}, {1, 0, 3}}}};
    ErrorModel errors;
};

TEST_F(Costs, AMissCountsInUnitsOfTheErrorUpToTheStray) {
    const Cost cost(survey, errors);
    EXPECT_EQ(cost.ofTriangle(planeAt(0), 0), 0);
    EXPECT_NEAR(cost.ofTriangle(planeAt(0.01), 0), 0.5, 0.05);
    EXPECT_LT(cost.ofTriangle(planeAt(0.09), 0), Box::huge);
    EXPECT_EQ(cost.ofTriangle(planeAt(0.11), 0), Box::huge);
}

TEST_F(Costs, ASurfaceThatFacesTheOtherWayIsDearerThanNone) {
    const Cost cost(survey, errors);
    EXPECT_GT(cost.ofTriangle({Plane, {}, {0, 0, -1}}, 0), cost.ofFreeTriangle());
}

TEST_F(Costs, AChordHigherThanTheExportersIsDear) {
    auto through = [](double radius) {
        return Surface{Cylinder, {-0.5, 0, -std::sqrt(radius * radius - 0.25)}, {0, 1, 0}, radius};
    };
    const Cost cost(survey, errors);
    EXPECT_LT(cost.ofTriangle(through(7), 0), 0.01);
    EXPECT_GT(cost.ofTriangle(through(2), 0), cost.ofFreeTriangle());
}

TEST_F(Costs, EachNumberHasAPriceUnlessItIsShared) {
    const Cost cost(survey, errors);
    const Surface cone{Cone, {}, {0, 0, 1}, 1, 0, 10 * degree};
    EXPECT_LT(cost.ofSurface(planeAt(0)), cost.ofSurface(rollerAt(0, 1)));
    EXPECT_LT(cost.ofSurface(rollerAt(0, 1)), cost.ofSurface(cone, 2));
    EXPECT_LT(cost.ofSurface(cone, 2), cost.ofSurface(cone));
    EXPECT_EQ(cost.ofSurface({Cone, {}, {0, 0, 1}, 1, 0, 0.01 * degree}), Box::huge);
}

TEST_F(Costs, ASlightKinkIsDearerThanAClearOrATangentEdge) {
    const Cost cost(survey, errors);
    EXPECT_NEAR(cost.ofKink(planeAt(0), planeAt(0, 2), 0), 0, 1e-9);
    EXPECT_NEAR(cost.ofKink(planeAt(0), rollerAt(0, 5), 0), 0, 1e-9);
    EXPECT_GT(cost.ofKink(planeAt(0), planeAt(0, 0.1), 0), 2);
}

TEST_F(Costs, SurfacesThatMeetFarFromTheirBorderAreDear) {
    const Cost cost(survey, errors);
    EXPECT_LT(cost.ofKink(planeAt(0), planeAt(0.02, 2), 0), 0.01);
    EXPECT_GT(cost.ofKink(planeAt(0), planeAt(5, 2), 0), 3);
}

TEST_F(Costs, ThreeStationsAreNoProofOfACylinder) {
    const Cost cost(survey, errors);
    const Surface roller{Cylinder, {}, {0, 0, 1}, 10};
    std::vector<Vec3> points;
    auto priceWith = [&](double angle) {
        for (const double z : {0.0, 5.0}) points.emplace_back(10 * std::cos(angle), 10 * std::sin(angle), z);
        return cost.ofFewStations(roller, points, {}, 0);
    };
    priceWith(0);
    EXPECT_EQ(priceWith(0.2), Box::huge);
    EXPECT_GT(priceWith(0.4), 0);
    EXPECT_EQ(priceWith(0.6), 0);
    EXPECT_TRUE(stationsOf(roller, points, 0.01).even);
    priceWith(0.9);
    EXPECT_FALSE(stationsOf(roller, points, 0.01).even);
}

}  // namespace
}  // namespace brepair::test
