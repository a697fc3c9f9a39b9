#include "core/heal/patches.h"

#include <BRepGProp.hxx>
#include <GProp_GProps.hxx>
#include <Geom_Plane.hxx>

#include <algorithm>

#include "core/assemble/builder.h"
#include "core/geometry/spline_fit.h"
#include "core/geometry/surface_fit.h"
#include "core/heal/joints.h"

namespace brepair::healing {
namespace {

/// Adds a face whose coedges are the curves of the loops, at the parameters that `locate` gives for a point.
template <class Locate>
void addFaceWithin(const std::vector<Opening>& loops, const Handle(Geom_Surface) & surface, const Locate& locate,
                   FaceSet& faceSet) {
    const int face = int(faceSet.faces.size());
    faceSet.faces.push_back({surface});
    for (const Opening& loop : loops) {
        faceSet.faces[face].loops.emplace_back();
        for (const auto& [r, rising] : loop.steps) {
            const Coedge& mate = faceSet.coedges[r];
            Coedge coedge{{.forward = rising, .curve = mate.curve, .stations = mate.stations},
                          Coedge::Kind::Curve,
                          face,
                          mate.corners};
            double gap = 0;
            for (Station& station : coedge.stations) {
                station.uv = locateOn(*surface, station.point, locate(station.point));
                gap = std::max(gap, distance(station.point, faceSet.faces[face].at(station.uv)));
            }
            faceSet.join(r, faceSet.addCoedge(std::move(coedge)), false, gap);
        }
    }
}

/// Coordinates in a plane.
struct Flat {
    Vec3 origin, x, y;

