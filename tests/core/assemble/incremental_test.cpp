#include <BRepTools.hxx>

#include <gtest/gtest.h>

#include <random>
#include <sstream>

#include "core/assemble/builder.h"
#include "core/layout/shape_layout.h"
#include "core/mesh/mesh_shape.h"
#include "core/pipeline/pipeline.h"
#include "tests/support/parts.h"

namespace brepair::test {
namespace {

/// Every digit of its geometry, tolerances and topology.
std::string textOf(const TopoDS_Shape& shape) {
    std::ostringstream text;
    BRepTools::Write(shape, text);
    return text.str();
}

TopoDS_Shape bracket() {
    TopoDS_Shape part = fillet(box({0, 0, 0}, {60, 20, 6}), 3, [](const Vec3& p) { return p.Z() == 3; });
    for (int i = 0; i < 4; ++i)
        part = cut(part, cylinder({10.0 + 9 * i, 10, -1}, {10.0 + 9 * i, 10, 7}, 2 + 0.5 * (i % 2)));
    return fuse(part, cone({50, 10, 6}, {50, 10, 11}, 5, 3));
}

class Seeded : public testing::TestWithParam<unsigned> {
protected:
    size_t below(size_t count) { return random_() % count; }

private:
    std::mt19937 random_{GetParam()};
};

TEST_P(Seeded, AnySeriesOfEditsOfALayoutGivesTheSolidOfAColdBuild) {
    const Layout given = layoutOf(bracket()).layout;
    Layout layout = given;
    layout.tolerance = 0.05;
    Memo kept;
    for (int step = 0; step < 25; ++step) {
        const size_t p = below(layout.patches.size());
        Surface& surface = layout.patches[p].surface;
        const double change = 1e-3 * (double(below(21)) - 10);
        switch (below(5)) {
            case 0: surface.origin += Vec3(change, -change, change); break;
            case 1: surface.radius += surface.radius > 0 ? change : 0; break;
            case 2: layout.borders[below(layout.borders.size())].hold = Layout::Hold(below(4)); break;
            case 3: layout.junctions[below(layout.junctions.size())].point += Vec3(change, 0, 0); break;
            default: surface = given.patches[p].surface;
        }
        Memo cold;
        const Build warm = build(layout, kept);
        const Build fresh = build(layout, cold);
        ASSERT_EQ(textOf(assemble(warm).shape), textOf(assemble(fresh).shape)) << "step " << step;
        ASSERT_EQ(warm.failures.size(), fresh.failures.size());
        kept.age();
    }
}

/// With two holes in it, and a crack along every edge.
Mesh damagedBracket() {
    Mesh soup = tessellate(bracket());
    for (const int t : {150, 40}) soup.triangles.erase(soup.triangles.begin() + t);
    for (int& vertex : soup.triangles[90]) {
        soup.points.push_back(soup.points[vertex] + Vec3(2e-5, 1e-5, 0));
        vertex = soup.pointCount() - 1;
    }
    return inSinglePrecision(soup);
}

TEST_P(Seeded, AnySeriesOfOverridesGivesTheOutcomeOfAColdRun) {
    const TopoDS_Shape soup = shapeOf(damagedBracket());
    Pipeline kept(soup);
    Overrides overrides;
    Outcome outcome = kept.run();
    for (int step = 0; step < 10; ++step) {
        using enum DecisionKind;
        const DecisionKind kind = std::array{Region, Regularity, Regularity, Hole, Seam}[below(5)];
        std::vector<Decision> some = outcome.decisions;
        std::erase_if(some, [&](const Decision& d) { return d.id.kind != kind || d.alternatives.empty(); });
        if (some.empty()) continue;
        const Decision& decision = some[below(some.size())];
        if (decision.overridden)
            overrides.erase(decision.id);
        else if (decision.chosen.value)
            overrides.set(decision.id, {Action::Impose, {}, *decision.chosen.value * 1.02});
        else
            overrides.set(decision.id, decision.alternatives[below(std::min<size_t>(2, decision.alternatives.size()))]);

        outcome = kept.run({}, overrides);
        const Outcome cold = Pipeline(soup).run({}, overrides);
        ASSERT_EQ(textOf(outcome.shape), textOf(cold.shape)) << "step " << step;
        ASSERT_TRUE(std::ranges::equal(outcome.decisions, cold.decisions, {}, &Decision::reason, &Decision::reason));
    }
}

INSTANTIATE_TEST_SUITE_P(Incremental, Seeded, testing::Range(1U, 5U));

TEST(Incremental, AnEditCostsOnlyTheFacesThatItReaches) {
    Layout layout = layoutOf(bracket()).layout;
    layout.tolerance = 0.05;
    Memo memo;
    const Build before = build(layout, memo);
    const size_t made = memo.made();
    build(layout, memo);
    EXPECT_EQ(memo.made(), made);

    std::ranges::find(layout.patches, 2.5, [](const Layout::Patch& patch) {
        return patch.surface.radius;
    })->surface.radius = 2.51;
    const Build after = build(layout, memo);
    int rebuilt = 0;
    for (size_t p = 0; p < layout.patches.size(); ++p)
        rebuilt += int(before.pieces[p].trimmed != after.pieces[p].trimmed);
    EXPECT_EQ(rebuilt, 3) << "the hole, and the faces at its ends";
}

TEST(Incremental, AnOverrideOfOneFaceMovesNoOther) {
    Pipeline pipeline(shapeOf(inSinglePrecision(tessellate(posed(bracket(), 2)))));
    const Outcome before = pipeline.run();
    Overrides overrides;
    overrides.set(std::ranges::find(before.decisions, Choice{Action::Cone}, &Decision::chosen)->id, {Action::Facets});
    auto cylindersOf = [](const Outcome& outcome) {
        std::multiset<uint64_t> digests;
        for (const Layout::Patch& patch : layoutOf(outcome.shape).layout.patches)
            if (patch.surface.kind == SurfaceKind::Cylinder) digests.insert(digestOf(patch.surface));
        return digests;
    };
    const Outcome after = pipeline.run({}, overrides);
    EXPECT_EQ(countOf(after.shape, GeomAbs_Cone), 0);
    EXPECT_EQ(cylindersOf(before).size(), 8);
    EXPECT_EQ(cylindersOf(after), cylindersOf(before));
}

}  // namespace
}  // namespace brepair::test
