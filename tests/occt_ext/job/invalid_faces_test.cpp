#include <BRepTools_ReShape.hxx>
#include <BRep_Builder.hxx>
#include <BRep_Tool.hxx>
#include <Geom2d_Curve.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>
#include <TopoDS_Edge.hxx>
#include <TopoDS_Face.hxx>
#include <TopoDS_Wire.hxx>

#include "tests/occt_ext/job/converting.h"

namespace brepair::test {
namespace {

/// BREP files, whose reader mends nothing.
class InvalidFaces : public Converting {
protected:
    TopoDS_Face faceWith(GeomAbs_SurfaceType type, int wires) const {
        TopExp_Explorer face(plate, TopAbs_FACE);
        while (countOf(face.Current(), type) == 0 || face.Current().NbChildren() != wires) face.Next();
        return TopoDS::Face(face.Current());
    }

    /// The face with other wires, made by `change` from each of its own.
    template <class Change>
    TopoDS_Shape plateWith(const TopoDS_Face& face, const Change& change) const {
        const TopoDS_Shape forward = face.Oriented(TopAbs_FORWARD);
        TopoDS_Shape changed = forward.EmptyCopied();
        for (TopExp_Explorer wire(forward, TopAbs_WIRE); wire.More(); wire.Next())
            for (const TopoDS_Shape& made : change(wire.Current())) BRep_Builder().Add(changed, made);
        BRepTools_ReShape replacing;
        replacing.Replace(forward, changed);
        return replacing.Apply(plate);
    }

    testing::AssertionResult isMended(const TopoDS_Shape& damaged) const {
        if (isClosedSolid(damaged)) return testing::AssertionFailure() << "it was not damaged";
        writeModel(damaged, folder / "in.brep");
        return holds(runJob({.input = folder / "in.brep", .output = folder / "out.brep", .pipeline{Goal::PlanarSolid}}),
                     1, volume);
    }

    TopoDS_Shape plate = cut(box({0, 0, 0}, {40, 30, 5}), cylinder({20, 15, -1}, {20, 15, 6}, 5));
    double volume = volumeOf(plate);
};

TEST_F(InvalidFaces, AWireThatRunsTheWrongWayIsTurned) {
    for (const int edges : {1, 4}) {
        EXPECT_TRUE(isMended(plateWith(faceWith(GeomAbs_Plane, 2), [&](const TopoDS_Shape& wire) {
            return std::vector{wire.NbChildren() == edges ? wire.Reversed() : wire};
        }))) << edges;
    }
}

TEST_F(InvalidFaces, AMissingPcurveIsProjected) {
    const TopoDS_Face wall = faceWith(GeomAbs_Cylinder, 1);
    TopExp_Explorer edge(wall, TopAbs_EDGE);
    while (BRep_Tool::IsClosed(TopoDS::Edge(edge.Current()), wall)) edge.Next();
    BRep_Builder().UpdateEdge(TopoDS::Edge(edge.Current()), Handle(Geom2d_Curve)(), wall, 1e-7);
    EXPECT_TRUE(isMended(plate));
}

TEST_F(InvalidFaces, AMissingSeamIsAdded) {
    const TopoDS_Face wall = faceWith(GeomAbs_Cylinder, 1);
    EXPECT_TRUE(isMended(plateWith(wall, [&](const TopoDS_Shape& wire) {
        std::vector<TopoDS_Shape> rings;
        for (TopExp_Explorer edge(wire, TopAbs_EDGE); edge.More(); edge.Next()) {
            if (BRep_Tool::IsClosed(TopoDS::Edge(edge.Current()), wall)) continue;
            TopoDS_Wire ring;
            BRep_Builder().MakeWire(ring);
            BRep_Builder().Add(ring, edge.Current());
            rings.push_back(ring);
        }
        return rings;
    })));
}

}  // namespace
}  // namespace brepair::test
