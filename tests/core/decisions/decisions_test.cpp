#include <gtest/gtest.h>

#include "core/decisions/outcome.h"

namespace brepair {
namespace {

TEST(DecisionId, SurvivesText) {
    const DecisionId id{DecisionKind::TJoint, 0xab};
    EXPECT_EQ(toString(id), "tjoint-00000000000000ab");
    EXPECT_EQ(parseDecisionId(toString(id)), id);
    for (const char* text : {"", "seam", "seam-12", "knot-00000000000000ab", "seam-00000000000000xb"})
        EXPECT_FALSE(parseDecisionId(text)) << text;
}

TEST(DecisionId, HashIgnoresCornerOrderAndTheSignOfZero) {
    const Vec3 a(0, 0, 0), b(1, 0, 0), c(0, 1, 0);
    EXPECT_EQ(hashOf(a, b, c), hashOf(c, b, Vec3(-0.0, 0, 0)));
    EXPECT_NE(hashOf(b), hashOf(c));
}

TEST(Overrides, ThoseThatNoDecisionFollowsAreListed) {
    const DecisionId followed{DecisionKind::Hole, 1}, ignored{DecisionKind::Hole, 2}, stale{DecisionKind::Hole, 3};
    Outcome outcome;
    outcome.decisions = {{.id = followed, .overridden = true}, {.id = ignored}};
    Overrides overrides;
    for (const DecisionId& id : {followed, ignored, stale}) overrides.set(id, {Action::Torus});
    listUnmatched(overrides, outcome);
    ASSERT_EQ(outcome.unapplied.size(), 2U);
    EXPECT_EQ(outcome.unapplied[0].reason, "'torus' is not an answer to this decision");
    EXPECT_EQ(outcome.unapplied[1].id, stale);
}

}  // namespace
}  // namespace brepair
