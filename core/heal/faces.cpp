#include "core/heal/faces.h"

#include <BRep_Builder.hxx>
#include <BRep_Tool.hxx>
#include <Geom_BSplineSurface.hxx>
#include <Precision.hxx>
#include <TopExp.hxx>
#include <TopoDS.hxx>
#include <TopoDS_Wire.hxx>

#include <tbb/parallel_for.h>

#include <algorithm>
#include <utility>

#include "core/assemble/inspection.h"
#include "core/geometry/failure.h"
#include "core/heal/bending.h"
#include "core/heal/joints.h"

namespace brepair::healing {
namespace {

/// Gaps are measured at samples, and may be a little wider between them.
double toleranceFor(double gap) { return std::max(1.05 * gap + 1e-9, Precision::Confusion()); }

/// Tangent edges part by the square of the distance; this far on, in mm, they are apart by more than rounding.
constexpr double parting = 2e-4;

/// Moves the vertex of two edges past the place where they cross, if that is within `limit` mm of it. A reader of the
/// file would forget a vertex that was only widened.
bool moveVertexPast(const Crossing& crossing, double limit) {
    auto offsetFrom = [&](const TopoDS_Vertex& vertex) { return crossing.point - BRep_Tool::Pnt(vertex).XYZ(); };
    const TopoDS_Vertex first = TopExp::FirstVertex(crossing.first);
    const TopoDS_Vertex last = TopExp::LastVertex(crossing.first);
    const TopoDS_Vertex& vertex = norm(offsetFrom(first)) <= norm(offsetFrom(last)) ? first : last;
    const Vec3 offset = offsetFrom(vertex);
    const double tolerance = BRep_Tool::Tolerance(vertex);
    if (norm(offset) <= tolerance) return true;
    if (!absorbInVertex(crossing, limit)) return false;
    BRep_Builder().UpdateVertex(vertex, gp_Pnt(crossing.point + unit(offset) * parting),
                                toleranceFor(norm(offset) + parting + tolerance));
    return true;
}

/// A spline whose opposite sides are no further apart than `gap`, with those made one. A reader of the file takes an
/// edge for a seam only if the surface closes exactly.
Handle(Geom_Surface) closedWithin(const Handle(Geom_Surface) & surface, double gap) {
    if (!surface->IsKind(STANDARD_TYPE(Geom_BSplineSurface))) return surface;
    const auto spline = Handle(Geom_BSplineSurface)::DownCast(surface->Copy());
    bool changed = false;
    for (int turn = 0; turn < 2; ++turn, spline->ExchangeUV()) {
        double apart = 0;
        for (int j = 1; j <= spline->NbVPoles(); ++j)
            apart = std::max(apart, spline->Pole(1, j).Distance(spline->Pole(spline->NbUPoles(), j)));
        if (spline->IsUClosed() || apart > gap) continue;
        for (int j = 1; j <= spline->NbVPoles(); ++j) spline->SetPole(spline->NbUPoles(), j, spline->Pole(1, j));
        changed = true;
    }
    return changed ? Handle(Geom_Surface)(spline) : surface;
}

class Builder {
public:
    Builder(const Quilt& quilt, const std::vector<char>& plain, bool canonical)
        : quilt_(quilt),
          plain_(plain),
          frame_(frameOf(quilt, plain, canonical)),
          sheets_(quilt.sheets),
          trims_(quilt.rims.size()) {
        built_.faces.resize(quilt.sheets.size());
        built_.edges.resize(quilt.rims.size());
        built_.vertices.resize(quilt.corners.size());
    }

    Built build() {
        const int count = int(sheets_.size());
        tbb::parallel_for(0, count, [&](int s) { guarded(s, [&] { trim(s); }); });
        for (const Joint& joint : frame_.joints) makeEdge(joint);
        for (int s = 0; s < count; ++s) guarded(s, [&] { makeFace(s); });
        for (int bucket = 0; bucket < int(built_.vertices.size()); ++bucket) bluntCusp(bucket);
        tbb::parallel_for(
            0, count, [&](int s) { guarded(s, [&] { built_.faces[s].failure = faultOf(built_.faces[s].shape); }); });
        for (int s = 0; s < count; ++s) mend(s);
        return std::move(built_);
    }

private:
    template <class Step>
    void guarded(int sheet, const Step& step) {
        std::string& failure = built_.faces[sheet].failure;
        if (sheets_[sheet].dropped || !failure.empty()) return;
        try {
            step();
        } catch (const Standard_Failure& refusal) {
            failure = "OCCT refused it: " + describe(refusal);
        }
    }

    Trim trimOf(int r, const std::vector<PoleTarget>& poles) const {
        const Rim& rim = quilt_.rims[r];
        const Joint& joint = frame_.joints[frame_.jointOf[r]];
        Trim trim{&rim, joint.arc, joint.leader != r && rim.opposed, joint.rebuilt};
        for (const PoleTarget& pole : poles)
            for (int k = 0; k < 2; ++k)
                if (pole.rim->corners[0] == rim.corners[k]) trim.atPole[trim.reversed ? 1 - k : k] = true;
        trim.pcurve = projectedOnto(sheets_[rim.sheet], trim);
        return trim;
    }

