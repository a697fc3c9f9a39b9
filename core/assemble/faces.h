#pragma once

#include <TopoDS_Edge.hxx>
#include <TopoDS_Face.hxx>
#include <TopoDS_Vertex.hxx>

#include "core/assemble/chart.h"
#include "core/assemble/pcurves.h"
#include "core/assemble/wireframe.h"

namespace brepair {

/// In mm, for the vertices and edges of a wireframe. Each is a gap that was measured.
struct Tolerances {
    std::vector<double> vertices, edges;
};

/// The faces of one patch, as geometry. It shares nothing with OCCT's topology, so it can be kept and used again.
struct TrimmedPatch {
    struct Use {
        int edge = 0;
        bool forward = true;
        Pcurve pcurve;
    };
    struct Face {
        Handle(Geom_Surface) surface;
        std::vector<std::vector<Use>> wires;
    };

    Wireframe wireframe;  ///< Its excerpt, and after that its own seams and poles. A pole's edge has no curve.
    std::vector<Face> faces;
    bool reversed = false;  ///< The outside is against the natural normal.
    Tolerances tolerances;  ///< What these faces need.
    double bent = 0;        ///< The furthest that a control point of a trimming's surface went, in mm.
    std::string failure;    ///< Why it has no face, if it has none.
};

/// Closes the edges of an excerpt with seams and poles, and lays them on the chart.
/// \throws PatchFailure, Standard_Failure
TrimmedPatch trim(const Chart& chart, Wireframe excerpt, double precision);

/// A use of a trimming, in the numbers of an excerpt.
struct Binding {
    int edge = Layout::none;  ///< None along a pole.
    int pole = Layout::none;  ///< The vertex there.
    bool moved = false;       ///< As in `Layout::Border`.
};

/// Lays the edges of an excerpt on a face of a B-rep, and if it may, bends it to those that were moved and miss it.
/// \param bindings for each use of each loop in turn.
/// \throws Standard_Failure
TrimmedPatch trim(const Layout::Trimming& trimming, std::span<const Binding> bindings, Wireframe excerpt,
                  bool deformable);

/// OCCT's vertices and edges for a wireframe; null until they are made.
struct Topology {
    std::vector<TopoDS_Vertex> vertices;
    std::vector<TopoDS_Edge> edges;
};

/// The faces of a patch, oriented outwards. They use what `topology` has, and add the rest to it.
std::vector<TopoDS_Face> facesOf(const TrimmedPatch& patch, const Tolerances& tolerances, Topology& topology);

}  // namespace brepair
