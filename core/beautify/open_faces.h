#pragma once

#include <BRepTools_History.hxx>
#include <TopoDS_Shape.hxx>

namespace brepair::regular {

struct Opened {
    TopoDS_Shape shape;
    Handle(BRepTools_History) history;  ///< Of the faces.
};

/// Divides each free-form face that closes on itself, since assembly gives such a surface no seam. The input is not
/// changed, and is the result if it has no such face.
Opened withOpenFaces(const TopoDS_Shape& shape);

}  // namespace brepair::regular
