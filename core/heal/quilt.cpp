#include "core/heal/quilt.h"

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

int Quilt::addCorner(const Vec3& point) {
    corners.push_back({point, int(corners.size())});
    return corners.back().parent;
}

int Quilt::addRim(Rim rim) {
    const int index = int(rims.size());
    findMiddle(rim);
    for (const int corner : rim.corners) corners[bucketOf(corner)].rims.push_back(index);
    sheets[rim.sheet].loops.back().push_back(index);
    rims.push_back(std::move(rim));
    return index;
}

int Quilt::bucketOf(int corner) const {
    while (corners[corner].parent != corner) corner = corners[corner].parent;
    return corner;
}

void Quilt::joinCorners(int a, int b) {
    a = bucketOf(a);
    b = bucketOf(b);
    if (a == b) return;
    if (corners[a].rims.size() < corners[b].rims.size()) std::swap(a, b);
    corners[b].parent = a;
    corners[a].rims.insert(corners[a].rims.end(), corners[b].rims.begin(), corners[b].rims.end());
    corners[b].rims.clear();
}

void Quilt::join(int a, int b, bool opposed, double gap) {
    for (const auto& [own, other] : {std::pair(a, b), std::pair(b, a)}) {
        rims[own].mate = other;
        rims[own].opposed = opposed;
        rims[own].gap = gap;
    }
    for (int k = 0; k < 2; ++k) joinCorners(rims[a].corners[k], rims[b].corners[opposed ? 1 - k : k]);
}

void Quilt::collapse(int rim) {
    rims[rim].kind = Rim::Kind::Gone;
    rims[rim].gap = rims[rim].length();
    joinCorners(rims[rim].corners[0], rims[rim].corners[1]);
    for (auto& loop : sheets[rims[rim].sheet].loops) std::erase(loop, rim);
}

int Quilt::split(int rim, double t) {
    const int index = int(rims.size());
    rims.push_back(rims[rim]);
    Rim& head = rims[rim];
    Rim& tail = rims[index];
    Sheet& sheet = sheets[head.sheet];
    Station cut{t, head.at(t)};
    cut.uv = head.on(*sheet.surface, t);
    head.span[1] = tail.span[0] =
        std::lerp(head.span[0], head.span[1], (t - head.first()) / (head.last() - head.first()));
    std::erase_if(head.stations, [t](const Station& station) { return station.t >= t; });
    std::erase_if(tail.stations, [t](const Station& station) { return station.t <= t; });
    head.stations.push_back(cut);
    tail.stations.insert(tail.stations.begin(), cut);
    for (Rim* part : {&head, &tail}) {
        measureRuns(part->stations);
        findMiddle(*part);
    }

    *std::ranges::find(corners[bucketOf(tail.corners[1])].rims, rim) = index;
    head.corners[1] = tail.corners[0] = addCorner(cut.point);
    head.cut[1] = tail.cut[0] = true;
    corners.back().rims = {rim, index};
    for (auto& loop : sheet.loops)
        if (const auto at = std::ranges::find(loop, rim); at != loop.end())
            loop.insert(at + (head.forward ? 1 : 0), index);
    return index;
}

void Quilt::drop(int sheet) {
    for (const int r : sheets[sheet].rims()) {
        Rim& rim = rims[r];
        if (rim.mate != none) rims[rim.mate].mate = none;
        rim.mate = none;
        rim.kind = Rim::Kind::Gone;
        rim.gap = 0;
    }
    sheets[sheet].dropped = true;
}

void Quilt::move(int sheet, const gp_Trsf& motion) {
    Sheet& own = sheets[sheet];
    gp_XY stretch(1, 1);
    own.surface->TransformParameters(stretch.ChangeCoord(1), stretch.ChangeCoord(2), motion);
    own.surface = Handle(Geom_Surface)::DownCast(own.surface->Transformed(motion));
    std::map<int, Vec3> movedCorners;
    double furthest = 0;
    for (const int r : own.rims()) {
        Rim& rim = rims[r];
        for (Station& station : rim.stations) {
            const Vec3 before = station.point;
            motion.Transforms(station.point);
            furthest = std::max(furthest, distance(before, station.point));
            station.uv.Multiply(stretch);
            if (!rim.curve.IsNull()) station.t = rim.curve->TransformedParameter(station.t, motion);
        }
        if (!rim.curve.IsNull()) rim.curve = Handle(Geom_Curve)::DownCast(rim.curve->Transformed(motion));
        rim.pcurve = stretched(rim.pcurve, stretch);
        measureRuns(rim.stations);
        findMiddle(rim);
        for (const int corner : rim.corners)
            movedCorners[corner] = gp_Pnt(corners[corner].point).Transformed(motion).XYZ();
    }
    for (const auto& [corner, point] : movedCorners) corners[corner].point = point;
    own.moved += furthest;
}

std::vector<int> Quilt::openRims() const {
    std::vector<int> open;
    for (int r = 0; r < int(rims.size()); ++r)
        if (rims[r].isOpen()) open.push_back(r);
    return open;
}

std::vector<std::vector<int>> Quilt::openBorders() const {
    const std::vector<int> open = openRims();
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

Domain Quilt::extentOf(int sheet) const {
    Box box;
    for (const int r : sheets[sheet].rims())
        for (const Station& station : rims[r].stations) box.add(Vec3(station.uv.X(), station.uv.Y(), 0));
    return {{box.low.X(), box.low.Y()}, {box.high.X(), box.high.Y()}};
}

Box Quilt::boxOf(int sheet) const {
    Box box;
    for (const int r : sheets[sheet].rims())
        for (const Station& station : rims[r].stations) box.add(station.point);
    return box;
}

std::vector<Segment> Quilt::linesOf(const std::vector<int>& someRims) const {
    std::vector<Segment> lines;
    for (const int r : someRims)
        for (size_t i = 1; i < rims[r].stations.size(); ++i)
            lines.push_back({rims[r].stations[i - 1].point, rims[r].stations[i].point});
    return lines;
}

bool Quilt::turns(int rim) const { return healing::turns(rims[rim], rims[rims[rim].mate], rims[rim].opposed); }

void Quilt::findMiddle(Rim& rim) const {
    rim.middle =
        rim.kind == Rim::Kind::Curve ? sheets[rim.sheet].bearingAt(rim, rim.along(0.5).t) : Bearing{rim.end(0)};
}

}  // namespace brepair::healing
