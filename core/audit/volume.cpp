#include "core/audit/volume.h"

#include <BRepGProp_Domain.hxx>
#include <BRepGProp_Face.hxx>
#include <BRepGProp_Vinert.hxx>
#include <BRep_Tool.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>

#include <tbb/parallel_for.h>

#include <numeric>
#include <vector>

namespace brepair {

double enclosedVolumeOf(const TopoDS_Shape& shape) {
    gp_XYZ middle;
    int count = 0;
    for (TopExp_Explorer vertex(shape, TopAbs_VERTEX); vertex.More(); vertex.Next(), ++count)
        middle += BRep_Tool::Pnt(TopoDS::Vertex(vertex.Current())).XYZ();
    middle /= std::max(count, 1);
    std::vector<TopoDS_Face> faces;
    for (TopExp_Explorer face(shape, TopAbs_FACE); face.More(); face.Next())
        if (face.Current().Orientation() <= TopAbs_REVERSED &&
            !BRep_Tool::Surface(TopoDS::Face(face.Current())).IsNull())
            faces.push_back(TopoDS::Face(face.Current()));
    std::vector<double> cones(faces.size());
    tbb::parallel_for(size_t(0), faces.size(), [&](size_t f) {
        BRepGProp_Face surface(faces[f]);
        BRepGProp_Domain outline(faces[f]);
        cones[f] = (faces[f].NbChildren() == 0 ? BRepGProp_Vinert(surface, middle)
                                               : BRepGProp_Vinert(surface, outline, middle))
                       .Mass();
    });
    return std::accumulate(cones.begin(), cones.end(), 0.0);
}

}  // namespace brepair
