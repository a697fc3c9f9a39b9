#include <fmt/format.h>
#include <vtkCellArray.h>
#include <vtkDataArray.h>
#include <vtkDataArraySelection.h>
#include <vtkDataSetReader.h>
#include <vtkDataSetSurfaceFilter.h>
#include <vtkExtractCells.h>
#include <vtkIdList.h>
#include <vtkPointData.h>
#include <vtkPolyData.h>
#include <vtkUnsignedCharArray.h>
#include <vtkUnstructuredGrid.h>
#include <vtkXMLPolyDataReader.h>
#include <vtkXMLUnstructuredGridReader.h>

#include <algorithm>
#include <map>

#include "core/geometry/errors.h"
#include "occt_ext/exchange/crash_guard.h"
#include "occt_ext/exchange/plain_file.h"
#include "occt_ext/exchange/polygon_mesh.h"
#include "occt_ext/exchange/text.h"
#include "occt_ext/vtk/vtk_checks.h"
#include "occt_ext/vtk/vtk_formats.h"
#include "occt_ext/vtk/vtk_messages.h"
#include "occt_ext/vtk/vtk_polyhedra.h"

namespace brepair {
namespace {

using DataSet = vtkSmartPointer<vtkDataSet>;

DataSet readLegacy(const Source& source, const std::filesystem::path& path) {
    checkLegacyCounts(source.bytes, source.limits);
    const vtkNew<vtkDataSetReader> reader;
    reader->SetFileName(path.c_str());
    reader->ReadAllVectorsOn();
    reader->ReadAllScalarsOn();
    reader->ReadAllFieldsOn();
    reader->Update();
    return reader->GetOutput();
}

DataSet readXml(const Source& source, const std::filesystem::path& path) {
    checkXmlCounts(source.bytes, source.limits);
    const std::string_view start = source.bytes.substr(0, 2048);
    vtkSmartPointer<vtkXMLReader> reader;
    if (start.find("<PolyData") != std::string_view::npos) reader = vtkSmartPointer<vtkXMLPolyDataReader>::New();
    if (start.find("<UnstructuredGrid") != std::string_view::npos)
        reader = vtkSmartPointer<vtkXMLUnstructuredGridReader>::New();
    if (!reader) throw InputError("is VTK XML of another kind than polygon data or a grid; save it as .vtu or .vtp");
    reader->SetFileName(path.c_str());
    reader->UpdateInformation();
    reader->GetCellDataArraySelection()->DisableAllArrays();
    reader->GetCellDataArraySelection()->EnableArray(vtkDataSetAttributes::GhostArrayName());
    reader->Update();
    if (auto* grid = vtkUnstructuredGrid::SafeDownCast(reader->GetOutputAsDataSet());
        grid && grid->GetNumberOfCells() > 0 && source.bytes.find("polyhedron_offsets") != std::string_view::npos)
        addListedPolyhedra(*reader->GetXMLParser(), path, 3 * source.limits.triangles, *grid);
    return reader->GetOutputAsDataSet();
}

std::vector<std::string> vectorFieldsOf(vtkDataSet& data) {
    std::vector<std::string> names;
    vtkPointData& fields = *data.GetPointData();
    for (int i = 0; i < fields.GetNumberOfArrays(); ++i) {
        vtkDataArray* field = fields.GetArray(i);
        if (field && field->GetName() && field->GetNumberOfComponents() == 3 &&
            field->GetNumberOfTuples() == data.GetNumberOfPoints())
            names.emplace_back(field->GetName());
    }
    return names;
}

/// Null if there is to be no warp.
vtkDataArray* displacementsOf(vtkDataSet& data, const Warp& warp) {
    if (warp.field.empty()) return nullptr;
    const std::vector<std::string> usable = vectorFieldsOf(data);
    if (std::ranges::count(usable, warp.field) > 0) return data.GetPointData()->GetArray(warp.field.c_str());
    throw InputError(fmt::format(
        "has no field '{}' with a vector at each point; {}", warp.field,
        usable.empty() ? "it has no such field at all" : fmt::format("it has '{}'", fmt::join(usable, "', '"))));
}

/// Without the cells that are hidden, or that only repeat those of another piece. \returns how many were hidden.
int dropGhostCells(DataSet& data) {
    vtkUnsignedCharArray* ghosts = data->GetCellGhostArray();
    if (!ghosts || ghosts->GetNumberOfValues() != data->GetNumberOfCells()) return 0;
    const vtkNew<vtkIdList> shown;
    int hidden = 0;
    for (vtkIdType cell = 0; cell < data->GetNumberOfCells(); ++cell) {
        const bool isHidden = (ghosts->GetValue(cell) & vtkDataSetAttributes::HIDDENCELL) != 0;
        hidden += int(isHidden);
        if (!isHidden && (ghosts->GetValue(cell) & vtkDataSetAttributes::DUPLICATECELL) == 0) shown->InsertNextId(cell);
    }
    if (shown->GetNumberOfIds() == data->GetNumberOfCells()) return 0;
    const vtkNew<vtkExtractCells> filter;
    filter->SetInputData(data);
    filter->SetCellList(shown);
    filter->Update();
    data = filter->GetOutput();
    return hidden;
}

/// Each piece of a grid has its own copy of the points on its border, which would make a wall of that.
void joinPieces(vtkUnstructuredGrid& grid) {
    std::map<std::array<double, 3>, vtkIdType> firsts;
    auto firstAt = [&](vtkIdType id) {
        std::array<double, 3> point{};
        grid.GetPoint(id, point.data());
        return firsts.try_emplace(point, id).first->second;
    };
    vtkDataArray& corners = *grid.GetCells()->GetConnectivityArray();
    for (vtkIdType i = 0; i < corners.GetNumberOfTuples(); ++i)
        corners.SetTuple1(i, double(firstAt(vtkIdType(corners.GetTuple1(i)))));
    // A polyhedron lists its faces too: their count, and then the count and the corners of each.
    for (vtkIdType cell = 0; cell < grid.GetNumberOfCells(); ++cell) {
        vtkIdType* at = grid.GetCellType(cell) == VTK_POLYHEDRON ? grid.GetFaces(cell) : nullptr;
        for (vtkIdType faces = at ? *at++ : 0; faces > 0; --faces)
            for (vtkIdType count = *at++; count > 0; --count, ++at) *at = firstAt(*at);
    }
}

/// Quadratic faces are split at their middle nodes, and fields follow the points.
vtkSmartPointer<vtkPolyData> surfaceOf(vtkDataSet& data) {
    if (auto* poly = vtkPolyData::SafeDownCast(&data)) return poly;
    const vtkNew<vtkDataSetSurfaceFilter> filter;
    filter->SetInputData(&data);
    filter->Update();
    return filter->GetOutput();
}

Model modelOf(vtkPolyData& surface, const Source& source) {
    PolygonMesh mesh(source.unit, source.limits);
    vtkDataArray* displacements = displacementsOf(surface, source.warp);
    for (vtkIdType p = 0; p < surface.GetNumberOfPoints(); ++p) {
        Vec3 point;
        Vec3 shift;
        surface.GetPoint(p, point.ChangeData());
        if (displacements) displacements->GetTuple(p, shift.ChangeData());
        mesh.addPoint(point + shift * source.warp.scale);
    }
    const vtkNew<vtkIdList> ids;
    std::vector<double> corners;
    for (const bool strips : {false, true}) {
        vtkCellArray& cells = *(strips ? surface.GetStrips() : surface.GetPolys());
        for (vtkIdType cell = 0; cell < cells.GetNumberOfCells(); ++cell) {
            cells.GetCellAtId(cell, ids);
            corners.assign(ids->begin(), ids->end());
            strips ? mesh.addStrips(corners) : mesh.addPolygon(corners);
        }
    }
    Model model = std::move(mesh).model();
    model.vectorFields = vectorFieldsOf(surface);
    if (const vtkIdType count = surface.GetNumberOfVerts() + surface.GetNumberOfLines(); count > 0)
        model.warnings.push_back(fmt::format("{} lines and points were ignored", count));
    return model;
}

}  // namespace

Model readVtk(const Source& source) {
    const VtkMessages messages;
    // VTK only warns of a file that is cut off, and goes on with what it has.
    auto requireSilence = [&] {
        if (const auto message = messages.first())
            throw InputError(fmt::format("is damaged or cut off ({}); export it again", *message));
    };
    const bool isXml = trimmed(withoutByteOrderMark(source.bytes)).starts_with('<');
    const PlainFile file(source);
    DataSet data;
    readGuarded([&] { data = isXml ? readXml(source, file.path()) : readLegacy(source, file.path()); });
    requireSilence();
    if (!data) throw InputError("holds no data set; export it again");
    checkCells(*data);
    if (data->GetNumberOfCells() == 0) refusePointCloud(size_t(data->GetNumberOfPoints()));
    vtkSmartPointer<vtkPolyData> surface;
    const bool hasPieces = isXml && source.bytes.find("<Piece") != source.bytes.rfind("<Piece");
    int hidden = 0;
    readGuarded([&] {
        hidden = dropGhostCells(data);
        if (auto* grid = vtkUnstructuredGrid::SafeDownCast(data); grid && hasPieces && grid->GetNumberOfCells() > 0)
            joinPieces(*grid);
        surface = surfaceOf(*data);
    });
    requireSilence();
    if (hidden > 0 && surface->GetNumberOfCells() == 0)
        throw InputError("has only hidden cells; show them and export it again");
    Model model = modelOf(*surface, source);
    if (hidden > 0) model.warnings.push_back(fmt::format("{} hidden cells were left out", hidden));
    return model;
}

}  // namespace brepair
