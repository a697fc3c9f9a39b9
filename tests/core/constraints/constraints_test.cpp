#include <gtest/gtest.h>

#include <set>

#include "core/constraints/priority.h"
#include "core/constraints/selection.h"

namespace brepair::regular {
namespace {

using Fate = Verdict::Fate;

/// The system of the papers' Figure 3: four points at given distances, and a plane.
class FourPoints : public testing::Test {
protected:
    /// \param lift of the fourth point over the plane of the others, as the distances have it.
    std::deque<Verdict> choose(double lift) {
        const std::vector<Vec3> points{{0, 0, 0}, {4, 0, 0}, {0, 3, 0}, {2, 2, lift}};
        const int plane = model.addSurface({}, {points, 0.01});
        model.shareDirection(std::array{plane}, model.directionOf(plane), false);
        for (const Vec3& point : points) model.addPoint(point + Vec3(0.002, -0.001, 0.003) * point.X());
        Selection selection(model, scene, 0.5);
        for (int a = 0; a < 4; ++a)
            for (int b = 0; b < a; ++b)
                impose(selection, {{a + 1, b + 1}, [](Operands s) { return distance(s[0].origin, s[1].origin); }},
                       distance(points[a], points[b]));
        for (int a = 0; a < 4; ++a)
            impose(selection, {{a + 1, plane}, [](Operands s) { return footOn(s[1], s[0].origin).height; }}, 0);
        return selection.verdicts();
    }

    void impose(Selection& selection, const Quantity& quantity, double value) const {
        selection.choose({{RegularityKind::Length, {0}, "", {fixedAt(quantity, value, scene.size)}}}, {.spare = 6});
    }

    Layout layout;
    Scene scene{.layout = &layout, .surfaces = {Surface()}, .size = 5, .noise = 0.01, .gate = 4.5};
    Model model{scene.size, scene.noise};
};

TEST_F(FourPoints, TheFourthPointOnThePlaneIsRefusedAndNamesItsConflicts) {
    const auto verdicts = choose(1);
    for (int v = 0; v < 9; ++v) EXPECT_EQ(verdicts[v].fates.front(), Fate::Imposed) << v;
    EXPECT_EQ(verdicts[9].fates.front(), Fate::Conflict);
    EXPECT_FALSE(verdicts[9].conflicts.empty());
    EXPECT_NEAR(distance(model.surface(2).origin, model.surface(3).origin), 5, 1e-9);
    EXPECT_NEAR(distance(model.surface(0), model.surface(3).origin), 0, 1e-9);
    EXPECT_NEAR(distance(model.surface(0), model.surface(4).origin), 1, 1e-9);
}

TEST(Distribution, TheFourthPointOnThePlaneLeavesTooFewFreedoms) {
    auto variablesOf = [](int a, int b) {
        return std::array{3 * a, 3 * a + 1, 3 * a + 2, 3 * b, 3 * b + 1, 3 * b + 2};
    };
    constexpr int plane = 4;
    Distribution distribution;
    for (int a = 0; a < 4; ++a)
        for (int b = 0; b < a; ++b) ASSERT_TRUE(distribution.distribute(variablesOf(a, b)));
    for (int a = 0; a < 3; ++a) {
        EXPECT_TRUE(distribution.isSolvableWith(variablesOf(a, plane), a == 2 ? 6 : 3));
        ASSERT_TRUE(distribution.distribute(variablesOf(a, plane)));
    }
    EXPECT_FALSE(distribution.isSolvableWith(variablesOf(3, plane), 6));
    EXPECT_TRUE(distribution.isSolvableWith(variablesOf(3, plane), 5));
}

TEST(Distribution, EarlierEquationsMakeRoomUntilNoneIsLeft) {
    Distribution distribution;
    EXPECT_TRUE(distribution.distribute(std::array{0, 1}));
    EXPECT_TRUE(distribution.distribute(std::array{0}));
    EXPECT_FALSE(distribution.distribute(std::array{1}));
}

class ThreeHeights : public FourPoints {
protected:
    std::deque<Verdict> chooseWithLast(double rise) {
        for (const double z : {0.001, 1.0, 2.002}) model.addPoint({0, 0, z});
        Selection selection(model, scene, 0.5);
        auto between = [](int a, int b) {
            return Quantity{{a, b}, [](Operands s) { return s[1].origin.Z() - s[0].origin.Z(); }};
        };
        impose(selection, between(0, 1), 1);
        impose(selection, between(1, 2), 1);
        impose(selection, between(0, 2), rise);
        return selection.verdicts();
    }
};

TEST_F(ThreeHeights, ARedundantButTrueConstraintIsKept) {
    EXPECT_EQ(chooseWithLast(2)[2].fates.front(), Fate::Implied);
}

TEST_F(ThreeHeights, AContradictionIsFoundHoweverSmall) {
    const Verdict last = chooseWithLast(2.00001)[2];
    EXPECT_EQ(last.fates.front(), Fate::Conflict);
    EXPECT_EQ(std::set(last.conflicts.begin(), last.conflicts.end()), (std::set{0, 1}));
    EXPECT_NEAR(model.surface(2).origin.Z() - model.surface(0).origin.Z(), 2, 1e-10);
}

TEST(Priority, TheControlTradesAccuracyAgainstQuality) {
    const Layout layout;
    const Scene scene{.layout = &layout, .surfaces = {Surface()}, .size = 5, .noise = 0.01, .gate = 4.5};
    const Regularity good{RegularityKind::Coaxial, {0}};
    const Regularity poor{.kind = RegularityKind::Ratio, .patches = {0}, .quality = 0.3};
    EXPECT_GT(priorityOf(scene, good, 0.04, 1), priorityOf(scene, poor, 0, 1));
    EXPECT_LT(priorityOf(scene, good, 0.04, 0), priorityOf(scene, poor, 0, 0));
}

}  // namespace
}  // namespace brepair::regular
