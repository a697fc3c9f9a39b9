#include "core/stitch/stitch.h"

#include <gtest/gtest.h>

namespace brepair::stitching {
namespace {

/// Adds a convex, flat face by its outline alone, as a B-rep would.
void addFace(BorderSet& set, const std::vector<Vec3>& outline) {
    const int base = int(set.points.size());
    const int count = int(outline.size());
    Vec3 centre;
    for (const Vec3& point : outline) centre += point / count;
    for (int i = 0; i < count; ++i) {
        set.points.push_back(outline[i]);
        const Vec3 inward = across(centre - outline[i], unit(outline[(i + 1) % count] - outline[i]));
        set.edges.push_back({{base + i, base + (i + 1) % count}, set.componentCount, set.componentCount, inward});
    }
    set.borders.push_back({DecisionKind::Border, uint64_t(set.componentCount++)});
}

const StitchOptions options{.tolerance = 0.1, .size = 20};

BorderSet withUnitFace() {
    BorderSet set;
    addFace(set, {{0, 0, 0}, {4, 0, 0}, {4, 4, 0}, {0, 4, 0}});
    return set;
}

TEST(Stitch, MergesAtTheMeanAndTurnsTheFaceThatDisagrees) {
    BorderSet set = withUnitFace();
    addFace(set, {{4.1, 0, 0}, {4.1, 4, 0}, {8, 4, 0}, {8, 0, 0}});
    const Stitching result = stitch(set, options);
    EXPECT_EQ(result.stretches[1].mate, 4);
    EXPECT_DOUBLE_EQ(result.positions[1].X(), 4.05);
    EXPECT_NE(result.turned[0], result.turned[1]);
    EXPECT_TRUE(result.splits.empty());
}

TEST(Stitch, APartialOverlapSplitsBothEdges) {
    BorderSet set = withUnitFace();
    addFace(set, {{4.01, 1, 0}, {8, 1, 0}, {8, 5, 0}, {4.01, 5, 0}});
    const Stitching result = stitch(set, options);
    ASSERT_EQ(result.splits.size(), 2U);
    const Stretch& middle = result.stretches[8];
    EXPECT_EQ(middle.edge, 1);
    EXPECT_EQ(middle.range, (std::array{0.25, 1.0}));
    EXPECT_EQ(result.stretches[middle.mate].range, (std::array{0.25, 1.0}));
}

TEST(Stitch, OfTwoEquallyNearFacesTheSmoothOneWinsAndTheSeamIsInDoubt) {
    BorderSet set = withUnitFace();
    addFace(set, {{4, 0, 0.1}, {4, 0, 4}, {4, 4, 4}, {4, 4, 0.1}});
    const double alone = stitch(set, options).decisions.at(0).confidence;
    addFace(set, {{4.1, 0, 0}, {8, 0, 0}, {8, 4, 0}, {4.1, 4, 0}});
    const Stitching result = stitch(set, options);
    EXPECT_EQ(result.stretches[1].mate, 11);
    EXPECT_LT(result.decisions.at(0).confidence, alone / 2);
}

TEST(Stitch, NeighboursThatMatchOutweighASlightlyNearerEdge) {
    BorderSet set;
    addFace(set, {{0, 0, 0}, {4, 0, 0}, {4, 1, 0}, {4, 3, 0}, {4, 4, 0}, {0, 4, 0}});
    addFace(set, {{4.05, 0, 0}, {8, 0, 0}, {8, 4, 0}, {4.05, 4, 0}, {4.05, 3, 0}, {4.05, 1, 0}});
    addFace(set, {{4, 1, -0.04}, {8, 2, -1}, {4, 3, -0.04}});
    EXPECT_EQ(stitch(set, options).stretches[2].mate, 10);
}

}  // namespace
}  // namespace brepair::stitching
