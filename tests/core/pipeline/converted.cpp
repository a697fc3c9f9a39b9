#include "tests/core/pipeline/converted.h"

#include <ShapeAnalysis_ShapeTolerance.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>

#include <gtest/gtest.h>

#include "core/mesh/mesh_shape.h"
#include "core/repair/repair.h"

namespace brepair::test {

Census censusOf(const TopoDS_Shape& shape) {
    Census census{};
    for (TopExp_Explorer face(shape, TopAbs_FACE); face.More(); face.Next())
        ++census[std::min<size_t>(BRepAdaptor_Surface(TopoDS::Face(face.Current())).GetType(), 5)];
    return census;
}

std::vector<BRepAdaptor_Surface> surfacesOf(const TopoDS_Shape& shape, GeomAbs_SurfaceType type) {
    std::vector<BRepAdaptor_Surface> surfaces;
    for (TopExp_Explorer face(shape, TopAbs_FACE); face.More(); face.Next())
        if (const BRepAdaptor_Surface surface(TopoDS::Face(face.Current())); surface.GetType() == type)
            surfaces.push_back(surface);
    return surfaces;
}

double widestToleranceOf(const TopoDS_Shape& shape) { return ShapeAnalysis_ShapeTolerance().Tolerance(shape, 1); }

Outcome rebuilt(const Mesh& mesh, const Overrides& overrides) {
    Outcome outcome =
        rebuild(repair(shapeOf(shuffled(inSinglePrecision(mesh), 7))).shape, {.beautify = false}, overrides);
    EXPECT_TRUE(isClosedSolid(outcome.shape));
    EXPECT_TRUE(outcome.faults.empty());
    return outcome;
}

TopoDS_Shape expectRecovered(const TopoDS_Shape& part, double chordHeight, double angle) {
    TopoDS_Shape result = rebuilt(tessellate(posed(part, 3), chordHeight, angle)).shape;
    EXPECT_EQ(censusOf(result), censusOf(part));
    EXPECT_NEAR(volumeOf(result) / volumeOf(part), 1, 1e-4);
    EXPECT_LT(widestToleranceOf(result), 1e-3);
    return result;
}

}  // namespace brepair::test
