#include <algorithm>
#include <set>

#include "core/geometry/errors.h"
#include "core/mesh/mesh_shape.h"
#include "tests/core/repair/soups.h"

namespace brepair::test {
namespace {

using enum DecisionKind;

const Vec3 ten(10, 10, 10);

TEST(Pieces, RepeatsAndFlipsAreUndone) {
    const Mesh cube = boxMesh({}, ten, 2);
    Mesh littered = together({cube, cube, boxFaces({}, ten, 2)[3]});
    for (size_t t = 0; t < littered.triangles.size(); t += 5)
        std::swap(littered.triangles[t][0], littered.triangles[t][1]);
    const Outcome outcome = repaired(littered);
    EXPECT_EQ(geometryOf(outcome), geometryOf(cube));
    EXPECT_EQ(decisionAt(outcome, Removal, {}).place.inputElements.size(), 48U + 8);
}

TEST(Pieces, AFinIsDiscardedWhetherItStandsOnAnEdgeOrOnACrack) {
    for (const double crack : {0.0, 0.01}) {
        std::vector<Mesh> faces = boxFaces({}, ten);
        faces[5] = shifted(faces[5], {0, 0, crack});
        const Mesh fin{{faces[5].points[0], faces[5].points[1], {5, 0, 13}}, {{0, 1, 2}}};
        const Outcome outcome = repaired(together({together(faces), fin}));
        EXPECT_TRUE(isSolid(outcome, 1000, 1)) << crack;
        EXPECT_EQ(outcome.resultPieces.size(), 12U) << crack;
        EXPECT_EQ(std::ranges::count_if(outcome.decisions,
                                        [](const Decision& d) {
                                            return d.chosen.action == Action::Discard &&
                                                   d.place.inputElements == std::vector{12};
                                        }),
                  1);
    }
}

TEST(Pieces, AWallWithinABodyIsDangling) {
    const Outcome outcome = repaired(together({boxMesh({}, ten, 2), sheet({0, 0, 5}, {10, 0, 0}, {0, 10, 0}, 2)}));
    EXPECT_TRUE(isSolid(outcome, 1000));
    EXPECT_EQ(decisionsOf(outcome, Piece, Action::Discard).size(), 1U);
}

TEST(Pieces, BodiesThatOnlyTouchStayApart) {
    for (const Vec3& offset : {Vec3(10, 10, 10), Vec3(10, 10, 0), Vec3(10, 0, 0)}) {
        for (const bool insideOut : {false, true}) {
            const Mesh both = together({boxMesh({}, ten, 2), boxMesh(offset, offset + ten, 2)});
            const Outcome outcome = repaired(insideOut ? reversed(both) : both);
            EXPECT_TRUE(isSolid(outcome, 2000, 1e-9, 2)) << norm(offset) << insideOut;
            EXPECT_EQ(geometryOf(outcome), geometryOf(both));
            EXPECT_EQ(decisionsOf(outcome, Contact).size(), 1U);
        }
    }
}

TEST(Pieces, InSinglePrecisionTouchingBodiesShareNoPosition) {
    const Mesh both = together({boxMesh({}, ten), boxMesh({10, 0, 0}, {20, 10, 10})});
    const Outcome outcome = repaired(both, {.singlePrecision = true});
    EXPECT_TRUE(isSolid(outcome, 2000, 0.01, 2));
    const Mesh mesh = meshOf(outcome.shape);
    std::set<std::array<float, 3>> positions;
    for (const Vec3& p : mesh.points) positions.insert({float(p.X()), float(p.Y()), float(p.Z())});
    EXPECT_EQ(positions.size(), 16U);
    EXPECT_EQ(countCrossings(mesh), 0);
    for (const auto& [from, to] : outcome.shifts) EXPECT_LE(distance(from, to), outcome.tolerance);

    const Outcome tooTight = repaired(both, {.tolerance = 1e-9, .singlePrecision = true});
    EXPECT_EQ(kindsOf(tooTight.faults), std::vector{FaultKind::NonManifoldVertex});
}

TEST(Pieces, ASheetMeantToBeOpenStaysOpenAndIsNamed) {
    const Mesh halfPipe =
        grid([](double s, double t) { return Vec3(30 + 5 * std::cos(pi * s), 5 * std::sin(pi * s), 40 * t); }, 12, 2);
    const Outcome outcome = repaired(together({boxMesh({}, ten), halfPipe}));
    EXPECT_EQ(geometryOf(outcome), geometryOf(together({boxMesh({}, ten), halfPipe})));
    ASSERT_EQ(kindsOf(outcome.faults), std::vector{FaultKind::OpenSheet});
    EXPECT_GT(outcome.faults[0].place.point.X(), 20);
}

TEST(Pieces, AMobiusStripIsCutAndNamed) {
    const Outcome outcome = repaired(mobiusStrip());
    const Health health = healthOf(outcome);
    EXPECT_TRUE(health.manifold);
    EXPECT_NEAR(health.area, healthOf(mobiusStrip()).area, 1e-9);
    EXPECT_EQ(kindsOf(outcome.faults), (std::vector{FaultKind::OpenSheet, FaultKind::NonOrientable}));
}

TEST(Pieces, AShellOfZeroVolumeIsDiscardedUnlessItIsAll) {
    Mesh back = sheet({20, 0, 0}, {10, 0, 0}, {0, 10, 0});
    back.triangles = {{0, 2, 1}, {1, 2, 3}};
    const Mesh envelope = together({sheet({20, 0, 0}, {10, 0, 0}, {0, 10, 0}), back});
    EXPECT_TRUE(isSolid(repaired(together({boxMesh({}, ten), envelope})), 1000));
    EXPECT_EQ(kindsOf(repaired(envelope).faults), std::vector{FaultKind::ZeroVolume});
}

TEST(Pieces, NestedShellsAlternateWhicheverWayTheyFaced) {
    const Outcome outcome =
        repaired(together({reversed(boxMesh({}, ten)), boxMesh({1, 1, 1}, {9, 9, 9}),
                           reversed(boxMesh({2, 2, 2}, {8, 8, 8})), boxMesh({4, 4, 4}, {6, 6, 6})}));
    EXPECT_TRUE(isSolid(outcome, 1000 - 512 + 216 - 8, 1e-9, 4));
    EXPECT_EQ(decisionsOf(outcome, Orientation, Action::Inward).size(), 2U);
}

TEST(Pieces, ManyVoidsAllFaceInwards) {
    std::vector<Mesh> shells = {boxMesh({}, {21, 3, 3}, 3)};
    for (int i = 0; i < 10; ++i) shells.push_back(boxMesh({1.0 + 2 * i, 1, 1}, {2.0 + 2 * i, 2, 2}));
    EXPECT_TRUE(isSolid(repaired(together(shells)), 189 - 10, 1e-9, 11));
}

TEST(Pieces, ABodyInTheBoreOfAnotherIsNoVoid) {
    const Mesh ring = revolved({{5, 0}, {10, 0}, {10, 10}, {5, 10}, {5, 0}}, 16);
    const Outcome outcome = repaired(together({ring, boxMesh({-1, -1, 4}, {1, 1, 6})}));
    EXPECT_TRUE(isSolid(outcome, healthOf(ring).volume + 8, 1e-9, 2, 1));
}

TEST(Faults, EachIsListedByKindSizeAndPlace) {
    std::vector<Mesh> faces = boxFaces({}, ten, 4);
    faces[5] = shifted(boxFaces({}, ten, 8)[5], {0, 0, 0.01});
    faces[0].triangles.erase(faces[0].triangles.begin() + 10);
    faces[1].triangles.push_back(faces[1].triangles[10]);
    std::swap(faces[2].triangles[10][0], faces[2].triangles[10][1]);
    const Mesh soup = together({together(faces), boxMesh({-10, -10, -10}, {}), boxMesh({-15, -15, -15}, {-7, -6, -5})});
    const std::vector<Fault> faults = findMeshFaults(shapeOf(soup));
    using K = FaultKind;
    EXPECT_EQ(kindsOf(faults), (std::vector{K::Crack, K::TJoint, K::Hole, K::Duplicate, K::NonManifoldVertex,
                                            K::Flipped, K::Intersection}));
    auto first = [&](K kind) { return *std::ranges::find(faults, kind, &Fault::kind); };
    EXPECT_NEAR(first(K::Crack).size, 0.01, 1e-6);
    EXPECT_NEAR(first(K::Crack).place.point.Z(), 10, 0.02);
    EXPECT_NEAR(first(K::Hole).size, 2.5 * std::sqrt(2), 1e-9);
    EXPECT_EQ(first(K::Hole).place.point.X(), 0);
    EXPECT_EQ(first(K::Duplicate).place.point.X(), 10);
    EXPECT_EQ(norm(first(K::NonManifoldVertex).place.point), 0);
}

TEST(Faults, UnusableInputIsRefused) {
    EXPECT_THROW(repaired({}), InputError);
    EXPECT_THROW(repaired({{{1, 2, 3}, {4, 5, 6}}, {{0, 0, 1}}}), InputError);
    EXPECT_THROW(repaired({{{0, 0, 0}, {1, 0, 0}, {0, std::nan(""), 0}}, {{0, 1, 2}}}), InputError);
    EXPECT_THROW(repaired(boxMesh({}, ten), {.tolerance = -1}), InputError);
}

}  // namespace
}  // namespace brepair::test
