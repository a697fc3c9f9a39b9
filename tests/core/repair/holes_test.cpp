#include <algorithm>

#include "core/mesh/mesh_shape.h"
#include "tests/core/repair/soups.h"

namespace brepair::test {
namespace {

using enum DecisionKind;

double polygonArea(double radius, int sides) { return sides * radius * radius * std::sin(2 * pi / sides) / 2; }

/// A cup whose walls rise from the outline to `height` above each of its points.
Mesh cupOn(const std::vector<Vec3>& outline, const std::function<double(const Vec3&)>& height) {
    const int sides = int(outline.size());
    auto point = [&](double s, double t) {
        const Vec3& base = outline[std::lround(s * sides) % sides];
        return t == 0 ? Vec3() : base + Vec3(0, 0, t == 1 ? height(base) : 0);
    };
    return grid(point, sides, 2);
}

std::vector<Vec3> star(int corners) {
    std::vector<Vec3> outline;
    for (int i = 0; i < corners; ++i) {
        const double angle = 2 * pi * i / corners;
        outline.push_back(Vec3(std::cos(angle), std::sin(angle), 0) * (10 + 4 * std::cos(5 * angle)));
    }
    return outline;
}

TEST(Holes, TheBallsPolesAreMergedAtALargeToleranceAndFilledAtASmallOne) {
    const Mesh ball = revolved(arc(-89, 89, 12), 12);
    const double volume = healthOf(revolved(arc(-90, 90, 12), 12)).volume;

    const Outcome merged = repaired(ball, {.tolerance = 0.25});
    EXPECT_TRUE(isSolid(merged, volume, 10));
    EXPECT_EQ(decisionsOf(merged, Hole, Action::Merge).size(), 2U);
    EXPECT_EQ(meshOf(merged.shape).pointCount(), 11 * 12 + 2);

    const Outcome filled = repaired(ball, {.tolerance = 0.001});
    EXPECT_TRUE(isSolid(filled, volume, 10));
    EXPECT_TRUE(filled.shifts.empty());
    ASSERT_EQ(decisionsOf(filled, Hole, Action::Fill).size(), 2U);
    const Mesh mesh = meshOf(filled.shape);
    const Decision north = decisionAt(filled, Hole, {0, 0, 10});
    EXPECT_EQ(north.place.resultElements.size(), 10U);
    for (const int t : north.place.resultElements) EXPECT_NEAR(unit(mesh.areaVector(t)).Z(), 1, 1e-9);
}

TEST(Holes, AMissingFacetIsFilledNotZipped) {
    Mesh rod = revolved({{0, 0}, {1, 0}, {1, 50}, {0, 50}}, 32);
    const double volume = healthOf(rod).volume;
    rod.triangles.erase(rod.triangles.begin() + 40, rod.triangles.begin() + 42);
    const Outcome outcome = repaired(rod);
    EXPECT_TRUE(isSolid(outcome, volume));
    EXPECT_TRUE(outcome.shifts.empty());
}

TEST(Holes, AConcavePlanarHoleIsFilledWithoutOverlapAtAnyLength) {
    for (const int corners : {40, 20000}) {
        const Mesh cup = cupOn(star(corners), [](const Vec3&) { return 8; });
        double floor = 0;
        for (int t = 0; t < corners; ++t) floor += norm(cup.areaVector(t));
        const Outcome outcome = repaired(cup);
        EXPECT_TRUE(isSolid(outcome, 8 * floor, 1e-3)) << corners;
        EXPECT_NEAR(healthOf(outcome).area, healthOf(cup).area + floor, 1e-4) << corners;
    }
}

TEST(Holes, ALongWarpedHoleIsFilledWithoutCrossing) {
    const Outcome outcome = repaired(cupOn(star(400), [](const Vec3& p) { return 20 + 0.02 * p.X() * p.Y(); }));
    EXPECT_TRUE(isSolid(outcome, 20 * 108 * pi, 100));
    EXPECT_EQ(countCrossings(meshOf(outcome.shape)), 0);
}

TEST(Holes, TheWeightsTradeAreaAgainstShape) {
    const Mesh cup = cupOn(star(30), [](const Vec3& p) { return 30 + 3 * std::sin(p.X()); });
    auto measure = [&](double areaWeight, double aspectWeight) {
        const Outcome outcome = repaired(cup, {.areaWeight = areaWeight, .aspectWeight = aspectWeight});
        const Mesh mesh = meshOf(outcome.shape);
        std::pair<double, double> sums;
        for (const int t : decisionAt(outcome, Hole, {}).place.resultElements) {
            const auto [shortest, longest] = std::minmax({distance(mesh.corner(t, 0), mesh.corner(t, 1)),
                                                          distance(mesh.corner(t, 1), mesh.corner(t, 2)),
                                                          distance(mesh.corner(t, 2), mesh.corner(t, 0))});
            sums = {sums.first + norm(mesh.areaVector(t)), sums.second + longest / shortest};
        }
        return sums;
    };
    EXPECT_LT(measure(1, 0).first, measure(0, 1).first);
    EXPECT_GT(measure(1, 0).second, measure(0, 1).second);
}

TEST(Holes, APlanarHoleWithIslandsIsOneRing) {
    std::vector<Mesh> parts = boxFaces({0, 0, 0}, {40, 40, 10}, 4);
    parts.pop_back();
    for (int i = 0; i < 3; ++i) {
        for (int j = 0; j < 3; ++j) {
            const Mesh boss = shifted(revolved({{3, 10}, {3, 14}, {0, 14}}, 12), {10.0 + 10 * i, 10.0 + 10 * j, 0});
            parts.push_back(i == j ? reversed(boss) : boss);
        }
    }
    const Outcome outcome = repaired(together(parts));
    EXPECT_TRUE(isSolid(outcome, 16000 + 9 * 4 * polygonArea(3, 12), 1e-8));
    EXPECT_EQ(decisionsOf(outcome, Hole).size(), 1U);
    EXPECT_EQ(decisionsOf(outcome, Hole, Action::Bridge).size(), 1U);
    EXPECT_EQ(countCrossings(meshOf(outcome.shape)), 0);
}

TEST(Holes, AThinPipeThatLostBothEndsKeepsItsBore) {
    const Outcome outcome =
        repaired(together({revolved({{10, 0}, {10, 30}}, 64), revolved({{9.8, 30}, {9.8, 0}}, 64)}));
    EXPECT_TRUE(isSolid(outcome, 30 * (polygonArea(10, 64) - polygonArea(9.8, 64)), 1e-8, 1, 1));
}

TEST(Holes, TwoHemispheresAreBridgedUnlessFarApart) {
    const Mesh south = revolved(arc(-90, 0, 6), 24);
    const double ball = healthOf(revolved(arc(-90, 90, 12), 24)).volume;
    const Outcome near = repaired(together({south, reversed(revolved(arc(0, 90, 6, 3), 24))}));
    EXPECT_TRUE(isSolid(near, ball + 3 * polygonArea(10, 24), 1e-8));
    EXPECT_EQ(decisionsOf(near, Hole, Action::Bridge).size(), 1U);

    const Outcome unlike = repaired(together({south, revolved(arc(0, 90, 6, 3), 31)}));
    EXPECT_TRUE(isSolid(unlike, ball + 3 * polygonArea(10, 24), 20));
    EXPECT_EQ(countCrossings(meshOf(unlike.shape)), 0);

    EXPECT_TRUE(isSolid(repaired(together({south, revolved(arc(0, 90, 6, 15), 24)})), ball, 1e-8, 2));
}

TEST(Holes, ALostBoreIsBridgedButNotTheEndsOfASleeve) {
    const Outcome outcome = repaired(revolved({{8, 0}, {20, 1}, {20, 2}, {8, 3}}, 24));
    EXPECT_EQ(decisionsOf(outcome, Hole, Action::Bridge).size(), 1U);
    EXPECT_EQ(healthOf(outcome).euler, 0);
    const Outcome sleeve = repaired(revolved({{10, 0}, {10, 3}}, 24));
    EXPECT_EQ(decisionsOf(sleeve, Hole, Action::Leave).size(), 2U);
    EXPECT_EQ(kindsOf(sleeve.faults), std::vector{FaultKind::OpenSheet});
}

TEST(Holes, HolesThatTouchAtAVertexAreFilledOneByOne) {
    Mesh cube = boxMesh({}, {4, 4, 4}, 4);
    std::erase_if(cube.triangles, [&](const auto& t) {
        const Vec3 p = (cube.points[t[0]] + cube.points[t[1]] + cube.points[t[2]]) / 3;
        return p.Z() == 4 && std::floor(p.X()) == std::floor(p.Y()) && p.X() > 1 && p.X() < 3;
    });
    const Outcome outcome = repaired(cube);
    EXPECT_TRUE(isSolid(outcome, 64));
    EXPECT_EQ(decisionsOf(outcome, Hole).size(), 2U);
}

TEST(Holes, StayOpenAndNamedWhenFillingIsOff) {
    const Outcome outcome = repaired(revolved(arc(-80, 80, 8), 12), {.fillHoles = false});
    EXPECT_EQ(healthOf(outcome).openEdges, 24);
    ASSERT_EQ(outcome.faults.size(), 2U);
    EXPECT_EQ(kindsOf(outcome.faults), std::vector{FaultKind::Hole});
}

}  // namespace
}  // namespace brepair::test
