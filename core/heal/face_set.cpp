#include "core/heal/face_set.h"

#include <Geom2d_BSplineCurve.hxx>

#include <algorithm>
#include <map>

#include "core/geometry/disjoint_sets.h"

namespace brepair::healing {
namespace {

/// A pcurve on a surface whose parameters were stretched; null unless it is a spline, as others change their type.
Handle(Geom2d_Curve) stretched(const Handle(Geom2d_Curve) & pcurve, const gp_XY& stretch) {
    if (stretch.X() == 1 && stretch.Y() == 1) return pcurve;
    if (pcurve.IsNull() || !pcurve->IsKind(STANDARD_TYPE(Geom2d_BSplineCurve))) return {};
    auto spline = Handle(Geom2d_BSplineCurve)::DownCast(pcurve->Copy());
    for (int i = 1; i <= spline->NbPoles(); ++i) spline->SetPole(i, spline->Pole(i).XY().Multiplied(stretch));
    return spline;
}

}  // namespace

int FaceSet::addCorner(const Vec3& point) {
    corners.push_back({point, int(corners.size())});
    return corners.back().parent;
}

int FaceSet::addCoedge(Coedge coedge) {
    const int index = int(coedges.size());
    findMiddle(coedge);
    for (const int corner : coedge.corners) corners[bucketOf(corner)].coedges.push_back(index);
    faces[coedge.face].loops.back().push_back(index);
    coedges.push_back(std::move(coedge));
    return index;
}

int FaceSet::bucketOf(int corner) const {
    while (corners[corner].parent != corner) corner = corners[corner].parent;
    return corner;
}

void FaceSet::joinCorners(int a, int b) {
    a = bucketOf(a);
    b = bucketOf(b);
    if (a == b) return;
    if (corners[a].coedges.size() < corners[b].coedges.size()) std::swap(a, b);
    corners[b].parent = a;
    corners[a].coedges.insert(corners[a].coedges.end(), corners[b].coedges.begin(), corners[b].coedges.end());
    corners[b].coedges.clear();
}

void FaceSet::join(int a, int b, bool opposed, double gap) {
    for (const auto& [own, other] : {std::pair(a, b), std::pair(b, a)}) {
        coedges[own].mate = other;
        coedges[own].opposed = opposed;
        coedges[own].gap = gap;
    }
    for (int k = 0; k < 2; ++k) joinCorners(coedges[a].corners[k], coedges[b].corners[opposed ? 1 - k : k]);
}

void FaceSet::collapse(int coedge) {
    coedges[coedge].kind = Coedge::Kind::Gone;
    coedges[coedge].gap = coedges[coedge].length();
    joinCorners(coedges[coedge].corners[0], coedges[coedge].corners[1]);
    for (auto& loop : faces[coedges[coedge].face].loops) std::erase(loop, coedge);
}

int FaceSet::split(int coedge, double t) {
    const int index = int(coedges.size());
    coedges.push_back(coedges[coedge]);
    Coedge& head = coedges[coedge];
    Coedge& tail = coedges[index];
    Face& face = faces[head.face];
    Station cut{t, head.at(t)};
    cut.uv = head.on(*face.surface, t);
    head.span[1] = tail.span[0] =
        std::lerp(head.span[0], head.span[1], (t - head.first()) / (head.last() - head.first()));
    std::erase_if(head.stations, [t](const Station& station) { return station.t >= t; });
    std::erase_if(tail.stations, [t](const Station& station) { return station.t <= t; });
    head.stations.push_back(cut);
    tail.stations.insert(tail.stations.begin(), cut);
    for (Coedge* part : {&head, &tail}) {
        measureRuns(part->stations);
        findMiddle(*part);
    }

    *std::ranges::find(corners[bucketOf(tail.corners[1])].coedges, coedge) = index;
    head.corners[1] = tail.corners[0] = addCorner(cut.point);
    head.cut[1] = tail.cut[0] = true;
    corners.back().coedges = {coedge, index};
    for (auto& loop : face.loops)
        if (const auto at = std::ranges::find(loop, coedge); at != loop.end())
            loop.insert(at + (head.forward ? 1 : 0), index);
    return index;
}

void FaceSet::drop(int face) {
    for (const int r : faces[face].coedges()) {
        Coedge& coedge = coedges[r];
        if (coedge.mate != none) coedges[coedge.mate].mate = none;
        coedge.mate = none;
        coedge.kind = Coedge::Kind::Gone;
        coedge.gap = 0;
    }
    faces[face].dropped = true;
}

void FaceSet::move(int face, const gp_Trsf& motion) {
    Face& own = faces[face];
    gp_XY stretch(1, 1);
    own.surface->TransformParameters(stretch.ChangeCoord(1), stretch.ChangeCoord(2), motion);
    own.surface = Handle(Geom_Surface)::DownCast(own.surface->Transformed(motion));
    std::map<int, Vec3> movedCorners;
    double furthest = 0;
    for (const int r : own.coedges()) {
        Coedge& coedge = coedges[r];
        for (Station& station : coedge.stations) {
            const Vec3 before = station.point;
            motion.Transforms(station.point);
            furthest = std::max(furthest, distance(before, station.point));
            station.uv.Multiply(stretch);
            if (!coedge.curve.IsNull()) station.t = coedge.curve->TransformedParameter(station.t, motion);
        }
        if (!coedge.curve.IsNull()) coedge.curve = Handle(Geom_Curve)::DownCast(coedge.curve->Transformed(motion));
        coedge.pcurve = stretched(coedge.pcurve, stretch);
        measureRuns(coedge.stations);
        findMiddle(coedge);
        for (const int corner : coedge.corners)
            movedCorners[corner] = gp_Pnt(corners[corner].point).Transformed(motion).XYZ();
    }
    for (const auto& [corner, point] : movedCorners) corners[corner].point = point;
    own.moved += furthest;
}

std::vector<int> FaceSet::openCoedges() const {
    std::vector<int> open;
    for (int r = 0; r < int(coedges.size()); ++r)
        if (coedges[r].isOpen()) open.push_back(r);
    return open;
}

std::vector<std::vector<int>> FaceSet::openBorders() const {
    const std::vector<int> open = openCoedges();
    DisjointSets connected(corners.size());
    for (const int r : open) connected.unite(bucketAt(r, 0), bucketAt(r, 1));
    std::vector<int> indexOf(corners.size(), none);
    std::vector<std::vector<int>> borders;
    for (const int r : open) {
        int& index = indexOf[connected.find(bucketAt(r, 0))];
        if (index == none) {
            index = int(borders.size());
            borders.emplace_back();
        }
        borders[index].push_back(r);
    }
    return borders;
}

Domain FaceSet::extentOf(int face) const {
    Box box;
    for (const int r : faces[face].coedges())
        for (const Station& station : coedges[r].stations) box.add(Vec3(station.uv.X(), station.uv.Y(), 0));
    return {{box.low.X(), box.low.Y()}, {box.high.X(), box.high.Y()}};
}

Box FaceSet::boxOf(int face) const {
    Box box;
    for (const int r : faces[face].coedges())
        for (const Station& station : coedges[r].stations) box.add(station.point);
    return box;
}

std::vector<Segment> FaceSet::linesOf(const std::vector<int>& someCoedges) const {
    std::vector<Segment> lines;
    for (const int r : someCoedges)
        for (size_t i = 1; i < coedges[r].stations.size(); ++i)
            lines.push_back({coedges[r].stations[i - 1].point, coedges[r].stations[i].point});
    return lines;
}

bool FaceSet::turns(int coedge) const {
    return healing::turns(coedges[coedge], coedges[coedges[coedge].mate], coedges[coedge].opposed);
}

void FaceSet::findMiddle(Coedge& coedge) const {
    coedge.middle = coedge.kind == Coedge::Kind::Curve ? faces[coedge.face].bearingAt(coedge, coedge.along(0.5).t)
                                                       : Bearing{coedge.end(0)};
}

}  // namespace brepair::healing
