#include "core/pipeline/anchors.h"

#include <gtest/gtest.h>

#include <algorithm>

#include "core/beautify/beautify.h"
#include "core/mesh/mesh_shape.h"
#include "core/pipeline/pipeline.h"
#include "tests/support/parts.h"

namespace brepair::test {
namespace {

TopoDS_Shape drilled(const std::vector<double>& places) {
    TopoDS_Shape part = box({0, 0, 0}, {40, 20, 6});
    for (const double x : places) part = cut(part, cylinder({x, 9, -1}, {x, 9, 7}, 3));
    return part;
}

/// Another chord height gives the curved faces and the drilled ones other triangles, as another recogniser might.
struct Converted {
    Converted(const TopoDS_Shape& part, double chordHeight, const Overrides& overrides = {})
        : pipeline(shapeOf(inSinglePrecision(tessellate(part, chordHeight, 40 * degree)))),
          outcome(pipeline.run({}, overrides)) {}

    const Decision& holeAt(double x) const {
        return outcome.decisions.at(std::ranges::find_if(outcome.decisions,
                                                         [&](const Decision& decision) {
                                                             return decision.id.kind == DecisionKind::Region &&
                                                                    distance(decision.place.box.centre(),
                                                                             Vec3(x, 9, 3)) < 0.1;
                                                         }) -
                                    outcome.decisions.begin());
    }

    Overrides saying(const DecisionId& id, const Choice& choice) const {
        Overrides overrides;
        overrides.set(id, choice);
        return withAnchors(overrides, outcome, pipeline.repaired().shape);
    }

    Pipeline pipeline;
    Outcome outcome;
};

TEST(Anchors, AnOverrideFindsItsRegionAmongItsLikes) {
    const Converted before(drilled({10, 30}), 0.02);
    const DecisionId id = before.holeAt(30).id;
    const Converted after(drilled({10, 30}), 0.05, before.saying(id, {Action::Facets}));
    EXPECT_TRUE(after.outcome.unapplied.empty());
    EXPECT_EQ(after.outcome.renamed, (Renames{{id, after.holeAt(30).id}}));
    EXPECT_EQ(after.holeAt(30).chosen.action, Action::Facets);
    EXPECT_EQ(after.holeAt(10).chosen.action, Action::Cylinder);
}

TEST(Anchors, ALockFindsItsFace) {
    const Converted before(drilled({10, 30}), 0.02);
    const Converted after(drilled({10, 30}), 0.05, before.saying(lockIdOf(before.holeAt(10).id), {Action::Keep}));
    EXPECT_TRUE(after.outcome.unapplied.empty());
    EXPECT_NE(after.outcome.find(lockIdOf(after.holeAt(10).id)), nullptr);
}

TEST(Anchors, AValueFindsItsRegularity) {
    const Converted before(drilled({10, 30}), 0.02);
    const auto radius = std::ranges::find(before.outcome.decisions, "radius", &Decision::meaning);
    ASSERT_NE(radius, before.outcome.decisions.end());
    const Converted after(drilled({10, 30}), 0.05, before.saying(radius->id, {Action::Impose, {}, 6.5}));
    EXPECT_EQ(after.outcome.renamed.size(), 1);
    EXPECT_NEAR(volumeOf(after.outcome.shape), 6 * (800 - 2 * pi * 3.25 * 3.25), 1e-3);
}

TEST(Anchors, AnOverrideWhoseRegionHasGoneTakesNoOther) {
    const Converted before(drilled({10, 30}), 0.02);
    const Converted after(drilled({10}), 0.05, before.saying(before.holeAt(30).id, {Action::Facets}));
    EXPECT_TRUE(after.outcome.renamed.empty());
    EXPECT_EQ(after.outcome.unapplied.size(), 1);
}

}  // namespace
}  // namespace brepair::test
