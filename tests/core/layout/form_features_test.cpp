#include "core/layout/form_features.h"

#include <gtest/gtest.h>

#include "tests/support/parts.h"

namespace brepair::test {
namespace {

using Names = std::vector<std::string>;

TopoDS_Shape plate() { return box({0, 0, 0}, {60, 40, 10}); }

Names namesIn(const TopoDS_Shape& solid) {
    Names names;
    for (const FormFeatures& alike : formFeaturesOf(solid, 0.001)) names.push_back(alike.name());
    return names;
}

TEST(FormFeatures, HolesAreThroughOrBlindWhateverTheirBottom) {
    TopoDS_Shape part = cut(plate(), cylinder({10, 10, -1}, {10, 10, 11}, 2));
    part = cut(part, cylinder({20, 10, 4}, {20, 10, 11}, 3));
    part = cut(part, fuse(cylinder({30, 10, 4}, {30, 10, 11}, 3), cone({30, 10, 2}, {30, 10, 4}, 0, 3)));
    EXPECT_EQ(namesIn(part), (Names{"1 hole Ø4, through", "2 holes Ø6, 6 deep"}));
}

TEST(FormFeatures, APartialCylinderIsNoHole) {
    EXPECT_EQ(namesIn(cut(plate(), cylinder({30, 2, -1}, {30, 2, 11}, 3))), Names());
}

TEST(FormFeatures, ACounterboreAndACountersinkKeepTheirHoles) {
    TopoDS_Shape part = plate();
    for (const double x : {15, 45}) part = cut(part, cylinder({x, 20, -1}, {x, 20, 11}, 2));
    part = cut(cut(part, cylinder({15, 20, 7}, {15, 20, 11}, 4)), cone({45, 20, 8}, {45, 20, 10}, 2, 4));
    EXPECT_EQ(namesIn(part), (Names{"2 holes Ø4, through", "1 counterbore Ø8 × 3 deep", "1 countersink Ø8 × 90°"}));
}

TEST(FormFeatures, NamesBossesSlotsFilletsAndChamfers) {
    TopoDS_Shape part = fillet(plate(), 3, [](const Vec3& p) { return p.X() == 0 && p.Z() == 5; });
    part = chamfer(part, 1, [](const Vec3& p) { return p.X() == 60 && p.Z() == 10; });
    const TopoDS_Shape ends = fuse(cylinder({15, 10, -1}, {15, 10, 11}, 2), cylinder({30, 10, -1}, {30, 10, 11}, 2));
    part = cut(part, fuse(box({15, 8, -1}, {30, 12, 11}), ends));
    part = fuse(part, cylinder({40, 28, 10}, {40, 28, 15}, 4));
    EXPECT_EQ(namesIn(part), (Names{"1 boss Ø8 × 5 high", "1 slot 4 × 19", "2 fillets R3", "1 chamfer 1 × 45°"}));
}

TEST(FormFeatures, FiguresHaveNoExponentAndNoMoreDigitsThanTheStep) {
    EXPECT_EQ(figureOf(6.157861234, 0.01), "6.16");
    EXPECT_EQ(figureOf(2.1e-7, 0.001), "0");
    EXPECT_EQ(figureOf(3.175, 0.1), "3.175") << "a number that was typed keeps its digits";
}

}  // namespace
}  // namespace brepair::test
