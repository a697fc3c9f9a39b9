#include <fmt/format.h>
#include <vtkCellArray.h>
#include <vtkCellData.h>
#include <vtkDoubleArray.h>
#include <vtkIntArray.h>
#include <vtkPoints.h>
#include <vtkPolyData.h>
#include <vtkXMLPolyDataWriter.h>

#include "core/inspect/field_mesh.h"
#include "core/mesh/mesh_shape.h"
#include "occt_ext/vtk/vtk_formats.h"
#include "occt_ext/vtk/vtk_messages.h"

namespace brepair {
namespace {

void setMesh(const Mesh& mesh, vtkPolyData& poly) {
    const vtkNew<vtkPoints> points;
    points->SetDataTypeToDouble();
    for (const Vec3& point : mesh.points) points->InsertNextPoint(point.GetData());
    const vtkNew<vtkCellArray> cells;
    for (const auto [a, b, c] : mesh.triangles) cells->InsertNextCell({a, b, c});
    poly.SetPoints(points);
    poly.SetPolys(cells);
}

template <class Array, class ValueOf>
void addField(const char* name, vtkPolyData& poly, const ValueOf& valueOf) {
    const vtkNew<Array> field;
    field->SetName(name);
    field->SetNumberOfValues(poly.GetNumberOfPolys());
    for (vtkIdType t = 0; t < poly.GetNumberOfPolys(); ++t) field->SetValue(t, valueOf(size_t(t)));
    poly.GetCellData()->AddArray(field);
}

void addFields(const FieldMesh& fields, const Origins& origins, bool hasFaces, vtkPolyData& poly) {
    addField<vtkIntArray>("region", poly, [&](size_t t) {
        const int element = fields.elements[t];
        return !origins.regions.empty() ? origins.regions.at(element) : hasFaces ? element : 0;
    });
    addField<vtkIntArray>("surface_type", poly, [&](size_t t) {
        const bool faceted = !origins.faceted.empty() && origins.faceted.at(fields.elements[t]);
        return int(faceted ? SurfaceType::Facets : fields.types[t]);
    });
    addField<vtkDoubleArray>("curvature", poly, [&](size_t t) { return fields.curvatures[t].major; });
    addField<vtkDoubleArray>("minor_curvature", poly, [&](size_t t) { return fields.curvatures[t].minor; });
    if (!fields.deviations.empty())
        addField<vtkDoubleArray>("deviation", poly, [&](size_t t) { return fields.deviations[t]; });
    poly.GetCellData()->SetActiveScalars("region");
}

}  // namespace

void writeVtp(const TopoDS_Shape& shape, std::ostream& out, const WriteOptions& options) {
    const FieldMesh fields = fieldMeshOf(shape, options.origins.source);
    if (fields.mesh.triangles.empty()) throw OutputError("there is no triangle to write");
    const VtkMessages messages;
    const vtkNew<vtkPolyData> poly;
    setMesh(fields.mesh, *poly);
    addFields(fields, options.origins, !isMesh(shape), *poly);

    const vtkNew<vtkXMLPolyDataWriter> writer;
    writer->SetInputData(poly);
    writer->SetDataModeToBinary();
    writer->WriteToOutputStringOn();
    if (writer->Write() == 0 || messages.first())
        throw OutputError(fmt::format("VTK cannot write it ({})", messages.first().value_or("no cause given")));
    out << writer->GetOutputString();
}

}  // namespace brepair
