#include "core/audit/trimmed_face.h"

#include <BRep_Tool.hxx>
#include <ElCLib.hxx>
#include <ElSLib.hxx>
#include <Geom2dAdaptor_Curve.hxx>
#include <Precision.hxx>
#include <TopExp.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>
#include <TopoDS_Edge.hxx>
#include <TopoDS_Vertex.hxx>

#include <algorithm>
#include <map>

#include "core/geometry/triangle.h"

namespace brepair {
namespace {

struct Station {
    double parameter = 0;
    gp_XY uv;
    Vec3 point;
};

/// Appends stations after `from` up to `to`, halving until the chord is within `sag` of the edge, and so is the image
/// of the straight side in the parameters.
template <class StationAt, class PointAt>
void subdivide(const Station& from, const Station& to, int depth, double sag, const StationAt& stationAt,
               const PointAt& pointAt, std::vector<Station>& stations) {
    const Station middle = stationAt((from.parameter + to.parameter) / 2);
    auto strays = [&](const Vec3& p) { return distance(p, nearestOnSegment(p, from.point, to.point)) > sag; };
    if (depth > 0 && (strays(middle.point) || strays(pointAt((from.uv + to.uv) / 2)))) {
        subdivide(from, middle, depth - 1, sag, stationAt, pointAt, stations);
        subdivide(middle, to, depth - 1, sag, stationAt, pointAt, stations);
    } else {
        stations.push_back(to);
    }
}

/// Halving sees only the middle of a span, so a curve that may wave starts as several.
int firstSpansOf(const Geom2dAdaptor_Curve& curve) {
    constexpr int fewest = 3;
    if (curve.GetType() == GeomAbs_Line) return 1;
    return curve.GetType() == GeomAbs_BSplineCurve ? std::max(fewest, curve.NbKnots() - 1) : fewest;
}

}  // namespace

TrimmedFace::TrimmedFace(const TopoDS_Face& face, double sag)
    : surface_(BRep_Tool::Surface(face)), analytic_(surface_), reversed_(face.Orientation() == TopAbs_REVERSED) {
    auto sides = traceOutline(TopoDS::Face(face.Oriented(TopAbs_FORWARD)), std::max(sag, Precision::Confusion()));
    if (sides.empty()) {
        // A face without edges covers its whole surface.
        const gp_XY low(analytic_.FirstUParameter(), analytic_.FirstVParameter());
        const gp_XY high(analytic_.LastUParameter(), analytic_.LastVParameter());
        if (Precision::IsInfinite((high - low).Modulus())) return;
        sides = {{low, gp_XY(low.X(), high.Y())}, {high, gp_XY(high.X(), low.Y())}};
    }
    outline_ = Polygon(std::move(sides));
    if (analytic_.GetType() > GeomAbs_Torus) prepareProjection(face);
}

void TrimmedFace::prepareProjection(const TopoDS_Face& face) {
    bool closes = rim_.empty();
    for (TopExp_Explorer edge(face, TopAbs_EDGE); edge.More(); edge.Next())
        closes |= BRep_Tool::IsClosed(TopoDS::Edge(edge.Current()), face);
    // A seam may also be two edges that lie on each other.
    const Vec3 middle = range().centre();
    const gp_XY lengths = extent();
    constexpr double narrow = 0.01;
    closes |= distance(pointAt({range().low.X(), middle.Y()}), pointAt({range().high.X(), middle.Y()})) <
                  narrow * lengths.X() ||
              distance(pointAt({middle.X(), range().low.Y()}), pointAt({middle.X(), range().high.Y()})) <
                  narrow * lengths.Y();
    if (closes) {
        projector_ = new ShapeAnalysis_Surface(surface_);
        return;
    }
    constexpr int landmarksAcross = 32;
    std::vector<gp_XY> landmarks =
        sampleParameters(std::max(extent().Modulus() / landmarksAcross, Precision::Confusion()));
    for (const auto& [from, to] : outline_.sides()) landmarks.push_back((from + to) / 2);
    freeform_.emplace(surface_, gp_XY(range().low.X(), range().low.Y()), gp_XY(range().high.X(), range().high.Y()),
                      std::move(landmarks));
}

std::vector<Polygon::Side> TrimmedFace::traceOutline(const TopoDS_Face& face, double sag) {
    std::vector<Polygon::Side> sides;
    constexpr int maxHalvings = 12;
    TopTools_IndexedMapOfShape vertices;
    std::multimap<int, gp_XY> starts;
    std::vector<std::pair<int, gp_XY>> ends;
    for (TopExp_Explorer at(face, TopAbs_EDGE); at.More(); at.Next()) {
        const TopoDS_Edge& edge = TopoDS::Edge(at.Current());
        if (edge.Orientation() != TopAbs_FORWARD && edge.Orientation() != TopAbs_REVERSED) continue;
        double first = 0;
        double last = 0;
        const Handle(Geom2d_Curve) pcurve = BRep_Tool::CurveOnSurface(edge, face, first, last);
        if (pcurve.IsNull()) continue;
        const Geom2dAdaptor_Curve curve(pcurve);
        if (edge.Orientation() == TopAbs_REVERSED) std::swap(first, last);

        auto stationAt = [&](double t) {
            const gp_XY uv = curve.Value(t).XY();
            return Station{t, uv, pointAt(uv)};
        };
        std::vector<Station> stations{stationAt(first)};
        const int spans = firstSpansOf(curve);
        for (int span = 1; span <= spans; ++span)
            subdivide(
                Station(stations.back()), stationAt(std::lerp(first, last, double(span) / spans)), maxHalvings, sag,
                stationAt, [&](const gp_XY& uv) { return pointAt(uv); }, stations);
        for (size_t i = 1; i < stations.size(); ++i) {
            sides.push_back({stations[i - 1].uv, stations[i].uv});
            rim_.push_back({stations[i - 1].point, stations[i].point});
        }
        starts.emplace(vertices.Add(TopExp::FirstVertex(edge, true)), stations.front().uv);
        ends.emplace_back(vertices.Add(TopExp::LastVertex(edge, true)), stations.back().uv);
    }

    // Edges meet only within their tolerance, and a ray through such a gap would miscount. A vertex on a seam or at a
    // pole has several places in the parameters, so each end takes the nearest start.
    for (const auto& [vertex, uv] : ends) {
        const auto [begin, end] = starts.equal_range(vertex);
        const auto next = std::ranges::min_element(
            begin, end, {}, [from = uv](const auto& start) { return (start.second - from).SquareModulus(); });
        if (next == end) continue;
        sides.push_back({uv, next->second});
        starts.erase(next);
    }
    return sides;
}

Vec3 TrimmedFace::pointAt(const gp_XY& uv) const { return surface_->Value(uv.X(), uv.Y()).XYZ(); }

gp_XY TrimmedFace::parametersOf(const Vec3& point) const {
    if (freeform_) return freeform_->locate(point);
    double u = 0;
    double v = 0;
    switch (analytic_.GetType()) {
        case GeomAbs_Plane: ElSLib::Parameters(analytic_.Plane(), point, u, v); break;
        case GeomAbs_Cylinder: ElSLib::Parameters(analytic_.Cylinder(), point, u, v); break;
        case GeomAbs_Cone: ElSLib::Parameters(analytic_.Cone(), point, u, v); break;
        case GeomAbs_Sphere: ElSLib::Parameters(analytic_.Sphere(), point, u, v); break;
        case GeomAbs_Torus: ElSLib::Parameters(analytic_.Torus(), point, u, v); break;
        default: {
            const std::scoped_lock lock(projecting_);
            projector_->ValueOfUV(point, Precision::Confusion()).Coord(u, v);
        }
    }
    // The adaptor sees through a trimmed surface, which would deny that it is periodic.
    if (analytic_.IsUPeriodic()) u = ElCLib::InPeriod(u, range().low.X(), range().low.X() + analytic_.UPeriod());
    if (analytic_.IsVPeriodic()) v = ElCLib::InPeriod(v, range().low.Y(), range().low.Y() + analytic_.VPeriod());
    return {u, v};
}

double TrimmedFace::squaredHeightOf(const Vec3& point, double most) const {
    if (range().empty()) return Box::huge;
    const gp_XY uv = parametersOf(point);
    const double height = squaredDistance(point, pointAt(uv));
    return height < most && outline_.holds(uv) ? height : Box::huge;
}

Vec3 TrimmedFace::outwardAt(const gp_XY& uv) const {
    gp_Pnt point;
    gp_Vec alongU;
    gp_Vec alongV;
    surface_->D1(uv.X(), uv.Y(), point, alongU, alongV);
    return unit(cross(alongU.XYZ(), alongV.XYZ())) * (reversed_ ? -1 : 1);
}

double TrimmedFace::signedHeightOf(const Vec3& point) const {
    if (range().empty()) return 0;
    const gp_XY uv = parametersOf(point);
    return dot(point - pointAt(uv), outwardAt(uv));
}

TrimmedFace::Standing TrimmedFace::standingOf(const Vec3& point) const {
    constexpr double squareSine = 1e-3;
    if (range().empty()) return {};
    const gp_XY uv = parametersOf(point);
    const Vec3 offset = point - pointAt(uv);
    const Vec3 outward = outwardAt(uv);
    const bool isSquare = norm(across(offset, outward)) <= squareSine * norm(offset) + Precision::Approximation();
    return {dot(offset, outward), outward, isSquare && outline_.holds(uv)};
}

std::vector<Polygon::Side> TrimmedFace::linesAcross(int count) const {
    // Off the simple fractions, at which the edges of a design lie.
    constexpr double phase = 0.47;
    std::vector<Polygon::Side> lines;
    for (int axis = 0; axis < 2 && !range().empty(); ++axis) {
        for (int line = 0; line < count; ++line) {
            const double level =
                std::lerp(coordinate(range().low, axis), coordinate(range().high, axis), (line + phase) / count);
            std::vector<gp_XY> crossings;
            for (const auto& [from, to] : outline_.sides()) {
                const double start = from.Coord(axis + 1) - level;
                const double end = to.Coord(axis + 1) - level;
                if ((start > 0) != (end > 0)) crossings.push_back(from + (to - from) * (start / (start - end)));
            }
            std::ranges::sort(crossings, {}, [&](const gp_XY& uv) { return uv.Coord(2 - axis); });
            for (size_t c = 0; c + 1 < crossings.size(); c += 2) lines.push_back({crossings[c], crossings[c + 1]});
        }
    }
    return lines;
}

/// The lengths in mm of the two parameter lines through the middle of the range.
gp_XY TrimmedFace::extent() const {
    constexpr int steps = 4;
    const gp_XY middle(range().centre().X(), range().centre().Y());
    auto lengthAlong = [&](const gp_XY& span) {
        auto at = [&](int i) { return pointAt(middle + span * (double(i) / steps - 0.5)); };
        double length = 0;
        for (int i = 0; i < steps; ++i) length += distance(at(i), at(i + 1));
        return length;
    };
    const Vec3 size = range().high - range().low;
    return {lengthAlong({size.X(), 0}), lengthAlong({0, size.Y()})};
}

std::vector<Vec3> TrimmedFace::samples(double spacing) const {
    std::vector<Vec3> points;
    for (const gp_XY& uv : sampleParameters(spacing)) points.push_back(pointAt(uv));
    return points;
}

std::vector<gp_XY> TrimmedFace::sampleParameters(double spacing) const {
    if (range().empty()) return {};
    // A curved face bulges between its edges however small it is.
    const double fewest = analytic_.GetType() == GeomAbs_Plane ? 1 : 3;
    constexpr double most = 1000;
    const gp_XY size = extent();
    const int rows = int(std::clamp(std::ceil(size.Y() / spacing), fewest, most));
    const double step = (range().high.X() - range().low.X()) / std::clamp(std::ceil(size.X() / spacing), fewest, most);

    std::vector<gp_XY> points;
    for (int row = 0; row < rows && step > 0; ++row) {
        const double v = std::lerp(range().low.Y(), range().high.Y(), (row + 0.5) / rows);
        const std::vector<double> crossings = outline_.crossingsAt(v);
        for (size_t c = 0; c + 1 < crossings.size(); c += 2) {
            const int count = int(std::ceil((crossings[c + 1] - crossings[c]) / step));
            for (int i = 0; i < count; ++i)
                points.emplace_back(std::lerp(crossings[c], crossings[c + 1], (i + 0.5) / count), v);
        }
    }
    return points;
}

std::optional<Vec3> TrimmedFace::innerPoint() const {
    if (range().empty()) return std::nullopt;
    constexpr int samplesAcross = 9;
    const std::vector<Vec3> points = samples(std::max(extent().Modulus() / samplesAcross, Precision::Confusion()));
    auto clearance = [&](const Vec3& p) {
        double least = Box::huge;
        for (const auto& [a, b] : rim_) least = std::min(least, squaredDistance(p, nearestOnSegment(p, a, b)));
        return least;
    };
    return points.empty() ? std::nullopt : std::optional(std::ranges::max(points, {}, clearance));
}

}  // namespace brepair
