#include "core/layout/edits.h"

#include <gtest/gtest.h>

#include <set>

#include "core/assemble/builder.h"
#include "core/layout/lunes.h"
#include "core/layout/shape_layout.h"
#include "tests/support/parts.h"

namespace brepair::test {
namespace {

template <class Parts>
std::set<Layout::Id> idsOf(const Parts& parts) {
    std::set<Layout::Id> ids;
    for (const auto& part : parts) ids.insert(part.id);
    return ids;
}

int smallestPatchOf(const Layout& layout) {
    return int(std::ranges::min_element(layout.patches, {}, &Layout::Patch::area) - layout.patches.begin());
}

void drop(int patch, Layout& layout) {
    std::vector<bool> gone(layout.patches.size());
    gone[patch] = true;
    compact(layout, gone);
}

TopoDS_Shape solidOf(const Layout& layout) {
    Memo memo;
    const Build built = build(layout, memo);
    EXPECT_TRUE(built.isSound());
    return assemble(built).shape;
}

TEST(Layout, EveryPartHasAnIdOfItsOwn) {
    const Layout layout = layoutOf(box({0, 0, 0}, {3, 4, 5})).layout;
    EXPECT_EQ(idsOf(layout.patches).size(), 6);
    EXPECT_EQ(idsOf(layout.borders).size(), 12);
    EXPECT_EQ(idsOf(layout.junctions).size(), 8);
    EXPECT_EQ(bordersOf(layout, 0).size(), 4);
    EXPECT_EQ(bordersAtJunction(layout, 0).size(), 3);
}

TEST(Layout, ASliverIsZippedToAnEdgeAndTheRestKeepsItsIds) {
    const Layout before =
        layoutOf(prism({{0, 0, 0}, {10, 0, 0}, {10, 5.99, 0}, {9.99, 6, 0}, {0, 6, 0}}, {0, 0, 4})).layout;
    Layout layout = before;
    const int sliver = smallestPatchOf(layout);
    ASSERT_TRUE(zip(layout, sliver, 0.05));
    drop(sliver, layout);
    layout.tolerance = 0.05;

    std::set<Layout::Id> kept = idsOf(before.patches);
    kept.erase(before.patches[sliver].id);
    EXPECT_EQ(idsOf(layout.patches), kept);
    EXPECT_EQ(layout.borders.size(), 12);
    EXPECT_TRUE(std::ranges::includes(idsOf(before.borders), idsOf(layout.borders)));
    EXPECT_TRUE(std::ranges::includes(idsOf(before.junctions), idsOf(layout.junctions)));
    EXPECT_NEAR(volumeOf(solidOf(layout)), 240, 1e-6);
}

TEST(Layout, AWideFaceDoesNotZip) {
    Layout layout = layoutOf(box({0, 0, 0}, {3, 4, 5})).layout;
    EXPECT_FALSE(zip(layout, 0, 0.05));
}

TEST(Layout, ASmallFaceCollapsesToAVertex) {
    const TopoDS_Shape corner =
        prism({{-0.01, 0.02, -0.001}, {0.02, -0.01, -0.001}, {-0.01, -0.01, 0.029}}, {-1, -1, -1});
    Layout layout = layoutOf(cut(box({0, 0, 0}, {3, 4, 5}), corner)).layout;
    ASSERT_EQ(layout.patches.size(), 7);
    const int small = smallestPatchOf(layout);
    collapse(layout, bordersOf(layout, small));
    drop(small, layout);
    layout.tolerance = 0.05;
    EXPECT_EQ(layout.junctions.size(), 8);
    EXPECT_NEAR(volumeOf(solidOf(layout)), 60, 1e-6);
}

TEST(Layout, TwoFacesOnOnePlaneBecomeOneWithWholeEdges) {
    Layout layout = layoutOf(prism({{0, 0, 0}, {4, 0, 0}, {10, 0, 0}, {10, 6, 0}, {0, 6, 0}}, {0, 0, 5})).layout;
    ASSERT_EQ(layout.patches.size(), 7);
    const auto between = std::ranges::find_if(layout.borders, [](const Layout::Border& border) {
        return border.guide.front().X() == 4 && border.guide.back().X() == 4;
    });
    const Layout::Border gone = *between;
    absorb(layout, gone.left, gone.right);
    for (const int junction : {gone.from, gone.to}) {
        const std::vector<int> two = bordersAtJunction(layout, junction);
        ASSERT_EQ(two.size(), 2);
        dissolve(layout, junction, two[0], two[1]);
    }
    drop(gone.right, layout);
    const TopoDS_Shape solid = solidOf(layout);
    EXPECT_EQ(countOf(solid, TopAbs_FACE), 6);
    EXPECT_EQ(countOf(solid, TopAbs_EDGE), 12);
}

TEST(Layout, AChordOnARoundFaceGivesWayToItsArc) {
    Layout layout = layoutOf(cylinder({0, 0, 0}, {0, 0, 5}, 10)).layout;
    EXPECT_FALSE(addLunes(layout, 1e-3));
    layout.borders.front().hold = Layout::Hold::Straight;
    Memo memo;
    EXPECT_GT(build(layout, memo).widestGap(), 0.05);
    ASSERT_TRUE(addLunes(layout, 1e-3));
    EXPECT_LT(build(layout, memo).widestGap(), 1e-3);
}

}  // namespace
}  // namespace brepair::test