    Flat(const Vec3& point, const Vec3& normal) : origin(point), x(perpendicular(normal)), y(cross(unit(normal), x)) {}
    gp_XY operator()(const Vec3& point) const { return {dot(point - origin, x), dot(point - origin, y)}; }
};

std::vector<Surface> impliedSurfaces(const FaceSet& faceSet, const std::vector<Opening>& loops,
                                     const std::vector<Vec3>& points) {
    std::vector<Surface> surfaces;
    std::vector<Surface> fitted;
    auto add = [&](const std::optional<Surface>& surface) {
        if (surface) fitted.push_back(refine(*surface, points));
    };
    add(fitSphere(points));
    // A hole has few kinds of coedge, and each try is a fit to all its points.
    constexpr size_t mostCoedges = 12;
    for (const Opening& loop : loops) {
        for (size_t i = 0; i < loop.coedges.size(); i += 1 + loop.coedges.size() / mostCoedges) {
            const Coedge& coedge = faceSet.coedges[loop.coedges[i]];
            const Face& face = faceSet.faces[coedge.face];
            if (face.isAnalytic() && !face.isPlane()) surfaces.push_back(surfaceOf(faceSet, coedge.face));
            const Vec3 third = coedge.at(coedge.along(0.8).t);
            if (norm(across(third - coedge.end(0), coedge.middle.tangent)) <= loop.precision)
                add(fitCylinderAlong(coedge.middle.tangent, points));
            else if (const auto axis = axisThrough(coedge.end(0), coedge.middle.point, third))
                for (const SurfaceKind kind : {SurfaceKind::Cylinder, SurfaceKind::Cone, SurfaceKind::Torus})
                    add(fitAbout(*axis, kind, points));
        }
    }
    // Two circles about one axis lie on a sphere too, but a designer would have drawn the cone.
    std::ranges::stable_sort(fitted, {}, &Surface::kind);
    surfaces.insert(loops.size() == 1 ? surfaces.end() : surfaces.begin(), fitted.begin(), fitted.end());
    return surfaces;
}

Layout layoutOf(const FaceSet& faceSet, const std::vector<Opening>& loops, double precision) {
    Layout layout{.shells = {{false}}, .precision = exactGap, .tolerance = 2 * precision};
    for (const Opening& loop : loops) {
        const int base = int(layout.junctions.size());
        const int count = int(loop.steps.size());
        for (int i = 0; i < count; ++i) {
            const auto& [r, rising] = loop.steps[i];
            Layout::Border border{0, Layout::none, base + i, base + (i + 1) % count};
            for (const Station& station : faceSet.coedges[r].stations) border.guide.push_back(station.point);
            if (!rising) std::ranges::reverse(border.guide);
            layout.junctions.push_back({border.guide.front()});
            layout.borders.push_back(std::move(border));
        }
    }
    return layout;
}

/// The smaller of the faces that the loops bound on a surface; null if they bound none.
TopoDS_Face faceOn(Surface surface, Layout layout, const Vec3& middle) {
    Memo memo;
    TopoDS_Face best;
    double least = Box::huge;
    for (const bool hollow : {false, true}) {
        surface.hollow = hollow;
        layout.patches = {{surface, 0, middle}};
        const Build built = build(layout, memo);
        const Assembly assembly = assemble(built);
        if (!built.isSound() || assembly.facesOfPatch[0].size() != 1) continue;
        GProp_GProps area;
        BRepGProp::SurfaceProperties(assembly.facesOfPatch[0][0], area);
        if (std::abs(area.Mass()) >= least) continue;
        least = std::abs(area.Mass());
        best = assembly.facesOfPatch[0][0];
    }
    return best;
}

}  // namespace

std::optional<SurfaceKind> addFlatPatch(const std::vector<Opening>& loops, FaceSet& faceSet) {
    if (!loops.front().plane) return {};
    const Surface plane = refineRobustly(*loops.front().plane, loops.front().points, exactGap);
    const Flat flat(plane.origin, plane.axis * std::copysign(1, dot(plane.axis, loops.front().area)));
    addFaceWithin(loops, new Geom_Plane(gp_Ax3(flat.origin, cross(flat.x, flat.y), flat.x)), flat, faceSet);
    return SurfaceKind::Plane;
}

std::optional<SurfaceKind> addRoundPatch(const std::vector<Opening>& loops, const Input& input, Matching& matching) {
    // The assembled face runs through the stations only, and may stray by this share of a coedge between them.
    constexpr double strayShare = 2e-4;
    std::vector<Vec3> points;
    double precision = 0;
    double reach = 0;
    for (const Opening& loop : loops) {
        points.insert(points.end(), loop.points.begin(), loop.points.end());
        precision = std::max(precision, loop.precision);
        for (const int r : loop.coedges) reach = std::max(reach, strayShare * matching.faceSet.coedges[r].length());
    }
    const Layout layout = layoutOf(matching.faceSet, loops, precision);
    for (const Surface& surface : impliedSurfaces(matching.faceSet, loops, points)) {
        if (!(maxDistance(surface, points) <= precision)) continue;
        const TopoDS_Face face = faceOn(surface, layout, centroidOf(points));
        if (face.IsNull()) continue;
        Matching trial = matching;
        addFace(face, trial.faceSet);
        matchAgain(trial, reach + 2 * precision, input, {});
        const FaceSet& faceSet = trial.faceSet;
        if (std::ranges::any_of(faceSet.faces.back().coedges(), [&](int r) { return faceSet.coedges[r].isOpen(); }))
            continue;
        matching = std::move(trial);
        return surface.kind;
    }
    return {};
}

std::optional<SurfaceKind> addSplinePatch(const Opening& loop, FaceSet& faceSet) {
    constexpr int spans = 6;
    constexpr int samplesOnCoedge = 16;
    // A neighbour that leads into the hole at under 45° is continued; a steeper one meets the patch in an edge.
    constexpr double continuedCosine = 0.7;
    // How far out the neighbour is sampled, and the margin of the surface, as shares of the hole's size.
    constexpr double leadShare = 0.03;
    constexpr double marginShare = 0.08;
    if (norm(loop.area) == 0) return {};
    const Flat flat(centroidOf(loop.points), loop.area);
    Box box;
    for (const Vec3& point : loop.points) box.add(Vec3(flat(point).X(), flat(point).Y(), 0));
    std::vector<Target> targets;
    for (const auto& [r, rising] : loop.steps) {
        const Coedge& coedge = faceSet.coedges[r];
        const int samples = std::max(samplesOnCoedge, int(coedge.stations.size()));
        for (int i = 0; i < samples; ++i) {
            const Bearing at = faceSet.faces[coedge.face].bearingAt(coedge, coedge.along((i + 0.5) / samples).t);
            targets.push_back({at.point, flat(at.point)});
            const Vec3 intoHole = unit(cross(loop.area, at.tangent)) * (rising ? 1 : -1);
            const Vec3 outside = at.point + at.inward * (leadShare * box.diagonal());
            if (dot(intoHole, at.inward) < -continuedCosine) targets.push_back({outside, flat(outside), 0.3});
        }
    }
    box = box.grown(marginShare * box.diagonal());
    const auto surface = fitSpline(targets, {box.low.X(), box.low.Y()}, {box.high.X(), box.high.Y()}, {spans, spans});
    if (surface.IsNull()) return {};
    addFaceWithin({loop}, surface, flat, faceSet);
    return SurfaceKind::Spline;
}

}  // namespace brepair::healing
