#include <Message_ProgressIndicator.hxx>

#include <algorithm>

#include "core/geometry/errors.h"
#include "core/mesh/mesh_shape.h"
#include "tests/core/repair/soups.h"
#include "tests/support/messages.h"

namespace brepair::test {
namespace {

using enum DecisionKind;

const Vec3 ten(10, 10, 10);

DecisionId borderAt(const Outcome& outcome, const Vec3& centre) {
    return std::ranges::min(outcome.borders, {}, [&](const auto& b) { return distance(b.place.box.centre(), centre); })
        .id;
}

Overrides forcing(const Outcome& outcome, const Vec3& first, const Vec3& second) {
    return overriding(borderAt(outcome, first), {Action::MergeWith, borderAt(outcome, second)});
}

/// Figure 7 of the paper: two cubes side by side, each with the wall that faces the other come loose.
Mesh twoCubes() {
    std::vector<Mesh> left = boxFaces({}, ten);
    std::vector<Mesh> right = boxFaces({10.3, 0, 0}, {20.3, 10, 10});
    left[1] = shifted(left[1], {0.05, 0, 0});
    right[0] = shifted(right[0], {-0.05, 0, 0});
    return together({together(left), together(right)});
}

TEST(Overrides, OneForcedMergeTurnsTwoCubesIntoOneBar) {
    const Outcome apart = repaired(twoCubes());
    EXPECT_TRUE(isSolid(apart, 2000, 10, 2));

    const Outcome joined = repaired(twoCubes(), {}, forcing(apart, {10, 5, 5}, {10.3, 5, 5}));
    EXPECT_TRUE(isSolid(joined, 2030, 1e-9));
    EXPECT_TRUE(joined.unapplied.empty());
    EXPECT_GE(joined.tolerance, 0.15);
    EXPECT_EQ(std::ranges::count(joined.decisions, true, &Decision::overridden), 1);
}

TEST(Overrides, AForcedMergeNeverPassesAGivenTolerance) {
    const Outcome apart = repaired(twoCubes(), {.tolerance = 0.05});
    const Outcome still = repaired(twoCubes(), {.tolerance = 0.05}, forcing(apart, {10, 5, 5}, {10.3, 5, 5}));
    EXPECT_EQ(geometryOf(still), geometryOf(apart));
    ASSERT_EQ(still.unapplied.size(), 1U);
    EXPECT_TRUE(mentions(still.unapplied[0].reason, "too far apart"));
}

TEST(Overrides, AThirdSheetOnAnEdgeIsRefused) {
    const Outcome apart = repaired(twoCubes());
    Overrides both = forcing(apart, {10, 5, 5}, {10.3, 5, 5});
    both.set(borderAt(apart, {10.05, 5, 5}), {Action::MergeWith, borderAt(apart, {10, 5, 5})});
    const Outcome outcome = repaired(twoCubes(), {}, both);
    EXPECT_TRUE(healthOf(outcome).manifold);
    ASSERT_EQ(outcome.unapplied.size(), 1U);
    EXPECT_TRUE(mentions(outcome.unapplied[0].reason, "three sheets"));
}

TEST(Overrides, AMergeThatWouldMakeAMobiusStripIsRefused) {
    const Mesh strip = jittered(mobiusStrip(), 1e-3, 1);
    const Outcome outcome = repaired(strip, {.tolerance = 0.01}, forcing(repaired(strip), {}, {}));
    EXPECT_TRUE(healthOf(outcome).manifold);
    ASSERT_EQ(outcome.unapplied.size(), 1U);
    EXPECT_TRUE(mentions(outcome.unapplied[0].reason, "one-sided"));
}

TEST(Overrides, ASeparatedSeamStaysOpenAndOnRecord) {
    for (const int cells : {1, 3}) {
        const Mesh cube = jittered(boxMesh({}, ten, cells), 0.02, 1);
        const Outcome whole = repaired(cube);
        const Decision seam = decisionAt(whole, Seam, {5, 0, 0});
        const Outcome parted = repaired(cube, {}, overriding(seam.id, seam.alternatives.at(0)));
        EXPECT_TRUE(healthOf(parted).manifold);
        EXPECT_GE(healthOf(parted).openEdges, 2 * cells);
        ASSERT_EQ(kindsOf(parted.faults), std::vector{FaultKind::Hole});
        EXPECT_LT(distance(parted.faults[0].place.box.centre(), {5, 0, 0}), 0.1);
        ASSERT_NE(parted.find(seam.id), nullptr);
        EXPECT_EQ(parted.find(seam.id)->chosen.action, Action::Separate);
        for (const Decision& decision : whole.decisions)
            EXPECT_NE(parted.find(decision.id), nullptr) << decision.reason;

        const Outcome rejoined = repaired(cube, {}, overriding(seam.id, parted.find(seam.id)->alternatives.at(0)));
        EXPECT_EQ(geometryOf(rejoined), geometryOf(whole));
        EXPECT_TRUE(rejoined.unapplied.empty());
    }
}

TEST(Overrides, TJointsCanBeLeftUnsplit) {
    const Mesh can = together({revolved({{0, 0}, {10, 0}, {10, 20}}, 48), revolved({{10, 20}, {0, 20}}, 37)});
    const Decision joints = decisionAt(repaired(can), TJoint, {});
    const Outcome outcome = repaired(can, {}, overriding(joints.id, joints.alternatives.at(0)));
    EXPECT_TRUE(outcome.unapplied.empty());
    EXPECT_LE(meshOf(outcome.shape).pointCount(), 48 * 2 + 37 + 2);
    EXPECT_EQ(outcome.find(joints.id)->chosen.action, Action::Leave);
    EXPECT_FALSE(decisionsOf(outcome, Hole).empty());
}

TEST(Overrides, AHoleCanBeLeftAndBridgedRimsCapped) {
    const Mesh ball = revolved(arc(-80, 80, 8), 12);
    const Decision north = decisionAt(repaired(ball), Hole, {0, 0, 10});
    const Outcome open = repaired(ball, {}, overriding(north.id, north.alternatives.at(0)));
    EXPECT_EQ(healthOf(open).openEdges, 12);
    ASSERT_EQ(open.faults.size(), 1U);
    EXPECT_GT(open.faults[0].place.point.Z(), 9);

    const Mesh halves = together({revolved(arc(-90, 0, 6), 24), revolved(arc(0, 90, 6, 3), 24)});
    const Decision bridge = decisionAt(repaired(halves), Hole, {});
    const double volume = healthOf(revolved(arc(-90, 90, 12), 24)).volume;
    EXPECT_TRUE(isSolid(repaired(halves, {}, overriding(bridge.id, {Action::Fill})), volume, 1e-8, 2));
}

TEST(Overrides, TwoHolesCanBeBridged) {
    const Mesh halves = together({revolved(arc(-90, 0, 6), 24), revolved(arc(0, 90, 6, 15), 24)});
    const Outcome capped = repaired(halves);
    const Choice bridge{Action::MergeWith, decisionAt(capped, Hole, {0, 0, 15}).id};
    const Outcome outcome = repaired(halves, {}, overriding(decisionAt(capped, Hole, {}).id, bridge));
    EXPECT_TRUE(isSolid(outcome, healthOf(capped).volume + 15 * 1200 * std::sin(15 * degree), 1e-7));
    EXPECT_TRUE(outcome.unapplied.empty());
}

TEST(Overrides, ClicksTakeAPieceFromDanglingToOpenToClosed) {
    const Mesh awning =
        shifted(grid([](double s, double t) { return Vec3(4 * s, 4 * t, 4 * s * (1 - s)); }, 4, 1), {3, 3, 10});
    const Mesh soup = together({boxMesh({}, ten), awning});
    Outcome outcome = repaired(soup);
    EXPECT_TRUE(isSolid(outcome, 1000));
    auto click = [&] {
        const Decision piece = decisionAt(outcome, Piece, {5, 5, 10.5});
        outcome = repaired(soup, {}, overriding(piece.id, piece.alternatives.at(0)));
    };
    click();
    EXPECT_EQ(kindsOf(outcome.faults), std::vector{FaultKind::Dangling});
    EXPECT_EQ(healthOf(outcome).openEdges, 10);
    click();
    EXPECT_EQ(healthOf(outcome).openEdges, 0);
    EXPECT_EQ(healthOf(outcome).shells, 2);
    click();
    EXPECT_TRUE(isSolid(outcome, 1000));
}

TEST(Overrides, AShellCanBeFlippedOrDiscarded) {
    const Mesh hollow = together({boxMesh({}, ten), boxMesh({1, 1, 1}, {3, 3, 3})});
    const Outcome outcome = repaired(hollow);
    const Decision inner = decisionAt(outcome, Orientation, {2, 2, 2});
    EXPECT_TRUE(isSolid(repaired(hollow, {}, overriding(inner.id, inner.alternatives.at(0))), 1008, 1e-9, 2));
    const Overrides discard = overriding(decisionAt(outcome, Piece, {5, 5, 5}).id, {Action::Discard});
    EXPECT_TRUE(isSolid(repaired(hollow, {}, discard), 8));
}

TEST(Overrides, ThoseThatMatchNothingAreReported) {
    const Mesh cube = jittered(boxMesh({}, ten), 0.02, 1);
    const Outcome other = repaired(jittered(cube, 0.01, 2));
    Overrides stale = forcing(other, {}, ten);
    stale.set(decisionAt(other, Seam, {}).id, {Action::Separate});
    stale.set(decisionAt(repaired(cube), Piece, {}).id, {Action::Torus});
    const Outcome outcome = repaired(cube, {}, stale);
    EXPECT_EQ(outcome.unapplied.size(), 3U);
    EXPECT_EQ(geometryOf(outcome), geometryOf(repaired(cube)));
}

TEST(Overrides, IdsDoNotDependOnTheOutputFormat) {
    Mesh cube = jittered(boxMesh({}, ten, 3), 0.02, 1);
    cube.triangles.erase(cube.triangles.begin() + 8);
    EXPECT_EQ(recordOf(repaired(cube, {.singlePrecision = true})), recordOf(repaired(cube)));
}

TEST(Repairer, RecomputesOnlyWhatAnOverrideTouches) {
    const Mesh soup =
        together({jittered(boxMesh({}, ten, 2), 0.02, 1), jittered(boxMesh({20, 0, 0}, {30, 10, 10}), 0.02, 2),
                  shifted(revolved(arc(-80, 80, 8), 12), {50, 0, 0})});
    Repairer repairer(shapeOf(soup), {});
    const Outcome first = repairer.run();
    EXPECT_EQ(repairer.lastWork().piecesBuilt, 3);

    Overrides overrides;
    auto change = [&](const Decision& decision, int groups, int pieces) {
        overrides.set(decision.id, decision.alternatives.at(0));
        const Outcome outcome = repairer.run(overrides);
        EXPECT_EQ(repairer.lastWork().groupsStitched, groups) << decision.reason;
        EXPECT_EQ(repairer.lastWork().piecesBuilt, pieces) << decision.reason;
        EXPECT_EQ(geometryOf(outcome), geometryOf(repaired(soup, {}, overrides)));
    };
    change(decisionAt(first, Seam, {}), 1, 1);
    change(decisionAt(first, Hole, {50, 0, 10}), 0, 1);
    change(decisionAt(first, Orientation, {25, 5, 5}), 0, 0);
    change(decisionAt(first, Piece, {25, 5, 5}), 0, 0);
    EXPECT_EQ(geometryOf(repairer.run()), geometryOf(first));
}

TEST(Repairer, CanRunAgainAfterBeingCancelledAtAnyPoint) {
    struct Impatient : Message_ProgressIndicator {
        int patience = 0;
        bool UserBreak() override { return patience-- <= 0; }
        void Show(const Message_ProgressScope& /*scope*/, bool /*force*/) override {}
    };
    const Mesh cube = jittered(boxMesh({}, ten, 2), 0.02, 1);
    for (int patience = 0; patience < 3; ++patience) {
        Repairer repairer(shapeOf(cube), {});
        const Handle(Impatient) progress = new Impatient;
        progress->patience = patience;
        EXPECT_THROW(repairer.run({}, progress->Start()), Cancelled);
        EXPECT_EQ(geometryOf(repairer.run()), geometryOf(repaired(cube)));
    }
}

}  // namespace
}  // namespace brepair::test
