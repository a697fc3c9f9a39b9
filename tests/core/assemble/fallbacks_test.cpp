#include <Geom_Circle.hxx>

#include <gtest/gtest.h>

#include <numeric>

#include "core/layout/shape_layout.h"
#include "core/pipeline/mesh_draft.h"
#include "tests/support/parts.h"

namespace brepair::test {
namespace {

using enum Fallback;
using Steps = std::vector<Fallback>;
constexpr int none = Layout::none;

/// A layout with nothing behind it to fall back on.
class BareDraft : public Draft {
public:
    explicit BareDraft(Layout given) : given_(std::move(given)) {}

    Layout layout() override {
        Layout edited = given_;
        edges_.apply(edited);
        ++builds;
        return edited;
    }

    int builds = 0;

private:
    int take(Fallback fallback, const Layout& layout, const Failure& failure) override {
        return edges_.take(fallback, layout, failure) ? failure.patch : none;
    }

    Layout given_;
    EdgeFallbacks edges_;
};

/// Those of all patches.
Steps stepsIn(const Draft& draft, const Layout& layout) {
    Steps steps;
    for (const Layout::Patch& patch : layout.patches)
        for (const Draft::Step& step : draft.stepsOf(patch.id))
            if (std::ranges::count(steps, step.fallback) == 0) steps.push_back(step.fallback);
    return steps;
}

/// Expects the layout to fail as it is, and not after its fallbacks. \returns those.
Steps cureOf(const Layout& layout) {
    Memo memo;
    BareDraft draft(layout);
    EXPECT_FALSE(build(draft.layout(), memo).failures.empty());
    const Build built = draft.settle(memo);
    EXPECT_TRUE(built.failures.empty()) << built.failures.front().reason;
    return stepsIn(draft, layout);
}

TEST(Fallbacks, AHoleThatTouchesAWallIsRerouted) {
    const Layout layout =
        layoutOf(cut(box({0, 0, 0}, {20, 10, 4}), cylinder({8, 3 + 4e-6, 1}, {8, 3 + 4e-6, 5}, 3))).layout;
    EXPECT_EQ(cureOf(layout), Steps{Reroute});
}

TEST(Fallbacks, AVertexIsWidenedOverACrossingOfEdgesThatCannotMove) {
    // A cusp between a line and an arc, which dips under the line for its first 0.05 mm.
    const Vec3 centre(0.025, std::sqrt(25 - 0.025 * 0.025), 0);
    const Arc arc{new Geom_Circle(gp_Ax2(centre, {0, 0, -1}, {1, 0, 0}), 5), 0, pi / 2 + std::asin(0.025 / 5)};
    const Vec3 corner(centre.X() + 5, 0, 0);
    Layout layout{
        .patches = {{}}, .junctions = {{{}, 0}, {corner, 1}, {arc.at(0), 2}}, .shells = {{false}}, .tolerance = 0.1};
    for (const Arc& curve : {straightArc({}, corner), straightArc(corner, arc.at(0)), arc}) {
        const int b = int(layout.borders.size());
        layout.borders.push_back({0,
                                  none,
                                  b,
                                  (b + 1) % 3,
                                  {curve.at(curve.first), curve.at(curve.last)},
                                  Layout::Hold::Straight,
                                  Layout::Id(b),
                                  curve});
    }
    EXPECT_EQ(cureOf(layout), Steps{Widen});
}

/// A crescent 0.01 mm wide on the plane z = 0, and beyond its round side a face on a surface that rises by 1 in 20.
Layout crescentBeside(const Surface& neighbour, double tolerance) {
    std::vector<Vec3> round;
    for (int i = 8; i >= 0; --i) round.emplace_back(i, 0.01 * (1 - std::pow(i / 4.0 - 1, 2)), 0);
    const Vec3 far = nearestOn(neighbour, {4, 3, 0});
    return {.patches = {{.id = 0}, {.surface = neighbour, .middle = {4, 1, 0}, .id = 1}},
            .borders = {{0, none, 0, 1, {round.back(), round.front()}, Layout::Hold::Straight, 0},
                        {0, 1, 1, 0, round, Layout::Hold::Free, 1},
                        {1, none, 1, 0, {round.front(), far, round.back()}, Layout::Hold::Straight, 2}},
            .junctions = {{round.back(), 0}, {round.front(), 1}},
            .shells = {{false}},
            .tolerance = tolerance};
}

TEST(Fallbacks, AnIntersectionThatWandersOffIsHeldNearItsGuide) {
    // It crosses the plane 0.02 mm beyond the straight side.
    const Vec3 normal = unit({0, -0.05, 1});
    const Surface round{SurfaceKind::Cylinder, Vec3(0, -0.02, 0) - normal * 1000, {1, 0, 0}, 1000};
    EXPECT_EQ(cureOf(crescentBeside(round, 0.005)), Steps{Hold});
}

TEST(Fallbacks, AFaceThatItsTrueEdgesLeaveNoAreaKeepsThoseOfTheInput) {
    EXPECT_EQ(cureOf(crescentBeside({SurfaceKind::Plane, {}, unit({0, -0.05, 1})}, 0.02)).back(), InputEdges);
}

TEST(Fallbacks, AFaceThatNothingCuresIsReportedAfterAFewBuilds) {
    Layout inverted = crescentBeside({SurfaceKind::Plane, {}, unit({0, 0.05, -1})}, 0.02);
    Memo memo;
    BareDraft draft(inverted);
    EXPECT_FALSE(draft.settle(memo).isSound());
    EXPECT_LE(draft.builds, 10);
}

/// A mesh with its regions, which a test may spoil before it makes the draft.
struct Recognised {
    explicit Recognised(const TopoDS_Shape& part, double angle = 20 * degree)
        : known(recognize(tessellate(part, 0.02, angle), {})), regions(known.segmentation) {}

