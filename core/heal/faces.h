#pragma once

#include <TopoDS_Edge.hxx>
#include <TopoDS_Face.hxx>
#include <TopoDS_Vertex.hxx>

#include <string>

#include "core/heal/quilt.h"

namespace brepair::healing {

/// The sheets of a quilt as OCCT faces that share their edges and vertices. Every tolerance is a gap that was measured.
struct Built {
    struct Face {
        TopoDS_Face shape;    ///< With its natural side out. Null for a dropped sheet, and where OCCT refused.
        std::string failure;  ///< Empty if it is sound.
        double bent = 0;      ///< The furthest that one of its control points moved, in mm.
    };
    struct Edge {
        TopoDS_Edge shape;
        bool rebuilt = false;  ///< As in `Joint`.
    };

    std::vector<Face> faces;              ///< For each sheet.
    std::vector<Edge> edges;              ///< For each rim.
    std::vector<TopoDS_Vertex> vertices;  ///< For each corner that names a bucket.
};

/// \param plain, canonical as for `frameOf`. A plain sheet is not bent either.
Built buildFaces(const Quilt& quilt, const std::vector<char>& plain, bool canonical);

}  // namespace brepair::healing
