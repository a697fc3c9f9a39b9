#include "core/inspect/field_mesh.h"

#include <BRepAdaptor_Surface.hxx>
#include <BRepLProp_SLProps.hxx>
#include <Precision.hxx>
#include <TopExp.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>

#include <algorithm>
#include <map>

#include "core/audit/deviation.h"
#include "core/inspect/tessellation.h"

namespace brepair {
namespace {

SurfaceType typeOf(const BRepAdaptor_Surface& surface) {
    switch (surface.GetType()) {
        case GeomAbs_Plane: return SurfaceType::Plane;
        case GeomAbs_Cylinder: return SurfaceType::Cylinder;
        case GeomAbs_Cone: return SurfaceType::Cone;
        case GeomAbs_Sphere: return SurfaceType::Sphere;
        case GeomAbs_Torus: return SurfaceType::Torus;
        default: return SurfaceType::FreeForm;
    }
}

/// Builds the mesh face by face. Corners at one place are one point within a shell, so that bodies which touch stay
/// apart, and the empty triangles at poles go.
class FaceSampler {
public:
    FaceSampler(const TopoDS_Shape& shape, const Tessellation& drawn) : drawn_(drawn) {
        TopExp::MapShapes(shape, TopAbs_FACE, faces_);
        shells_.resize(faces_.Extent());
        int count = 0;
        for (TopExp_Explorer shell(shape, TopAbs_SHELL); shell.More(); shell.Next()) {
            ++count;
            for (TopExp_Explorer face(shell.Current(), TopAbs_FACE); face.More(); face.Next())
                shells_[faces_.FindIndex(face.Current()) - 1] = count;
        }
    }

    /// \param middles gets the point of the surface over the middle of each triangle.
    FieldMesh sample(std::vector<Vec3>& middles) && {
        for (int f = 0; f < drawn_.elementCount(); ++f) addFace(f, middles);
        return std::move(fields_);
    }

private:
    int idOf(int shell, const Vec3& point) {
        const auto [known, isNew] = ids_.try_emplace({shell, point.X(), point.Y(), point.Z()}, int(ids_.size()));
        if (isNew) fields_.mesh.points.push_back(point);
        return known->second;
    }

    void addFace(int f, std::vector<Vec3>& middles) {
        const BRepAdaptor_Surface surface(TopoDS::Face(faces_(f + 1)), false);
        BRepLProp_SLProps local(surface, 2, Precision::Confusion());
        const double outward = faces_(f + 1).Orientation() == TopAbs_REVERSED ? -1 : 1;
        for (int t = drawn_.firstTriangles[f]; t < drawn_.firstTriangles[f + 1]; ++t) {
            std::array<int, 3> ids{};
            gp_XY middle;
            for (int k = 0; k < 3; ++k) {
                ids[k] = idOf(shells_[f], drawn_.mesh.corner(t, k));
                middle += drawn_.parameters[drawn_.mesh.triangles[t][k]] / 3;
            }
            if (ids[0] == ids[1] || ids[1] == ids[2] || ids[2] == ids[0]) continue;
            local.SetParameters(middle.X(), middle.Y());
            // OCCT counts a surface that bends towards its normal as positive.
            PrincipalCurvatures bend;
            if (local.IsCurvatureDefined()) bend = {-outward * local.MaxCurvature(), -outward * local.MinCurvature()};
            if (std::abs(bend.major) < std::abs(bend.minor)) std::swap(bend.major, bend.minor);
            fields_.mesh.triangles.push_back(ids);
            fields_.elements.push_back(f);
            fields_.types.push_back(typeOf(surface));
            fields_.curvatures.push_back(bend);
            middles.push_back(local.Value().XYZ());
        }
    }

    const Tessellation& drawn_;
    TopTools_IndexedMapOfShape faces_;
    std::vector<int> shells_;
    std::map<std::tuple<int, double, double, double>, int> ids_;
    FieldMesh fields_;
};

FieldMesh sampleMesh(const Mesh& mesh, std::vector<Vec3>& middles) {
    FieldMesh fields{.mesh = mesh, .curvatures = curvaturesOf(mesh)};
    fields.types.assign(mesh.triangles.size(), SurfaceType::Facets);
    for (int t = 0; t < mesh.triangleCount(); ++t) {
        fields.elements.push_back(t);
        middles.push_back(mesh.centroid(t));
    }
    return fields;
}

}  // namespace

FieldMesh fieldMeshOf(const TopoDS_Shape& shape, const TopoDS_Shape& source) {
    const Tessellation drawn = tessellationOf(shape);
    std::vector<Vec3> probes;
    FieldMesh fields = drawn.hasFaces() ? FaceSampler(shape, drawn).sample(probes) : sampleMesh(drawn.mesh, probes);
    if (source.IsNull() || probes.empty()) return fields;
    const Mesh& mesh = fields.mesh;
    probes.insert(probes.end(), mesh.points.begin(), mesh.points.end());
    const std::vector<double> distances = distancesTo(source, probes);
    fields.deviations.assign(distances.begin(), distances.begin() + mesh.triangleCount());
    for (int t = 0; t < mesh.triangleCount(); ++t)
        for (const int corner : mesh.triangles[t])
            fields.deviations[t] = std::max(fields.deviations[t], distances[mesh.triangleCount() + corner]);
    return fields;
}

}  // namespace brepair
