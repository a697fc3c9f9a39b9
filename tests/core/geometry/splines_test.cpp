#include <gtest/gtest.h>

#include "core/geometry/bicubic.h"
#include "core/geometry/spline_bend.h"

namespace brepair {
namespace {

Handle(Geom_BSplineSurface) saddle() {
    std::vector<Target> targets;
    for (int u = 0; u <= 10; ++u)
        for (int v = 0; v <= 10; ++v) targets.push_back({Vec3(u, v, 0.03 * (u - 4) * (v - 5)), gp_XY(u, v)});
    return fitSpline(targets, {0, 0}, {10, 10}, {3, 2});
}

TEST(Bicubic, AgreesWithOcct) {
    const Handle(Geom_BSplineSurface) surface = saddle();
    surface->InsertUKnot(1.3, 2, 0);
    surface->SetPole(3, 2, gp_Pnt(1, 2, 3));
    ASSERT_TRUE(Bicubic::suits(*surface));
    const Bicubic fast(*surface);
    for (const gp_XY& uv : {gp_XY(0, 0), gp_XY(1.3, 5), gp_XY(2.2, 3.7), gp_XY(10, 10)}) {
        gp_Pnt point;
        gp_Vec du;
        gp_Vec dv;
        surface->D1(uv.X(), uv.Y(), point, du, dv);
        EXPECT_LT(distance(fast.at(uv).point, point.XYZ()), 1e-12);
        EXPECT_LT(distance(fast.at(uv).du, du.XYZ()), 1e-12);
        EXPECT_LT(distance(fast.at(uv).dv, dv.XYZ()), 1e-12);
    }
    surface->IncreaseDegree(4, 3);
    EXPECT_FALSE(Bicubic::suits(*surface));
}

TEST(Bending, ReachesAWavyTrailAndLeavesTheFarSideAlone) {
    const Handle(Geom_BSplineSurface) surface = saddle();
    const Bicubic before(*surface);
    Trail trail;
    for (int i = 0; i <= 200; ++i) {
        const gp_XY uv(1 + 0.04 * i, 1 + 0.005 * i);
        trail.push_back({before.at(uv).point + Vec3(0, 0, 0.02 * std::sin(2 * uv.X())), uv});
    }
    const Handle(Geom_BSplineSurface) bent = bendThrough(*surface, {{trail}, 5e-4, 0.05});
    ASSERT_FALSE(bent.IsNull());
    const Bicubic after(*bent);
    for (const Target& target : trail) EXPECT_LE(distance(after.at(target.uv).point, target.point), 5e-4);
    EXPECT_LT(distance(after.at({5, 9}).point, before.at({5, 9}).point), 2e-3);
    EXPECT_TRUE(bendThrough(*bent, {{trail}, 5e-4, 0.05}).IsNull());
}

}  // namespace
}  // namespace brepair
