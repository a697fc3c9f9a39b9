#include "core/audit/perforated.h"

#include <BRepBuilderAPI_MakeEdge.hxx>
#include <BRepBuilderAPI_MakeFace.hxx>
#include <BRepBuilderAPI_MakeWire.hxx>
#include <BRepCheck_Analyzer.hxx>
#include <BRepPrimAPI_MakePrism.hxx>
#include <BRep_Builder.hxx>
#include <TopExp_Explorer.hxx>
#include <gp_Circ.hxx>
#include <gp_Pln.hxx>

#include <gtest/gtest.h>

#include "core/audit/polygon.h"

namespace brepair::test {
namespace {

struct Hole {
    double x, y, radius;
    bool clockwise = true;
};

/// Thirty holes of radius 2, on a pitch of 10 from (5, 5) to (55, 45).
std::vector<Hole> gridOfHoles() {
    std::vector<Hole> holes;
    for (int column = 0; column < 6; ++column)
        for (int row = 0; row < 5; ++row) holes.push_back({10.0 * column + 5, 10.0 * row + 5, 2});
    return holes;
}

TopoDS_Face sieveWith(const Hole& extra) {
    TopoDS_Face face = BRepBuilderAPI_MakeFace(gp_Pln(), 0, 60, 0, 50);
    std::vector<Hole> holes = gridOfHoles();
    holes.push_back(extra);
    for (const auto& [x, y, radius, clockwise] : holes) {
        const gp_Circ circle(gp_Ax2({x, y, 0}, {0, 0, clockwise ? -1.0 : 1.0}), radius);
        BRep_Builder().Add(face, BRepBuilderAPI_MakeWire(BRepBuilderAPI_MakeEdge(circle)).Wire());
    }
    return face;
}

TEST(Perforated, PassesASoundPlateThoughTheBoxesOfTwoHolesOverlap) {
    for (const Hole& extra : {Hole{10, 10, 1}, Hole{8, 8, 2}}) {
        EXPECT_TRUE(passesHoleByHole(sieveWith(extra)));
        EXPECT_TRUE(passesHoleByHole(BRepPrimAPI_MakePrism(sieveWith(extra), gp_Vec(0, 0, 3)).Shape()));
    }
}

TEST(Perforated, RefusesEachHoleThatBRepCheckRefuses) {
    const Hole crossingAnother{7, 5, 2};
    const Hole withinAnother{25, 25, 1};
    const Hole roundAnother{25, 25, 4};
    const Hole crossingTheOutline{0.5, 10, 1};
    const Hole outside{70, 10, 1};
    const Hole wrongWayRound{10, 10, 1, false};
    for (const Hole& extra :
         {crossingAnother, withinAnother, roundAnother, crossingTheOutline, outside, wrongWayRound}) {
        EXPECT_FALSE(BRepCheck_Analyzer(sieveWith(extra)).IsValid()) << extra.x << " " << extra.radius;
        EXPECT_FALSE(passesHoleByHole(sieveWith(extra))) << extra.x << " " << extra.radius;
    }
}

TEST(Perforated, RefusesASolidWithAFaceMissingOrTurned) {
    const TopoDS_Shape plate = BRepPrimAPI_MakePrism(sieveWith({10, 10, 1}), gp_Vec(0, 0, 3)).Shape();
    const BRep_Builder builder;
    for (const bool missing : {true, false}) {
        TopoDS_Shell shell;
        builder.MakeShell(shell);
        TopExp_Explorer face(plate, TopAbs_FACE);
        if (!missing) builder.Add(shell, face.Current().Reversed());
        for (face.Next(); face.More(); face.Next()) builder.Add(shell, face.Current());
        TopoDS_Solid solid;
        builder.MakeSolid(solid);
        builder.Add(solid, shell);
        EXPECT_FALSE(passesHoleByHole(solid)) << missing;
    }
}

TEST(Polygon, HoldsThePointsBetweenItsHolesAlsoInLineWithTheirCorners) {
    constexpr int sides = 16;
    std::vector<Polygon::Side> all = {{gp_XY(0, 0), gp_XY(60, 0)},
                                      {gp_XY(60, 0), gp_XY(60, 50)},
                                      {gp_XY(60, 50), gp_XY(0, 50)},
                                      {gp_XY(0, 50), gp_XY(0, 0)}};
    for (const Hole& hole : gridOfHoles()) {
        auto corner = [&](int k) {
            const double angle = 2 * pi * (k % sides) / sides;
            return gp_XY(hole.x + hole.radius * std::cos(angle), hole.y + hole.radius * std::sin(angle));
        };
        for (int k = 0; k < sides; ++k) all.push_back({corner(k), corner(k + 1)});
    }
    const Polygon polygon(all);
    for (int i = -4; i <= 244; ++i) {
        for (int j = -4; j <= 204; ++j) {
            const gp_XY point(i / 4.0, j / 4.0);
            const double fromHole = std::hypot(std::fmod(point.X() + 10, 10) - 5, std::fmod(point.Y() + 10, 10) - 5);
            if (i == 0 || i == 240 || j == 0 || j == 200 || std::abs(fromHole - 2) < 0.05) continue;
            ASSERT_EQ(polygon.holds(point), i > 0 && i < 240 && j > 0 && j < 200 && fromHole > 2) << i << " " << j;
        }
    }
}

}  // namespace
}  // namespace brepair::test
