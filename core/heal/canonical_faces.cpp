#include "core/heal/canonical_faces.h"

#include <GeomAdaptor_Curve.hxx>
#include <Geom_SurfaceOfRevolution.hxx>

#include <tbb/parallel_for.h>

#include <algorithm>
#include <map>

#include "core/assemble/chart.h"
#include "core/geometry/disjoint_sets.h"

namespace brepair::healing {
namespace {

/// The coordinates on a chart of the points of a face, without a jump anywhere within the face.
class Passage {
public:
    Passage(const Face& face, const Domain& extent, const Chart& chart) : face_(face), extent_(extent), chart_(chart) {
        for (int i = 0; i < cells; ++i) {
            for (int j = 0; j < cells; ++j) {
                const Vec3 point = face.at(extent.at((i + 0.5) / cells, (j + 0.5) / cells));
                grid_.push_back(grid_.empty() ? chart.locate(point)
                                              : chart.locate(point, j > 0 ? grid_.back() : cell(i - 1, 0)));
            }
        }
    }

    gp_XY operator()(const gp_XY& uv) const {
        const gp_XY range = extent_.high - extent_.low;
        const gp_XY share((uv.X() - extent_.low.X()) / range.X(), (uv.Y() - extent_.low.Y()) / range.Y());
        const gp_XY& near =
            cell(std::clamp(int(share.X() * cells), 0, cells - 1), std::clamp(int(share.Y() * cells), 0, cells - 1));
        const Vec3 point = face_.at(uv);
        for (const Pole& pole : chart_.poles()) {
            // At a pole the angle is that of the line of parameters that leads into it.
            constexpr double step = 0.02;
            const Vec3 alongU = face_.at(uv + gp_XY(std::copysign(step, 0.5 - share.X()) * range.X(), 0));
            const Vec3 alongV = face_.at(uv + gp_XY(0, std::copysign(step, 0.5 - share.Y()) * range.Y()));
            const Vec3& beside = distance(alongU, point) > distance(alongV, point) ? alongU : alongV;
            if (distance(point, pole.point) < 0.01 * distance(point, beside))
                return {chart_.locate(beside, near).X(), pole.v};
        }
        return chart_.locate(point, near);
    }

    /// Whether the chart's coordinates turn the other way than the face's.
    bool mirrors() const {
        constexpr int middle = cells / 2;
        return (cell(middle + 1, middle) - cell(middle, middle))
                   .Crossed(cell(middle, middle + 1) - cell(middle, middle)) < 0;
    }

private:
    static constexpr int cells = 8;
    const gp_XY& cell(int i, int j) const { return grid_[size_t(i) * cells + j]; }

    const Face& face_;
    Domain extent_;
    const Chart& chart_;
    std::vector<gp_XY> grid_;
};

/// A chart in which the face's angles begin at zero, so that its seam is the chart's.
Chart chartFor(const FaceSet& faceSet, int face, const Surface& surface) {
    Chart trial(surface, perpendicular(surface.axis));
    if (surface.kind == SurfaceKind::Plane) return trial;
    const Passage passage(faceSet.faces[face], faceSet.extentOf(face), trial);
    double least = Box::huge;
    for (const int r : faceSet.faces[face].coedges())
        for (const Station& station : faceSet.coedges[r].stations) least = std::min(least, passage(station.uv).X());
    return {surface, trial.outward(least)};
}

bool isRevolvedLineOrCircle(const Face& face) {
    const auto revolved = Handle(Geom_SurfaceOfRevolution)::DownCast(face.surface);
    return !revolved.IsNull() && GeomAdaptor_Curve(revolved->BasisCurve()).GetType() <= GeomAbs_Circle;
}

/// Takes out the seams and poles, after which the loops may be more.
void dropSeams(int face, FaceSet& faceSet) {
    std::vector<int> kept;
    DisjointSets connected(faceSet.corners.size());
    for (const int r : faceSet.faces[face].coedges()) {
        Coedge& coedge = faceSet.coedges[r];
        if (coedge.kind == Coedge::Kind::Pole || (coedge.mate != none && faceSet.coedges[coedge.mate].face == face)) {
            coedge.kind = Coedge::Kind::Gone;
            continue;
        }
        kept.push_back(r);
        connected.unite(faceSet.bucketAt(r, 0), faceSet.bucketAt(r, 1));
    }
    if (kept.size() == faceSet.faces[face].coedges().size()) return;
    for (const int r : faceSet.faces[face].coedges())
        if (faceSet.coedges[r].kind == Coedge::Kind::Gone) faceSet.coedges[r].mate = none;
    std::map<int, std::vector<int>> loops;
    for (const int r : kept) loops[connected.find(faceSet.bucketAt(r, 0))].push_back(r);
    faceSet.faces[face].loops.clear();
    for (auto& [bucket, loop] : loops) faceSet.faces[face].loops.push_back(std::move(loop));
}

}  // namespace

std::vector<std::optional<Canonical>> findCanonical(const FaceSet& faceSet, std::optional<double> tolerance, bool all) {
    // Exporters approximate a surface to about this share of the model's size, and a design is not that nearly round.
    constexpr double modelShare = 1e-5;
    // A small free-form face is near some torus, but not within this share of its own size.
    constexpr double faceShare = 5e-5;
    std::vector<std::optional<Canonical>> found(faceSet.faces.size());
    tbb::parallel_for(0, int(faceSet.faces.size()), [&](int s) {
        const Face& face = faceSet.faces[s];
        if (face.dropped || face.isAnalytic() || (!all && !isRevolvedLineOrCircle(face))) return;
        const double limit = std::min(
            {modelShare * faceSet.size, faceShare * faceSet.boxOf(s).diagonal(), tolerance.value_or(Box::huge)});
        found[s] = canonicalOf(*face.surface, faceSet.extentOf(s), limit);
    });
    return found;
}

void makeCanonical(int face, const Canonical& canonical, FaceSet& faceSet) {
    const Face before = faceSet.faces[face];
    const Chart chart = chartFor(faceSet, face, canonical.surface);
    const Passage passage(before, faceSet.extentOf(face), chart);
    const std::vector<int> coedges = before.coedges();
    Box range;
    for (const int r : coedges) {
        for (Station& station : faceSet.coedges[r].stations) {
            station.uv = passage(station.uv);
            range.add(Vec3(station.uv.X(), station.uv.Y(), 0));
        }
    }
    gp_XY turns;
    for (int c = 0; c < 2 && chart.isPeriodic(c); ++c)
        turns.SetCoord(c + 1, 2 * pi * std::floor(coordinate(range.centre(), c) / (2 * pi)));

    Face& own = faceSet.faces[face];
    own.surface = chart.toGeom();
    // The wires of a mirrored face run the other way, and so its face is turned over to keep its side.
    own.mirrored = passage.mirrors();
    if (own.mirrored)
        for (auto& loop : own.loops) std::ranges::reverse(loop);
    for (const int r : coedges) {
        Coedge& coedge = faceSet.coedges[r];
        for (Station& station : coedge.stations) station.uv -= turns;
        coedge.pcurve.Nullify();
        coedge.forward = coedge.forward != own.mirrored;
        if (coedge.kind == Coedge::Kind::Curve) coedge.gap = std::max(coedge.gap, canonical.error);
        if (coedge.mate != none) faceSet.coedges[coedge.mate].gap = coedge.gap;
    }
    if (canonical.surface.kind == SurfaceKind::Plane) dropSeams(face, faceSet);
}

}  // namespace brepair::healing
