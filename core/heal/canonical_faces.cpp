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

/// The coordinates on a chart of the points of a sheet, without a jump anywhere within the sheet.
class Passage {
public:
    Passage(const Sheet& sheet, const Domain& extent, const Chart& chart)
        : sheet_(sheet), extent_(extent), chart_(chart) {
        for (int i = 0; i < cells; ++i) {
            for (int j = 0; j < cells; ++j) {
                const Vec3 point = sheet.at(extent.at((i + 0.5) / cells, (j + 0.5) / cells));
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
        const Vec3 point = sheet_.at(uv);
        for (const Pole& pole : chart_.poles()) {
            // At a pole the angle is that of the line of parameters that leads into it.
            constexpr double step = 0.02;
            const Vec3 alongU = sheet_.at(uv + gp_XY(std::copysign(step, 0.5 - share.X()) * range.X(), 0));
            const Vec3 alongV = sheet_.at(uv + gp_XY(0, std::copysign(step, 0.5 - share.Y()) * range.Y()));
            const Vec3& beside = distance(alongU, point) > distance(alongV, point) ? alongU : alongV;
            if (distance(point, pole.point) < 0.01 * distance(point, beside))
                return {chart_.locate(beside, near).X(), pole.v};
        }
        return chart_.locate(point, near);
    }

    /// Whether the chart's coordinates turn the other way than the sheet's.
    bool mirrors() const {
        constexpr int middle = cells / 2;
        return (cell(middle + 1, middle) - cell(middle, middle))
                   .Crossed(cell(middle, middle + 1) - cell(middle, middle)) < 0;
    }

private:
    static constexpr int cells = 8;
    const gp_XY& cell(int i, int j) const { return grid_[size_t(i) * cells + j]; }

    const Sheet& sheet_;
    Domain extent_;
    const Chart& chart_;
    std::vector<gp_XY> grid_;
};

/// A chart in which the sheet's angles begin at zero, so that its seam is the chart's.
Chart chartFor(const Quilt& quilt, int sheet, const Surface& surface) {
    Chart trial(surface, perpendicular(surface.axis));
    if (surface.kind == SurfaceKind::Plane) return trial;
    const Passage passage(quilt.sheets[sheet], quilt.extentOf(sheet), trial);
    double least = Box::huge;
    for (const int r : quilt.sheets[sheet].rims())
        for (const Station& station : quilt.rims[r].stations) least = std::min(least, passage(station.uv).X());
    return {surface, trial.outward(least)};
}

bool isRevolvedLineOrCircle(const Sheet& sheet) {
    const auto revolved = Handle(Geom_SurfaceOfRevolution)::DownCast(sheet.surface);
    return !revolved.IsNull() && GeomAdaptor_Curve(revolved->BasisCurve()).GetType() <= GeomAbs_Circle;
}

/// Takes out the seams and poles, after which the loops may be more.
void dropSeams(int sheet, Quilt& quilt) {
    std::vector<int> kept;
    DisjointSets connected(quilt.corners.size());
    for (const int r : quilt.sheets[sheet].rims()) {
        Rim& rim = quilt.rims[r];
        if (rim.kind == Rim::Kind::Pole || (rim.mate != none && quilt.rims[rim.mate].sheet == sheet)) {
            rim.kind = Rim::Kind::Gone;
            continue;
        }
        kept.push_back(r);
        connected.unite(quilt.bucketAt(r, 0), quilt.bucketAt(r, 1));
    }
    if (kept.size() == quilt.sheets[sheet].rims().size()) return;
    for (const int r : quilt.sheets[sheet].rims())
        if (quilt.rims[r].kind == Rim::Kind::Gone) quilt.rims[r].mate = none;
    std::map<int, std::vector<int>> loops;
    for (const int r : kept) loops[connected.find(quilt.bucketAt(r, 0))].push_back(r);
    quilt.sheets[sheet].loops.clear();
    for (auto& [bucket, loop] : loops) quilt.sheets[sheet].loops.push_back(std::move(loop));
}

}  // namespace

std::vector<std::optional<Canonical>> findCanonical(const Quilt& quilt, std::optional<double> tolerance, bool all) {
    // Exporters approximate a surface to about this share of the model's size, and a design is not that nearly round.
    constexpr double modelShare = 1e-5;
    // A small free-form face is near some torus, but not within this share of its own size.
    constexpr double faceShare = 5e-5;
    std::vector<std::optional<Canonical>> found(quilt.sheets.size());
    tbb::parallel_for(0, int(quilt.sheets.size()), [&](int s) {
        const Sheet& sheet = quilt.sheets[s];
        if (sheet.dropped || sheet.isAnalytic() || (!all && !isRevolvedLineOrCircle(sheet))) return;
        const double limit =
            std::min({modelShare * quilt.size, faceShare * quilt.boxOf(s).diagonal(), tolerance.value_or(Box::huge)});
        found[s] = canonicalOf(*sheet.surface, quilt.extentOf(s), limit);
    });
    return found;
}

void makeCanonical(int sheet, const Canonical& canonical, Quilt& quilt) {
    const Sheet before = quilt.sheets[sheet];
    const Chart chart = chartFor(quilt, sheet, canonical.surface);
    const Passage passage(before, quilt.extentOf(sheet), chart);
    const std::vector<int> rims = before.rims();
    Box range;
    for (const int r : rims) {
        for (Station& station : quilt.rims[r].stations) {
            station.uv = passage(station.uv);
            range.add(Vec3(station.uv.X(), station.uv.Y(), 0));
        }
    }
    gp_XY turns;
    for (int c = 0; c < 2 && chart.isPeriodic(c); ++c)
        turns.SetCoord(c + 1, 2 * pi * std::floor(coordinate(range.centre(), c) / (2 * pi)));

    Sheet& own = quilt.sheets[sheet];
    own.surface = chart.toGeom();
    // The wires of a mirrored sheet run the other way, and so its face is turned over to keep its side.
    own.mirrored = passage.mirrors();
    if (own.mirrored)
        for (auto& loop : own.loops) std::ranges::reverse(loop);
    for (const int r : rims) {
        Rim& rim = quilt.rims[r];
        for (Station& station : rim.stations) station.uv -= turns;
        rim.pcurve.Nullify();
        rim.forward = rim.forward != own.mirrored;
        if (rim.kind == Rim::Kind::Curve) rim.gap = std::max(rim.gap, canonical.error);
        if (rim.mate != none) quilt.rims[rim.mate].gap = rim.gap;
    }
    if (canonical.surface.kind == SurfaceKind::Plane) dropSeams(sheet, quilt);
}

}  // namespace brepair::healing
