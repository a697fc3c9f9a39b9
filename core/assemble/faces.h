#pragma once

#include <BRep_Builder.hxx>
#include <TopoDS_Edge.hxx>
#include <TopoDS_Face.hxx>
#include <TopoDS_Vertex.hxx>

#include <map>

#include "core/assemble/outline.h"
#include "core/assemble/pcurves.h"

namespace brepair {

/// Turns outlines into OCCT faces that share their edges and vertices. Every tolerance is the gap that was measured.
class FaceBuilder {
public:
    /// The wireframe must be complete, and outlive the builder.
    FaceBuilder(const Wireframe& wireframe, double precision);

    /// How the edges of a patch run on it, by edge. On a plane they have only a gap, and no curve.
    using Traces = std::map<int, Pcurve>;
    /// May be called in parallel.
    Traces trace(const Chart& chart, const std::vector<Outline>& outlines) const;

    /// The faces of one patch, oriented outwards.
    std::vector<TopoDS_Face> build(const Chart& chart, const std::vector<Outline>& outlines, const Traces& traces);

    /// The border of the layout that an edge runs along; none for a seam.
    int borderOf(const TopoDS_Edge& edge) const;

private:
    using SeamEdges = std::map<int, TopoDS_Edge>;

    TopoDS_Edge makeEdge(const Arc& arc, int from, int to);
    TopoDS_Edge borderEdge(const Stroke& stroke, const Pcurve& pcurve, const Chart& chart, const TopoDS_Face& face);
    TopoDS_Edge seamEdge(const Stroke& stroke, const Outline& outline, const TopoDS_Face& face, SeamEdges& seams);
    TopoDS_Edge poleEdge(const Stroke& stroke, const TopoDS_Face& face);

    /// Widens a vertex to hold `point`.
    void cover(int vertex, const Vec3& point, double atLeast = 0);

    const Wireframe& wireframe_;
    double precision_;
    BRep_Builder builder_;
    std::vector<TopoDS_Vertex> vertices_;
    std::vector<TopoDS_Edge> edges_;
};

}  // namespace brepair