    /// Lays the joints on a sheet, and bends it to those that were made anew and miss it.
    void trim(int sheet) {
        std::vector<int> rims = sheets_[sheet].rims();
        std::vector<PoleTarget> poles;
        for (const int r : rims)
            if (quilt_.rims[r].kind == Rim::Kind::Pole)
                poles.push_back({&quilt_.rims[r], frame_.points[quilt_.bucketAt(r, 0)]});
        std::erase_if(rims, [&](int r) { return quilt_.rims[r].kind != Rim::Kind::Curve; });
        auto isSeam = [&](int r) {
            return quilt_.rims[r].mate != none && quilt_.rims[quilt_.rims[r].mate].sheet == sheet;
        };
        if (std::ranges::any_of(rims, isSeam)) sheets_[sheet].surface = closedWithin(sheets_[sheet].surface, closedGap);
        std::vector<Trim> trims;
        bool apart = false;
        for (const int r : rims) {
            trims.push_back(trims_[r] = trimOf(r, poles));
            apart = apart || (trims_[r].rebuilt && trims_[r].pcurve.gap > closedGap);
        }
        const auto bent = apart && plain_[sheet] == 0 ? bend(quilt_, sheet, std::move(trims), poles) : std::nullopt;
        if (!bent) return;
        sheets_[sheet].surface = bent->surface;
        built_.faces[sheet].bent = bent->moved;
        for (size_t i = 0; i < rims.size(); ++i) trims_[rims[i]].pcurve = bent->pcurves[i];
    }

    /// The vertex of a bucket, widened to hold `point` and an edge of a given gap.
    const TopoDS_Vertex& cover(int bucket, const Vec3& point, double gap = 0) {
        TopoDS_Vertex& vertex = built_.vertices[bucket];
        if (vertex.IsNull()) builder_.MakeVertex(vertex, frame_.points[bucket], Precision::Confusion());
        builder_.UpdateVertex(vertex, toleranceFor(std::max(distance(frame_.points[bucket], point), gap)));
        return vertex;
    }

    void makeEdge(const Joint& joint) {
        const Arc& arc = joint.arc;
        TopoDS_Edge edge;
        builder_.MakeEdge(edge, arc.curve, Precision::Confusion());
        builder_.Add(edge, cover(quilt_.bucketAt(joint.leader, 0), arc.at(arc.first)).Oriented(TopAbs_FORWARD));
        builder_.Add(edge, cover(quilt_.bucketAt(joint.leader, 1), arc.at(arc.last)).Oriented(TopAbs_REVERSED));
        builder_.Range(edge, arc.first, arc.last);
        for (const int r : {joint.leader, quilt_.rims[joint.leader].mate})
            if (r != none) built_.edges[r] = {edge, joint.rebuilt};
    }

    TopoDS_Edge curveEdge(int r, const TopoDS_Face& face) {
        const Rim& rim = quilt_.rims[r];
        const Trim& trim = trims_[r];
        const Arc& arc = trim.arc;
        const TopoDS_Edge& edge = built_.edges[r].shape;
        const bool forward = rim.forward != trim.reversed;
        const bool seam = rim.mate != none && quilt_.rims[rim.mate].sheet == rim.sheet;
        const auto& [pcurve, gap] = trim.pcurve;
        builder_.UpdateEdge(edge, toleranceFor(gap));
        if (!pcurve.IsNull() && !seam) builder_.UpdateEdge(edge, pcurve, face, 0);
        if (!pcurve.IsNull() && seam && forward)
            builder_.UpdateEdge(edge, pcurve, trims_[rim.mate].pcurve.curve, face, 0);
        builder_.Range(edge, arc.first, arc.last);
        for (int k = 0; k < 2; ++k) {
            const double t = k == 0 ? arc.first : arc.last;
            const Sheet& sheet = sheets_[rim.sheet];
            const gp_XY uv = pcurve.IsNull() ? sheet.locate(arc.at(t), {}) : pcurve->Value(t).XY();
            cover(quilt_.bucketAt(r, trim.reversed ? 1 - k : k), sheet.at(uv), gap);
        }
        return TopoDS::Edge(edge.Oriented(forward ? TopAbs_FORWARD : TopAbs_REVERSED));
    }

    /// Any angle is the same point at a pole, so files are careless there; the wire must close all the same.
    gp_XY endOfPole(const Rim& pole, int end) const {
        const gp_XY& own = (end == 0 ? pole.stations.front() : pole.stations.back()).uv;
        const bool arrives = (end == 0) == pole.forward;
        std::optional<gp_XY> nearest;
        for (const int r : sheets_[pole.sheet].rims()) {
            const Rim& rim = quilt_.rims[r];
            const Trim& trim = trims_[r];
            const bool atLast = arrives == rim.forward;
            if (trim.pcurve.curve.IsNull() || rim.corners[atLast ? 1 : 0] != pole.corners[0]) continue;
            const gp_XY uv = trim.pcurve.curve->Value(atLast != trim.reversed ? trim.arc.last : trim.arc.first).XY();
            if (!nearest || (uv - own).Modulus() < (*nearest - own).Modulus()) nearest = uv;
        }
        const double length = (pole.stations.back().uv - pole.stations.front().uv).Modulus();
        return nearest && (*nearest - own).Modulus() < length / 2 ? *nearest : own;
    }

