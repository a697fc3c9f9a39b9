#include <random>

#include "core/mesh/mesh_shape.h"
#include "tests/core/repair/soups.h"
#include "tests/support/parts.h"

namespace brepair::test {
namespace {

using enum DecisionKind;

const Vec3 ten(10, 10, 10);

Mesh twoBoxes() { return together({boxMesh({}, ten), boxMesh({5, 5, 5}, {14, 14, 14}, 2)}); }

Mesh rod(double radius, double from, double to, int sides) {
    return revolved({{0, from}, {radius, from}, {radius, to}, {0, to}}, sides);
}

Outcome repairedParts(const std::vector<Mesh>& meshes, std::vector<MeshPart> runs, const RepairOptions& options = {},
                      const Overrides& overrides = {}) {
    for (size_t i = 1; i < runs.size(); ++i)
        runs[i].firstTriangle = runs[i - 1].firstTriangle + meshes[i - 1].triangleCount();
    return Repairer(shapeOf(together(meshes)), options, std::move(runs)).run(overrides);
}

TEST(Unions, OverlappingBodiesBecomeOneUntilTheUserSeparatesThem) {
    const Outcome united = repaired(twoBoxes());
    EXPECT_TRUE(isSolid(united, 1000 + 729 - 125));
    EXPECT_EQ(countCrossings(meshOf(united.shape)), 0);
    const std::vector<Decision> unions = decisionsOf(united, Union, Action::Unite);
    ASSERT_EQ(unions.size(), 1U);
    EXPECT_NEAR(distance(unions[0].place.box.low, {5, 5, 5}) + distance(unions[0].place.box.high, ten), 0, 1e-9);

    for (const Outcome& apart : {repaired(twoBoxes(), {}, overriding(unions[0].id, {Action::Separate})),
                                 repaired(twoBoxes(), {.unite = false})}) {
        EXPECT_EQ(geometryOf(apart), geometryOf(twoBoxes()));
        EXPECT_EQ(kindsOf(apart.faults), std::vector{FaultKind::Intersection});
    }
}

TEST(Unions, OneOfSeveralIsUndoneByItself) {
    const Mesh soup = together({boxMesh({}, ten), boxMesh({8, 1, 1}, {12, 3, 3}), boxMesh({-3, 1, 1}, {1, 4, 4})});
    const Decision right = decisionAt(repaired(soup), Union, {10, 2, 2});
    const Health health = healthOf(repaired(soup, {}, overriding(right.id, {Action::Separate})));
    EXPECT_EQ(health.shells, 2);
    EXPECT_NEAR(health.volume, 1000 + 27 + 16, 1e-9);
}

TEST(Unions, BodiesThatShareAWallAreUnitedOnlyOnRequest) {
    const Mesh soup = together({boxMesh({}, ten), boxMesh({2, 2, 10}, {4, 5, 11})});
    const Outcome apart = repaired(soup);
    EXPECT_TRUE(isSolid(apart, 1006, 1e-9, 2));
    const std::vector<Decision> walls = decisionsOf(apart, Union, Action::Separate);
    ASSERT_EQ(walls.size(), 1U);
    EXPECT_TRUE(isSolid(repaired(soup, {.unite = true}), 1006));
    EXPECT_TRUE(isSolid(repaired(soup, {}, overriding(walls[0].id, {Action::Unite})), 1006));
}

TEST(Unions, AShellThatIsOpenWhereItStandsOnAnotherJoinsIt) {
    for (const double foot : {10.0, 9.5}) {
        std::vector<Mesh> stud = boxFaces({2, 2, foot}, {4, 5, 11});
        stud.erase(stud.begin() + 4);
        EXPECT_TRUE(isSolid(repaired(together({boxMesh({}, ten), together(stud)})), 1006)) << foot;
    }
}

TEST(Unions, ASurfaceGivenTwiceInOtherTrianglesCountsOnce) {
    EXPECT_TRUE(isSolid(repaired(together({boxMesh({}, ten, 2), boxMesh({}, ten, 3)})), 1000, 1e-6));
}

TEST(Unions, AShellThatPassesThroughItselfKeepsItsOutside) {
    // A bar of 2 by 2 that runs along this path, and so crosses its own first leg.
    const std::vector<Vec3> left = {{0, 1, 0}, {9, 1, 0}, {9, 5, 0}, {5, 5, 0}, {5, -4, 0}};
    const std::vector<Vec3> right = {{0, -1, 0}, {11, -1, 0}, {11, 7, 0}, {3, 7, 0}, {3, -4, 0}};
    const Vec3 up(0, 0, 2);
    Mesh bar;
    for (size_t i = 0; i < left.size(); ++i)
        bar.points.insert(bar.points.end(), {right[i], left[i], left[i] + up, right[i] + up});
    auto quad = [&](int a, int b, int c, int d) { bar.triangles.insert(bar.triangles.end(), {{a, b, c}, {a, c, d}}); };
    for (int i = 0; i < 16; ++i) quad(i, i / 4 * 4 + (i + 1) % 4, i / 4 * 4 + (i + 1) % 4 + 4, i + 4);
    quad(3, 2, 1, 0);
    quad(16, 17, 18, 19);

    const Outcome outcome = repaired(bar);
    EXPECT_TRUE(isSolid(outcome, 4 * (10 + 6 + 6 + 10) - 8, 1e-9, 1, 1));
    EXPECT_EQ(countCrossings(meshOf(outcome.shape)), 0);
}

TEST(Unions, AVoidStaysAVoidAndABodyThatReachesIntoItFillsIt) {
    const Outcome outcome =
        repaired(together({boxMesh({}, ten), reversed(boxMesh({2, 2, 2}, {8, 8, 8})), boxMesh({4, 4, 6}, {6, 6, 12})}));
    EXPECT_TRUE(isSolid(outcome, 1000 - 216 + 8 + 8, 1e-9, 2));
}

TEST(Unions, CurvedWallsThatWereTessellatedApartTouchAndLeaveNoCrevice) {
    const Mesh ring = revolved({{10, 0}, {60, 0}, {60, 8}, {10, 8}, {10, 0}}, 60);
    const Mesh soup = together({ring, rod(10, 0, 8, 47)});
    const Outcome apart = repaired(soup);
    const double wall = 2 * pi * 10 * 8;
    const double chordHeight = 10 * (1 - std::cos(pi / 47));
    EXPECT_TRUE(isSolid(apart, healthOf(soup).volume, 3 * chordHeight * wall, 2, 1));
    EXPECT_EQ(countCrossings(meshOf(apart.shape)), 0);
    EXPECT_TRUE(isSolid(repaired(soup, {.unite = true}), healthOf(rod(60, 0, 8, 60)).volume, 1e-3));
}

TEST(Unions, APartInsideAnotherIsNoVoidOfIt) {
    const std::vector<Mesh> nested = {boxMesh({}, ten), boxMesh({2, 2, 2}, {7, 7, 7})};
    EXPECT_TRUE(isSolid(repairedParts(nested, {{.part = 1}, {.part = 2}}), 1125, 1e-9, 2));
    EXPECT_TRUE(isSolid(repairedParts(nested, {{.part = 1}, {.part = 2}}, {.unite = true}), 1000));
    EXPECT_TRUE(isSolid(repairedParts(nested, {{.volume = 1}, {.volume = 2}}), 1000));
    const Outcome hollow = repaired(together(nested));
    EXPECT_TRUE(isSolid(hollow, 875, 1e-9, 2));
    EXPECT_EQ(hollow.warnings.size(), 1U) << "it was wound as a body";
}

TEST(Unions, ANegativeVolumeIsTakenFromItsOwnItemAlone) {
    const std::vector<Mesh> meshes = {boxMesh({}, ten), boxMesh({8, 4, 4}, {13, 6, 6}),
                                      boxMesh({12, 0, 0}, {22, 10, 10})};
    const std::vector<MeshPart> runs = {
        {.part = 1, .item = 1}, {.part = 1, .volume = 2, .negative = true, .item = 1}, {.part = 3, .item = 3}};
    const Outcome outcome = repairedParts(meshes, runs);
    EXPECT_TRUE(isSolid(outcome, 2000 - 8, 1e-9, 2));
    const std::vector<Decision> cuts = decisionsOf(outcome, Union, Action::Subtract);
    ASSERT_EQ(cuts.size(), 1U);
    EXPECT_TRUE(isSolid(repairedParts(meshes, runs, {}, overriding(cuts[0].id, {Action::Leave})), 2000, 1e-9, 2));
}

/// Boxes on a small lattice share planes, edges and corners in every way, and their union is counted in cells.
TEST(Unions, BoxesOnALatticeGiveTheVolumeOfTheirCells) {
    constexpr int cells = 6;
    for (unsigned seed = 1; seed <= 60; ++seed) {
        std::mt19937 random(seed);
        std::vector<Mesh> boxes;
        std::vector<MeshPart> runs;
        std::vector<bool> filled(size_t(cells) * cells * cells);
        for (int b = 0; b < 4; ++b) {
            Vec3 low;
            Vec3 high;
            for (int axis = 1; axis <= 3; ++axis) {
                const int from = int(random() % 4);
                low.SetCoord(axis, from);
                high.SetCoord(axis, from + 1 + int(random() % (cells - from)));
            }
            boxes.push_back(boxMesh(low, high, 1 + b % 2));
            runs.push_back({.volume = b});
            for (int cell = 0; cell < int(filled.size()); ++cell) {
                const auto [layer, within] = std::div(cell, cells * cells);
                const auto [row, column] = std::div(within, cells);
                const Vec3 centre(column + 0.5, row + 0.5, layer + 0.5);
                if (Box{low, high}.overlaps({centre, centre})) filled[cell] = true;
            }
        }
        const Outcome outcome = repairedParts(boxes, runs, {.unite = true});
        const Health health = healthOf(outcome);
        EXPECT_TRUE(outcome.faults.empty() && health.manifold && health.openEdges == 0) << seed;
        EXPECT_NEAR(health.volume, double(std::ranges::count(filled, true)), 1e-2) << seed;
        EXPECT_EQ(countCrossings(meshOf(outcome.shape)), 0) << seed;
    }
}

TEST(Unions, RoundingToSinglePrecisionLeavesNoCrossing) {
    const Mesh ball = revolved(arc(-90, 90, 9), 14);
    for (const double shift : {7.3, 0.1, 1e-3}) {
        const Mesh soup = shifted(together({ball, shifted(ball, Vec3(0.6, 0.5, 0.3) * shift)}), {300, 200, 100});
        const Outcome outcome = repaired(soup, {.singlePrecision = true});
        EXPECT_TRUE(outcome.faults.empty()) << shift;
        EXPECT_EQ(healthOf(outcome).shells, 1) << shift;
        EXPECT_EQ(countCrossings(inSinglePrecision(meshOf(outcome.shape))), 0) << shift;
    }
}

}  // namespace
}  // namespace brepair::test