    int regionOn(SurfaceKind kind) const {
        return int(std::ranges::find(regions.regions, kind, [](const Region& r) { return r.surface.kind; }) -
                   regions.regions.begin());
    }

    MeshDraft draft() const {
        std::vector<Layout::Id> ids(regions.regions.size());
        std::iota(ids.begin(), ids.end(), 0);
        return MeshDraft(std::make_shared<MeshDraft::Source>(MeshDraft::Source{
            known.survey, regions, ids, regular::observe(known.survey, regions, regular::gateFor(0.5)), {}, 0.5}));
    }

    Recognition known;
    Segmentation regions;
    Memo memo;
};

TopoDS_Shape drilled() { return cut(box({0, 0, 0}, {20, 10, 4}), cylinder({8, 5, -1}, {8, 5, 5}, 3)); }

TEST(Fallbacks, ACleanUpAtAFailedFaceIsUndone) {
    Recognised part(box({0, 0, 0}, {20, 10, 4}));
    Region half = part.regions.regions[0];
    half.triangles = {half.triangles.back()};
    part.regions.regions[0].triangles.pop_back();
    part.regions.add(half);
    MeshDraft draft = part.draft();
    const Layout merged = draft.layout();
    ASSERT_EQ(merged.patches.size(), 6);
    ASSERT_TRUE(draft.fallBack(merged, std::array{Failure{Failure::Kind::Unreadable, draft.cleaned().patchOf[0]}}));
    EXPECT_EQ(stepsIn(draft, merged), Steps{Undo});
    const TopoDS_Shape solid = assemble(draft.settle(part.memo)).shape;
    EXPECT_EQ(countOf(solid, TopAbs_FACE), 7);
    EXPECT_TRUE(isClosedSolid(solid));
}

TEST(Fallbacks, ASurfaceThatARegularityHasMovedTooFarIsRestored) {
    Recognised part(chamfer(cylinder({0, 0, 0}, {0, 0, 10}, 5), 1, [](const Vec3& p) { return p.Z() > 9; }));
    auto regular = std::make_shared<regular::RegularSurfaces>();
    for (size_t r = 0; r < part.regions.regions.size(); ++r) regular->exact[r] = part.regions.regions[r].surface;
    regular->exact[part.regionOn(SurfaceKind::Cylinder)].radius = 2;
    MeshDraft draft = part.draft();
    draft.impose(regular);
    const Build built = draft.settle(part.memo);
    EXPECT_EQ(stepsIn(draft, built.layout).back(), Restore);
    EXPECT_EQ(built.layout.patches.size(), 4);
    EXPECT_NEAR(volumeOf(assemble(built).shape), pi * (250 - 14.0 / 3), 1e-3);
}

TEST(Fallbacks, ALargeFaceThatFailsInOneSpotLosesOnlyThat) {
    Recognised part(torus({0, 0, 0}, {0, 0, 1}, 20, 5), 12 * degree);
    MeshDraft draft = part.draft();
    const Layout whole = draft.layout();
    const Vec3 spot(0, 20, 5);
    ASSERT_TRUE(draft.fallBack(whole, std::array{Failure{Failure::Kind::Distant, 0, "it bulges", {}, {{spot, spot}}}}));
    const TopoDS_Shape solid = assemble(draft.settle(part.memo)).shape;
    EXPECT_TRUE(isClosedSolid(solid));
    EXPECT_EQ(countOf(solid, GeomAbs_Torus), 1);
    EXPECT_GT(countOf(solid, GeomAbs_Plane), 0);
    EXPECT_LT(countOf(solid, GeomAbs_Plane), 20);
    EXPECT_EQ(draft.wordingOf(whole.patches[0].id), "; a spot of it gives way, since it bulges");
}

TEST(Fallbacks, ASurfaceThatMakesNoFaceStaysAsFacetsAndTheOthersDoNot) {
    Recognised part(fuse(drilled(), sphere({16, 5, 4}, 2)));
    part.regions.regions[part.regionOn(SurfaceKind::Cylinder)].surface.hollow = false;
    MeshDraft draft = part.draft();
    const Layout first = draft.layout();
    const TopoDS_Shape solid = assemble(draft.settle(part.memo)).shape;
    EXPECT_EQ(stepsIn(draft, first).back(), Simplest);
    EXPECT_TRUE(isClosedSolid(solid));
    EXPECT_EQ(countOf(solid, GeomAbs_Cylinder), 0);
    EXPECT_EQ(countOf(solid, GeomAbs_Sphere), 1);
}

TEST(Fallbacks, OutOfTimeOnlyTheSureOnesAreTaken) {
    Recognised part(drilled());
    part.regions.regions[part.regionOn(SurfaceKind::Cylinder)].surface.hollow = false;
    MeshDraft draft = part.draft();
    const Layout first = draft.layout();
    EXPECT_TRUE(isClosedSolid(assemble(draft.settle(part.memo, {Clock::now(), 0})).shape));
    EXPECT_EQ(stepsIn(draft, first), (Steps{InputEdges, Simplest}));
}

}  // namespace
}  // namespace brepair::test
