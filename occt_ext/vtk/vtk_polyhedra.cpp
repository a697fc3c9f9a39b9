#include "occt_ext/vtk/vtk_polyhedra.h"

#include <vtkCellArray.h>
#include <vtkDataArray.h>
#include <vtkIdTypeArray.h>
#include <vtkUnsignedCharArray.h>
#include <vtkUnstructuredGrid.h>
#include <vtkXMLDataElement.h>
#include <vtkXMLDataParser.h>

#include <algorithm>
#include <fstream>
#include <span>
#include <string_view>
#include <utility>
#include <vector>

#include "core/geometry/errors.h"

namespace brepair {
namespace {

using Ids = std::vector<vtkIdType>;

void require(bool holds) {
    if (!holds) throw InputError("the faces of its polyhedra do not fit its cells; export it again");
}

class PieceReader {
public:
    PieceReader(vtkXMLDataParser& parser, vtkXMLDataElement& cells, double mostNumbers)
        : parser_(parser), cells_(cells), mostNumbers_(mostNumbers) {}

    vtkXMLDataElement* find(const char* name) const {
        return cells_.FindNestedElementWithNameAndAttribute("DataArray", "Name", name);
    }

    Ids read(const char* name, vtkIdType count) const {
        vtkXMLDataElement* element = find(name);
        int type = 0;
        require(element != nullptr && element->GetWordTypeAttribute("type", type) != 0 && count >= 0 &&
                double(count) <= mostNumbers_);
        const auto array = vtkSmartPointer<vtkDataArray>::Take(vtkDataArray::CreateDataArray(type));
        require(array != nullptr);
        if (count == 0) return {};
        array->SetNumberOfTuples(count);
        const char* format = element->GetAttribute("format");
        const bool isText = format == nullptr || std::string_view(format) == "ascii";
        long long offset = 0;
        const size_t found =
            element->GetScalarAttribute("offset", offset) != 0
                ? parser_.ReadAppendedData(offset, array->GetVoidPointer(0), 0, count, type)
                : parser_.ReadInlineData(element, int(isText), array->GetVoidPointer(0), 0, count, type);
        require(found == size_t(count));
        Ids ids(count);
        for (vtkIdType i = 0; i < count; ++i) ids[i] = vtkIdType(std::clamp(array->GetTuple1(i), -1.0, mostNumbers_));
        return ids;
    }

private:
    vtkXMLDataParser& parser_;
    vtkXMLDataElement& cells_;
    double mostNumbers_;
};

/// The members of one of the lists that `ends` divides `all` into.
std::span<const vtkIdType> listAt(const Ids& all, const Ids& ends, vtkIdType index) {
    require(index >= 0 && index < std::ssize(ends));
    const vtkIdType start = index > 0 ? ends[index - 1] : 0;
    require(start >= 0 && start <= ends[index] && ends[index] <= std::ssize(all));
    return std::span(all).subspan(start, ends[index] - start);
}

vtkIdType greatestOf(const Ids& ids) { return ids.empty() ? 0 : *std::ranges::max_element(ids); }

}  // namespace

void addListedPolyhedra(vtkXMLDataParser& parser, const std::filesystem::path& path, double mostNumbers,
                        vtkUnstructuredGrid& grid) {
    std::ifstream stream(path, std::ios::binary);
    parser.SetStream(&stream);
    vtkXMLDataElement* pieces = parser.GetRootElement()->FindNestedElementWithName("UnstructuredGrid");
    const vtkNew<vtkIdTypeArray> starts;
    const vtkNew<vtkIdTypeArray> faces;
    vtkIdType firstPoint = 0;
    for (int p = 0; pieces != nullptr && p < pieces->GetNumberOfNestedElements(); ++p) {
        vtkXMLDataElement& piece = *pieces->GetNestedElement(p);
        vtkXMLDataElement* cells = piece.FindNestedElementWithName("Cells");
        long long cellCount = 0;
        long long pointCount = 0;
        piece.GetScalarAttribute("NumberOfCells", cellCount);
        piece.GetScalarAttribute("NumberOfPoints", pointCount);
        const vtkIdType base = std::exchange(firstPoint, firstPoint + pointCount);
        if (cells == nullptr) continue;
        const PieceReader arrays(parser, *cells, mostNumbers);
        const Ids cellEnds =
            arrays.find("polyhedron_offsets") ? arrays.read("polyhedron_offsets", cellCount) : Ids(cellCount);
        const bool any = greatestOf(cellEnds) > 0;
        const Ids cellFaces = any ? arrays.read("polyhedron_to_faces", greatestOf(cellEnds)) : Ids();
        const Ids faceEnds = any ? arrays.read("face_offsets", greatestOf(cellFaces) + 1) : Ids();
        const Ids corners = any ? arrays.read("face_connectivity", greatestOf(faceEnds)) : Ids();
        for (vtkIdType cell = 0; cell < cellCount; ++cell) {
            const std::span own = listAt(cellFaces, cellEnds, cell);
            starts->InsertNextValue(own.empty() ? -1 : faces->InsertNextValue(std::ssize(own)));
            for (const vtkIdType face : own) {
                const std::span ring = listAt(corners, faceEnds, face);
                require(double(faces->GetNumberOfValues()) < mostNumbers);
                faces->InsertNextValue(std::ssize(ring));
                for (const vtkIdType corner : ring) {
                    require(corner >= 0 && corner < pointCount);
                    faces->InsertNextValue(base + corner);
                }
            }
        }
    }
    parser.SetStream(nullptr);
    require(starts->GetNumberOfValues() == grid.GetNumberOfCells());
    const vtkSmartPointer<vtkUnsignedCharArray> types = grid.GetCellTypesArray();
    const vtkSmartPointer<vtkCellArray> cells = grid.GetCells();
    grid.SetCells(types, cells, starts, faces);
}

}  // namespace brepair