    TopoDS_Edge poleEdge(int r, const TopoDS_Face& face) {
        const Rim& rim = quilt_.rims[r];
        const gp_XY from = endOfPole(rim, 0);
        const gp_XY to = endOfPole(rim, 1);
        const double length = (to - from).Modulus();
        TopoDS_Edge edge;
        builder_.MakeEdge(edge);
        builder_.UpdateEdge(edge, straightPcurve(from, to, 0, length), face, Precision::Confusion());
        for (const Station& station : rim.stations) cover(quilt_.bucketAt(r, 0), sheets_[rim.sheet].at(station.uv));
        const TopoDS_Vertex& vertex = built_.vertices[quilt_.bucketAt(r, 0)];
        builder_.Add(edge, vertex.Oriented(TopAbs_FORWARD));
        builder_.Add(edge, vertex.Oriented(TopAbs_REVERSED));
        builder_.Range(edge, 0, length);
        builder_.Degenerated(edge, true);
        built_.edges[r].shape = edge;
        return TopoDS::Edge(edge.Oriented(rim.forward ? TopAbs_FORWARD : TopAbs_REVERSED));
    }

    void makeFace(int sheet) {
        TopoDS_Face face;
        builder_.MakeFace(face, sheets_[sheet].surface, Precision::Confusion());
        for (const std::vector<int>& loop : sheets_[sheet].loops) {
            if (loop.empty()) continue;
            TopoDS_Wire wire;
            builder_.MakeWire(wire);
            for (const int r : loop)
                builder_.Add(wire, quilt_.rims[r].kind == Rim::Kind::Pole ? poleEdge(r, face) : curveEdge(r, face));
            wire.Closed(true);
            builder_.Add(face, wire);
        }
        built_.faces[sheet].shape = face;
    }

    /// Where two edges of a face leave an inexact vertex in one direction, a reader of the file may find that they
    /// overlap beyond it. The vertex goes to where they have parted.
    void bluntCusp(int bucket) {
        constexpr double sameDirection = 1e-3;  // radians
        const TopoDS_Vertex& vertex = built_.vertices[bucket];
        const double tolerance = vertex.IsNull() ? 0 : BRep_Tool::Tolerance(vertex);
        if (tolerance <= exactGap || tolerance >= parting) return;
        std::vector<std::pair<int, Vec3>> leaving;
        for (const int r : quilt_.corners[bucket].rims) {
            const Rim& rim = quilt_.rims[r];
            if (rim.kind != Rim::Kind::Curve || quilt_.bucketAt(r, 0) == quilt_.bucketAt(r, 1)) continue;
            const bool starts = quilt_.bucketAt(r, 0) == bucket;
            const Vec3 direction = unit(rim.curve->DN(starts ? rim.first() : rim.last(), 1).XYZ()) * (starts ? 1 : -1);
            for (const auto& [other, way] : leaving) {
                if (quilt_.rims[other].sheet != rim.sheet || other == rim.mate || dot(way, direction) <= 0 ||
                    angleBetween(way, direction) > sameDirection)
                    continue;
                builder_.UpdateVertex(vertex, gp_Pnt(frame_.points[bucket] + direction * parting),
                                      toleranceFor(parting + tolerance));
                return;
            }
            leaving.emplace_back(r, direction);
        }
    }

    /// Edges that leave a vertex side by side may cross again just outside it.
    void mend(int sheet) {
        Built::Face& face = built_.faces[sheet];
        if (face.failure.empty() || face.shape.IsNull()) return;
        double limit = std::max(closedGap, quilt_.noise);
        for (const int r : sheets_[sheet].rims())
            limit = std::max({limit, 2 * quilt_.rims[r].gap, 2 * BRep_Tool::Tolerance(built_.edges[r].shape)});
        const std::string before = std::exchange(face.failure, {});
        guarded(sheet, [&] {
            bool widened = false;
            for (const Crossing& crossing : crossingsOf(face.shape))
                widened = moveVertexPast(crossing, limit) || widened;
            face.failure = widened ? faultOf(face.shape) : before;
        });
    }

    const Quilt& quilt_;
    const std::vector<char>& plain_;
    Frame frame_;
    std::vector<Sheet> sheets_;  ///< With the surfaces as they were bent.
    std::vector<Trim> trims_;
    BRep_Builder builder_;
    Built built_;
};

}  // namespace

Built buildFaces(const Quilt& quilt, const std::vector<char>& plain, bool canonical) {
    return Builder(quilt, plain, canonical).build();
}

}  // namespace brepair::healing
