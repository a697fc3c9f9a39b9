#include <set>

#include "core/mesh/adjacency.h"
#include "core/mesh/charts.h"
#include "core/mesh/triangle_tree.h"
#include "tests/core/repair/soups.h"

namespace brepair::test {
namespace {

int pairsInTree(const Mesh& mesh) { return int(TriangleTree(mesh).crossingPairs().size()); }

TEST(TriangleTree, FindsWhatTryingEveryPairFinds) {
    const Mesh ball = revolved(arc(-90, 90, 12), 24);
    const Mesh balls = together({ball, shifted(ball, {7, 3, 1})});
    EXPECT_GT(countCrossings(balls), 0);
    EXPECT_EQ(pairsInTree(balls), countCrossings(balls));
}

TEST(TriangleTree, FindsTheCrossingsInAFanThatFoldsBackOrWindsTwice) {
    constexpr int spokes = 200;
    for (const double turns : {1.0, 1.7}) {
        Mesh fan{{{0, 0, 0}}, {}};
        for (int k = 0; k < spokes; ++k) {
            const double angle = 2 * pi * turns * (k % 40 == 7 ? k - 3.5 : k) / spokes;
            fan.points.emplace_back(10 * std::cos(angle), 10 * std::sin(angle), std::sin(k * 1.3));
            if (k > 0) fan.triangles.push_back({0, k, k + 1});
        }
        EXPECT_GT(countCrossings(fan), 0);
        EXPECT_EQ(pairsInTree(fan), countCrossings(fan));
    }
}

/// A ramp round the z axis, which waves up and down as it climbs.
Mesh ramp(double turns, double wave) {
    auto point = [=](double s, double t) {
        const double angle = 2 * pi * turns * s;
        const double radius = 20 - 10 * t;
        const double bump = wave * std::sin(pi * t) * std::sin(2.5 * angle);
        return Vec3(radius * std::cos(angle), radius * std::sin(angle), 0.1 * angle + bump);
    };
    return grid(point, int(90 * turns), 7);
}

std::set<int> chartsOf(const Mesh& mesh) {
    std::set<int> charts;
    for (const Cluster& cluster : atlasOf(mesh, twinsOf(mesh)).clusters) charts.insert(cluster.chart);
    return charts;
}

TEST(Atlas, HasOneChartForASurfaceThatNeverCoversItself) {
    Mesh sieve = sheet({0, 0, 0}, {10, 0, 1}, {0, 10, 0}, 20);
    // The first two of these holes touch each other in a vertex, and the third touches the outline.
    for (const int t : {252, 210, 7}) sieve.triangles.erase(sieve.triangles.begin() + t);
    for (const Mesh& mesh : {ramp(0.9, 1), reversed(ramp(0.9, 1)), sieve}) {
        const std::set<int> charts = chartsOf(mesh);
        EXPECT_EQ(charts.size(), 1);
        EXPECT_FALSE(charts.contains(-1));
    }
}

TEST(TriangleTree, FindsWhereTheTurnsOfARampCrossAwayFromItsRim) {
    EXPECT_EQ(pairsInTree(ramp(1.8, 0)), 0);
    EXPECT_GT(chartsOf(ramp(1.8, 0)).size(), 1);
    EXPECT_GT(countCrossings(ramp(1.8, 1)), 0);
    EXPECT_EQ(pairsInTree(ramp(1.8, 1)), countCrossings(ramp(1.8, 1)));
}

TEST(TriangleTree, FindsTheFoldsOfACrumpledSheet) {
    for (unsigned seed = 1; seed <= 20; ++seed) {
        Mesh crumpled = jittered(sheet({0, 0, 0}, {20, 0, 0}, {0, 20, 0}, 20), 0.3 + 0.03 * seed, seed);
        for (Vec3& point : crumpled.points) point.SetZ(point.Z() * (seed % 3) * 0.05);
        EXPECT_EQ(pairsInTree(crumpled), countCrossings(crumpled)) << seed;
    }
}

TEST(TriangleTree, FindsTheSameInALargeMeshWithChartsAsWithout) {
    const Mesh ball = jittered(revolved(arc(-90, 90, 120), 240), 0.03, 1);
    const auto pairs = TriangleTree(ball).crossingPairs();
    EXPECT_FALSE(pairs.empty());
    EXPECT_EQ(pairs, TriangleTree(ball, std::vector<int>(3 * ball.triangles.size(), -1)).crossingPairs());
}

}  // namespace
}  // namespace brepair::test
