#include <algorithm>

#include "core/mesh/mesh_shape.h"
#include "tests/core/repair/soups.h"

namespace brepair::test {
namespace {

using enum DecisionKind;

const Vec3 ten(10, 10, 10);

TEST(Seams, ASoundMeshComesBackUntouched) {
    const Mesh ball = revolved(arc(-90, 90, 12), 24);
    const Outcome outcome = repaired(ball);
    EXPECT_EQ(geometryOf(outcome), geometryOf(ball));
    EXPECT_TRUE(outcome.shifts.empty());
    EXPECT_TRUE(findMeshFaults(shapeOf(ball)).empty());
}

TEST(Seams, TheBrokenCubeClosesWithOneDecisionForEachEdge) {
    const Outcome outcome = repaired(jittered(boxMesh({}, ten, 4), 0.05, 1));
    EXPECT_TRUE(isSolid(outcome, 1000, 10));
    EXPECT_EQ(outcome.resultPieces.size(), 6U * 32);
    EXPECT_EQ(decisionsOf(outcome, Seam, Action::Merge).size(), 12U);
    EXPECT_TRUE(decisionsOf(outcome, TJoint).empty());
    EXPECT_TRUE(decisionsOf(outcome, Hole).empty());
    EXPECT_EQ(outcome.borders.size(), 6U);
    EXPECT_EQ(outcome.gaps.size(), 6U * 16);
    EXPECT_EQ(std::ranges::max(outcome.inputPieces), 5);
    for (const Decision& seam : decisionsOf(outcome, Seam)) {
        EXPECT_EQ(seam.place.lines.size(), 8U);
        EXPECT_NEAR(seam.size, 0.11, 0.07);
        EXPECT_GT(seam.confidence, 0.5);
    }
}

TEST(Seams, TheToleranceFollowsTheGaps) {
    for (const double reach : {1e-4, 1e-2}) {
        const double tolerance = repaired(jittered(boxMesh({}, ten, 4), reach, 2)).tolerance;
        EXPECT_GT(tolerance, reach);
        EXPECT_LT(tolerance, 6 * reach);
    }
}

TEST(Seams, AGivenToleranceOverrulesTheEstimate) {
    const Outcome outcome = repaired(jittered(boxMesh({}, ten), 0.05, 1), {.tolerance = 1e-4});
    EXPECT_EQ(outcome.tolerance, 1e-4);
    EXPECT_TRUE(outcome.shifts.empty());
    EXPECT_EQ(healthOf(outcome).shells, 6);
    EXPECT_EQ(kindsOf(outcome.faults), std::vector{FaultKind::OpenSheet});
}

TEST(Seams, OverlapsCloseLikeCracks) {
    std::vector<Mesh> faces = boxFaces({}, ten, 2);
    for (int face = 0; face < 6; ++face) {
        Vec3 inward;
        inward.SetCoord(1 + face / 2, face % 2 == 0 ? 0.02 : -0.02);
        faces[face] = shifted(faces[face], inward);
    }
    ASSERT_GT(countCrossings(together(faces)), 0);
    const Outcome outcome = repaired(together(faces));
    EXPECT_TRUE(isSolid(outcome, 992, 4));
    EXPECT_EQ(countCrossings(meshOf(outcome.shape)), 0);
}

TEST(Seams, FacesTurnedOverAreTurnedBack) {
    std::vector<Mesh> faces = boxFaces({}, ten, 2);
    for (const int face : {0, 1, 2, 5}) faces[face] = reversed(faces[face]);
    const Outcome outcome = repaired(jittered(together(faces), 0.01, 3));
    EXPECT_TRUE(isSolid(outcome, 1000, 3));
    EXPECT_EQ(decisionAt(outcome, Orientation, {}).place.inputElements.size(), 4U * 8);
}

TEST(Seams, ACornerThatFacesAgreeOnStaysAndTheStrayOneComesToIt) {
    const Mesh cube = boxMesh({}, ten);
    Mesh broken = cube;
    broken.points[1] += Vec3(0.1, 0.1, -0.1);
    EXPECT_EQ(geometryOf(repaired(broken)), geometryOf(cube));
}

TEST(Seams, TJointsSplitOnlyTheCoarseEdges) {
    std::vector<Mesh> faces = boxFaces({}, ten);
    faces[5] = boxFaces({}, ten, 4)[5];
    const Outcome outcome = repaired(together(faces));
    EXPECT_TRUE(isSolid(outcome, 1000));
    EXPECT_EQ(outcome.resultPieces.size(), 10U + 32 + 12);
    EXPECT_EQ(decisionAt(outcome, TJoint, {}).place.lines.size(), 12U);
    EXPECT_TRUE(outcome.shifts.empty());
}

TEST(Seams, CurvesTessellatedApartMeetOnTheTrueCurve) {
    const Mesh pipe = together({revolved({{5, 0}, {10, 0}}, 29), revolved({{10, 0}, {10, 20}}, 48),
                                revolved({{10, 20}, {5, 20}}, 37), revolved({{5, 20}, {5, 0}}, 64)});
    const Outcome outcome = repaired(pipe);
    EXPECT_TRUE(isSolid(outcome, pi * 75 * 20, 20, 1, 1));
    const Mesh mesh = meshOf(outcome.shape);
    EXPECT_EQ(countCrossings(mesh), 0);
    for (const Vec3& p : mesh.points) EXPECT_NEAR(std::abs(std::hypot(p.X(), p.Y()) - 7.5), 2.5, 0.01);
}

TEST(Seams, AThinWallSurvivesAWiderCrackElsewhere) {
    const Mesh foil = jittered(boxMesh({0, 0, 10.5}, {10, 10, 10.52}, 2), 1e-4, 4);
    const Outcome outcome = repaired(together({jittered(boxMesh({}, ten, 2), 0.05, 5), foil}), {.tolerance = 0.3});
    EXPECT_TRUE(isSolid(outcome, 1002, 10, 2));
    Mesh wall = meshOf(outcome.shape);
    std::erase_if(wall.triangles, [&](const auto& t) { return wall.points[t[0]].Z() < 10.3; });
    EXPECT_EQ(wall.triangleCount(), foil.triangleCount());
    EXPECT_NEAR(healthOf(wall).volume, 2, 0.03);
}

TEST(Seams, ANarrowSlotSurvivesAWiderCrackElsewhere) {
    const double slot = 0.02;
    const std::vector<std::array<double, 2>> profile = {{0, 0},        {10, 0},        {10, 5},  {6, 5},
                                                        {6, 5 + slot}, {10, 5 + slot}, {10, 10}, {0, 10}};
    std::vector<Mesh> faces;
    for (size_t i = 0; i + 1 < profile.size(); ++i)
        faces.push_back(shifted(revolved({profile[i], profile[i + 1]}, 16), {0, 1e-4 * double(i), i == 0 ? -0.1 : 0}));
    const Outcome outcome = repaired(together(faces));
    EXPECT_GT(outcome.tolerance, slot);
    EXPECT_TRUE(isSolid(outcome, 3075, 25));
    const Mesh mesh = meshOf(outcome.shape);
    for (const double z : {5.0, 5 + slot})
        EXPECT_EQ(std::ranges::count_if(mesh.points, [&](const Vec3& p) { return p.Z() == z; }), 32);
}

TEST(Seams, EveryTriangleLoose) {
    const Mesh ball = revolved(arc(-90, 90, 10), 20);
    std::vector<Mesh> triangles;
    triangles.reserve(ball.triangles.size());
    for (int t = 0; t < ball.triangleCount(); ++t)
        triangles.push_back({{ball.corner(t, 0), ball.corner(t, 1), ball.corner(t, 2)}, {{0, 1 + t % 2, 2 - t % 2}}});
    const Outcome outcome = repaired(jittered(together(triangles), 0.01, 6));
    EXPECT_TRUE(isSolid(outcome, healthOf(ball).volume, 5));
    EXPECT_EQ(outcome.resultPieces.size(), ball.triangles.size());
}

TEST(Seams, EdgesFarShorterThanTheGapAreNotFoldedOnEachOther) {
    std::vector<Mesh> faces = boxFaces({}, ten);
    faces[5] =
        grid([](double s, double t) { return Vec3(s == 0 || s == 1 ? 10 * s : 5 + 0.02 * s, 10 * t, 10); }, 8, 1);
    for (Vec3& point : faces[5].points) point += Vec3(0.02 * std::sin(1e4 * point.X() + point.Y()), 0, 0);
    faces[5] = shifted(faces[5], {0, 0, 0.03});
    const Outcome outcome = repaired(together(faces));
    EXPECT_TRUE(isSolid(outcome, 1000, 5));
    EXPECT_EQ(countCrossings(meshOf(outcome.shape)), 0);
}

TEST(Seams, AMergeThatFoldsASliverIsUntangled) {
    // The lid overhangs, and closing the overlap draws its border past the vertex within it.
    std::vector<Mesh> faces = boxFaces({}, ten);
    faces[5] = {{{0, -0.02, 10}, {10, -0.02, 10}, {10, 10.02, 10}, {0, 10.02, 10}, {5, -0.015, 10}},
                {{0, 1, 4}, {1, 2, 4}, {2, 3, 4}, {3, 0, 4}}};
    const Outcome outcome = repaired(together(faces));
    EXPECT_TRUE(isSolid(outcome, 1000, 1));
    EXPECT_EQ(countCrossings(meshOf(outcome.shape)), 0);

    const Decision crossing = decisionAt(outcome, Crossing, {});
    const Outcome left = repaired(together(faces), {}, overriding(crossing.id, crossing.alternatives.at(0)));
    EXPECT_GT(countCrossings(meshOf(left.shape)), 0);
    EXPECT_EQ(kindsOf(left.faults), std::vector{FaultKind::Intersection});
}

TEST(Seams, NeedlesAndCapsGoWithoutMovingTheSurface) {
    Mesh tetrahedron{
        {{0, 0, 0}, {4, 0, 0}, {0, 4, 0}, {0, 0, 4}, {2, 0, 0}, {0, 1e-9, 4}},
        {{0, 2, 1}, {0, 1, 4}, {0, 4, 3}, {4, 1, 3}, {1, 2, 5}, {2, 0, 5}, {0, 3, 5}, {3, 1, 5}, {2, 2, 1}}};
    EXPECT_EQ(kindsOf(findMeshFaults(shapeOf(tetrahedron))), std::vector{FaultKind::Degenerate});
    const Outcome outcome = repaired(tetrahedron);
    EXPECT_TRUE(isSolid(outcome, 64.0 / 6, 1e-8));
    const Mesh mesh = meshOf(outcome.shape);
    for (int t = 0; t < mesh.triangleCount(); ++t) EXPECT_GT(norm(mesh.areaVector(t)), 3);
}

}  // namespace
}  // namespace brepair::test
