#pragma once

#include <filesystem>

class vtkUnstructuredGrid;
class vtkXMLDataParser;

namespace brepair {

/// VTK 9.4 lists the faces of polyhedra in four arrays that older readers pass over. This gives them to a `grid` that
/// such a reader has made from the file at `path` with `parser`.
/// \throws InputError if the arrays do not fit together.
void addListedPolyhedra(vtkXMLDataParser& parser, const std::filesystem::path& path, double mostNumbers,
                        vtkUnstructuredGrid& grid);

}  // namespace brepair
