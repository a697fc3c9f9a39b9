#include "core/decisions/instructions.h"

#include <gtest/gtest.h>

#include "core/mesh/mesh_shape.h"
#include "core/pipeline/pipeline.h"
#include "tests/support/messages.h"
#include "tests/support/parts.h"

namespace brepair::test {
namespace {

TopoDS_Shape plate() { return box({0, 0, 0}, {60, 40, 10}); }

Outcome follow(const TopoDS_Shape& input, const Choice& choice, const std::vector<Vec3>& points) {
    Overrides overrides;
    instruct(overrides, choice, points);
    return Pipeline(input).run({}, overrides);
}

TEST(Instructions, OneThatCannotBeFollowedSaysWhyAndChangesNothing) {
    const TopoDS_Shape mesh = shapeOf(tessellate(plate()));
    const Vec3 top(30, 20, 10);
    const Vec3 front(30, 0, 5);
    for (const auto& [choice, points, why] : std::vector<std::tuple<Choice, std::vector<Vec3>, const char*>>{
             {{Action::Round, {}, 50}, {top, front}, "does not fit"},
             {{Action::Round, {}, 1}, {top, {30, 20, 0}}, "do not meet"},
             {{Action::Discard}, {top}, "do not close"},
             {{Action::Coaxial}, {top, front}, "cannot be 'coaxial'"},
             {{Action::Parallel}, {top, front}, "conflicts"},
             {{Action::Distance}, {top, {30, 20, 0}}, "needs a value"},
             {{Action::Torus, {}, 1}, {top}, "no torus"},
             {{Action::Fit}, {{0, 0, 1e4}}, "not on this part"},
             {{Action::Split}, {top}, "two points"},
             {{Action::Turn}, {top}, "no scan"}}) {
        const Outcome outcome = follow(mesh, choice, points);
        ASSERT_EQ(outcome.unapplied.size(), 1) << why;
        EXPECT_TRUE(mentions(outcome.unapplied[0].reason, why));
        EXPECT_NEAR(volumeOf(outcome.shape), 24000, 1e-6) << why;
    }
}

TEST(Instructions, AStepIsMadeCoplanarAndARoundEndTangent) {
    const TopoDS_Shape lugs = fuse(fuse(plate(), box({0, 0, 10}, {10, 40, 20})), box({50, 0, 10}, {60, 40, 21}));
    const Outcome level = follow(shapeOf(tessellate(lugs)), {Action::Coplanar}, {{55, 20, 21}, {5, 20, 20}});
    EXPECT_TRUE(level.unapplied.empty());
    EXPECT_NEAR(volumeOf(level.shape), 24000 + 2 * 4000, 1e-5);

    // The round end stands 0.2 mm too far out to run into the top.
    const TopoDS_Shape nose =
        fuse(plate(), common(cylinder({60, 0, 4.8}, {60, 40, 4.8}, 5.4), box({55, 0, 0}, {70, 40, 10})));
    const Outcome smooth = follow(shapeOf(tessellate(nose)), {Action::Tangent}, {{65.4, 20, 4.8}, {30, 20, 10}});
    EXPECT_TRUE(smooth.unapplied.empty()) << smooth.unapplied[0].reason;
    EXPECT_TRUE(isClosedSolid(smooth.shape));
    EXPECT_GT(std::abs(volumeOf(smooth.shape) - volumeOf(nose)), 10);
}

TEST(Instructions, TheyApplyToASolidToo) {
    const TopoDS_Shape solid = cut(plate(), cylinder({30, 20, -1}, {30, 20, 11}, 5));
    EXPECT_NEAR(volumeOf(follow(solid, {Action::Discard}, {{35, 20, 5}}).shape), 24000, 1e-6);
    const Outcome thicker = follow(solid, {Action::Distance, {}, 12}, {{10, 20, 10}, {10, 20, 0}});
    EXPECT_TRUE(thicker.unapplied.empty()) << thicker.unapplied[0].reason;
    EXPECT_NEAR(volumeOf(thicker.shape), 1.2 * volumeOf(solid), 1e-5);
}

}  // namespace
}  // namespace brepair::test
