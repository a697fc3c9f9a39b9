#include "occt_ext/vtk/vtk_checks.h"

#include <fmt/format.h>
#include <vtkCellArray.h>
#include <vtkGenericCell.h>
#include <vtkIdList.h>
#include <vtkIdTypeArray.h>
#include <vtkPolyData.h>
#include <vtkSmartPointer.h>
#include <vtkUnsignedCharArray.h>
#include <vtkUnstructuredGrid.h>

#include <algorithm>
#include <map>

#include "core/geometry/errors.h"
#include "occt_ext/exchange/text.h"

namespace brepair {
namespace {

constexpr size_t none = std::string_view::npos;

/// The sum of an attribute over all of `xml`.
double sumOf(std::string_view xml, std::string_view attribute) {
    double sum = 0;
    for (size_t at = xml.find(attribute); at != none; at = xml.find(attribute, at + 1)) {
        std::string_view value = xml.substr(at + attribute.size(), 64);
        value.remove_prefix(std::min(value.find_first_not_of("=\"' "), value.size()));
        sum += std::abs(parseNumber(value.substr(0, value.find_first_of("\"' "))).value_or(0));
    }
    return sum;
}

[[noreturn]] void refuseCell(vtkIdType cell, std::string_view what) {
    throw InputError(fmt::format("cell {} {}; export it again", cell, what));
}

void checkIndex(vtkIdType cell, vtkIdType point, vtkIdType pointCount) {
    if (point < 0 || point >= pointCount)
        refuseCell(cell, fmt::format("names point {}, and the file has {}", point, pointCount));
}

/// In the older layout each cell is a count and as many indices. VTK follows the counts past the end of its array.
/// \param size the number of values that the file states.
void checkCellSizes(std::string_view values, size_t size, bool binary) {
    Words words(values);
    if (isKeyword(Words(words).next(), "offsets")) return;
    auto take = [&]() -> std::optional<double> {
        if (!binary) return parseNumber(words.next());
        if (values.size() < sizeof(int32_t)) return {};
        uint32_t bigEndian = 0;
        for (const unsigned char byte : values.substr(0, sizeof bigEndian)) bigEndian = bigEndian << 8 | byte;
        values.remove_prefix(sizeof bigEndian);
        return bigEndian;
    };
    for (vtkIdType cell = 0; size > 0; ++cell) {
        const double points = take().value_or(-1);
        if (points < 0 || points >= double(size)) refuseCell(cell, "runs past the end of the list of cells");
        for (size_t p = 0; p < size_t(points); ++p)
            if (take().value_or(-1) < 0) refuseCell(cell, "lacks a point");
        size -= size_t(points) + 1;
    }
}

/// \param first the number of the array's first cell.
void checkIndices(vtkCellArray* cells, vtkIdType first, vtkIdType pointCount) {
    if (!cells || cells->GetNumberOfCells() <= 0) return;
    if (!cells->IsValid()) throw InputError("the offsets of its cells are damaged; export it again");
    const vtkNew<vtkIdList> points;
    for (vtkIdType cell = 0; cell < cells->GetNumberOfCells(); ++cell) {
        cells->GetCellAtId(cell, points);
        for (const vtkIdType point : *points) checkIndex(first + cell, point, pointCount);
    }
}

/// A polyhedron is a count of faces, and for each a count of points and the points.
void checkPolyhedron(vtkUnstructuredGrid& grid, vtkIdType cell) {
    vtkIdTypeArray* stream = grid.GetFaces();
    vtkIdTypeArray* starts = grid.GetFaceLocations();
    if (!stream || !starts || cell >= starts->GetNumberOfValues()) refuseCell(cell, "is a polyhedron without faces");
    vtkIdType at = starts->GetValue(cell);
    auto take = [&] {
        if (at < 0 || at >= stream->GetNumberOfValues()) refuseCell(cell, "is a polyhedron whose faces are cut off");
        return stream->GetValue(at++);
    };
    for (vtkIdType faces = take(); faces > 0; --faces) {
        vtkIdType points = take();
        if (points < 3) refuseCell(cell, "is a polyhedron with a face of fewer than three points");
        for (; points > 0; --points) checkIndex(cell, take(), grid.GetNumberOfPoints());
    }
}

void checkGrid(vtkUnstructuredGrid& grid) {
    checkIndices(grid.GetCells(), 0, grid.GetNumberOfPoints());
    const vtkIdType count = grid.GetNumberOfCells();
    vtkUnsignedCharArray* types = grid.GetCellTypesArray();
    if (count > 0 && (!types || types->GetNumberOfValues() < count))
        throw InputError("does not give the type of each cell; export it again");
    std::map<int, vtkIdType> needs;
    for (vtkIdType cell = 0; cell < count; ++cell) {
        const int type = types->GetValue(cell);
        if (!needs.contains(type)) {
            const auto model = vtk::TakeSmartPointer(vtkGenericCell::InstantiateCell(type));
            if (!model) refuseCell(cell, fmt::format("is of the unknown type {}", type));
            needs[type] = model->GetNumberOfPoints();
        }
        if (const vtkIdType size = grid.GetCells()->GetCellSize(cell); size < needs[type])
            refuseCell(cell, fmt::format("has {} points, and its type needs {}", size, needs[type]));
        if (type == VTK_POLYHEDRON) checkPolyhedron(grid, cell);
    }
}

}  // namespace

void checkLegacyCounts(std::string_view bytes, const ReadLimits& limits) {
    std::string_view rest = bytes;
    takeLine(rest);
    takeLine(rest);  // The title is free text.
    const bool binary = isKeyword(Words(rest).next(), "binary");
    while (!rest.empty()) {
        Words words(takeLine(rest));
        const std::string_view keyword = words.next();
        if (keyword.size() < 5 || keyword[0] < 'A') continue;
        auto count = [&] { return std::abs(parseNumber(words.next()).value_or(0)); };
        auto requireRoom = [&](double values) {
            if (values > double(rest.size()))
                throw InputError(fmt::format("ends inside its {}; export it again", excerpt(keyword)));
        };
        if (isKeyword(keyword, "dimensions")) limits.checkVertices(count() * count() * count());
        if (isKeyword(keyword, "points")) {
            const double points = count();
            limits.checkVertices(points);
            requireRoom(points);
        }
        for (const char* list : {"cells", "polygons", "triangle_strips", "lines", "vertices"}) {
            if (!isKeyword(keyword, list)) continue;
            const double cells = count();
            const double size = count();
            // The newer layout counts offsets, which are one more than the cells.
            limits.checkTriangles(cells - 1);
            requireRoom(std::max(cells, size));
            checkCellSizes(rest, size_t(size), binary);
        }
    }
}

void checkXmlCounts(std::string_view bytes, const ReadLimits& limits) {
    const std::string_view xml = bytes.substr(0, bytes.find("<AppendedData"));
    limits.checkVertices(sumOf(xml, "NumberOfPoints"));
    double cells = 0;
    for (const char* count : {"NumberOfCells", "NumberOfPolys", "NumberOfStrips", "NumberOfLines", "NumberOfVerts"})
        limits.checkTriangles(cells += sumOf(xml, count));
    if (bytes.rfind("</VTKFile") == none) throw InputError("ends before '</VTKFile>'; export it again");
}

void checkCells(vtkDataSet& data) {
    if (auto* grid = vtkUnstructuredGrid::SafeDownCast(&data)) return checkGrid(*grid);
    if (auto* poly = vtkPolyData::SafeDownCast(&data)) {
        vtkIdType first = 0;
        for (vtkCellArray* cells : {poly->GetVerts(), poly->GetLines(), poly->GetPolys(), poly->GetStrips()}) {
            checkIndices(cells, first, poly->GetNumberOfPoints());
            first += cells->GetNumberOfCells();
        }
    }
}

}  // namespace brepair
