#include "core/assemble/deformation.h"

#include <Precision.hxx>

#include <tbb/parallel_for.h>
#include <tbb/parallel_for_each.h>

#include <algorithm>
#include <numeric>
#include <utility>

#include "core/geometry/interpolation.h"
#include "core/geometry/spline_bend.h"
#include "core/geometry/spline_surface.h"

namespace brepair {
namespace {

using Spline = Handle(Geom_BSplineSurface);

/// The gap that counts as closed. A large or rough part is not worth the poles that an unnoticed one would take.
double aimOf(const Layout& layout) {
    return std::max(Layout::unnoticedGap,
                    std::min(layout.tolerance / 100, layout.boundsGaps ? Box::huge : 1e-5 * layout.size));
}

/// The spline through the images of an arc's points under `place`, which takes a parameter.
template <class Place>
Arc imageOf(const Arc& arc, double exact, const Place& place) {
    constexpr int rounds = 4;
    std::vector<double> parameters = arc.stations();
    for (int round = 0;; ++round) {
        std::vector<Vec3> points(parameters.size());
        std::ranges::transform(parameters, points.begin(), place);
        Arc image{interpolate(points, parameters), arc.first, arc.last, arc.gap};
        std::vector<double> denser{arc.first};
        for (size_t i = 1; i < parameters.size(); ++i) {
            const double middle = (parameters[i - 1] + parameters[i]) / 2;
            if (distance(image.at(middle), place(middle)) > exact) denser.push_back(middle);
            denser.push_back(parameters[i]);
        }
        if (round == rounds || denser.size() == parameters.size()) return image;
        parameters = std::move(denser);
    }
}

Arc laid(const Arc& arc, const std::vector<const Surface*>& carriers, const std::array<Vec3, 2>& ends, double exact) {
    auto onSurfaces = [&](const Vec3& point) {
        Vec3 sum;
        for (const Surface* surface : carriers) sum += nearestOn(*surface, point);
        return sum / double(carriers.size());
    };
    const Vec3 start = ends[0] - onSurfaces(arc.at(arc.first));
    const Vec3 end = ends[1] - onSurfaces(arc.at(arc.last));
    auto place = [&](double t) {
        const double share = (t - arc.first) / (arc.last - arc.first);
        const Vec3 lead = start * (1 - share) + end * share;
        return onSurfaces(arc.at(t)) + lead;
    };

    auto strays = [&](double t) { return distance(place(t), arc.at(t)) > exact; };
    return std::ranges::any_of(arc.stations(), strays) ? imageOf(arc, exact, place) : arc;
}

Surface bent(const Surface& surface, const std::vector<Arc>& arcs, double aim, double room) {
    const SplineSurface& spline = *surface.spline;
    const gp_XY extent = spline.extent();
    const double spacing = std::max(std::min({extent.X(), extent.Y(), extent.Modulus() / 8}) / 16,  //
                                    extent.Modulus() / 600);
    // Where even the aim leaves a gap that other systems notice, it is not worth knots to get all the way there.
    Bending bending{.aim = aim, .room = room, .enough = aim > 2 * Layout::unnoticedGap ? 4 * aim : 0};
    for (const Arc& arc : arcs) {
        if (arc.curve.IsNull()) return surface;
        Trail& trail = bending.trails.emplace_back();
        const std::vector<double> stations = arc.stations();
        for (size_t i = 1; i < stations.size(); ++i) {
            const int parts = 2 + int(distance(arc.at(stations[i - 1]), arc.at(stations[i])) / spacing);
            for (int part = i == 1 ? 0 : 1; part <= parts; ++part) {
                const Vec3 point = arc.at(std::lerp(stations[i - 1], stations[i], double(part) / parts));
                trail.push_back(
                    {point, part > 0 && part < parts ? spline.descend(point, trail.back().uv) : spline.locate(point)});
            }
        }
    }
    const auto geometry = bendThrough(*Spline::DownCast(spline.geometry()), bending);
    return geometry.IsNull() ? surface : surfaceOf(spline.with(geometry), surface.hollow);
}

/// Gives the surface the degree and the knots of an edge that runs along u or v.
void admit(const Trim& trim, Geom_BSplineSurface& surface) {
    const Arc& arc = trim.arc;
    const auto curve = Handle(Geom_BSplineCurve)::DownCast(arc.curve);
    auto at = [&](double t) { return trim.pcurve.curve->Value(t).XY(); };
    const gp_XY from = at(arc.first);
    const gp_XY step = at(arc.last) - from;
    const bool alongU = std::abs(step.X()) > std::abs(step.Y());
    const bool iso = std::abs(step.Coord(alongU ? 2 : 1)) <= 1e-9 * step.Modulus() &&
                     (at(std::lerp(arc.first, arc.last, 0.3)) - from - step * 0.3).Modulus() <= 1e-9 * step.Modulus();
    if (!iso) return;
    const int own = curve.IsNull() ? 1 : curve->Degree();
    surface.IncreaseDegree(std::max(surface.UDegree(), alongU ? own : 0),
                           std::max(surface.VDegree(), alongU ? 0 : own));
    const int order = alongU ? surface.UDegree() : surface.VDegree();
    auto insert = [&](double t, int multiplicity) {
        const double resolution = 1e-7 * step.Modulus();
        const double value = at(t).Coord(alongU ? 1 : 2);
        const TColStd_Array1OfReal& knots = alongU ? surface.UKnots() : surface.VKnots();
        if (value <= knots.First() + resolution || value >= knots.Last() - resolution) return;
        if (alongU)
            surface.InsertUKnot(value, multiplicity, resolution, false);
        else
            surface.InsertVKnot(value, multiplicity, resolution, false);
    };
    for (int i = 1; !curve.IsNull() && i <= curve->NbKnots(); ++i)
        if (curve->Knot(i) > arc.first && curve->Knot(i) < arc.last)
            insert(curve->Knot(i), std::min(order, curve->Multiplicity(i) + order - own));
    // At a T-joint two edges meet, each with ends of its own.
    for (int k = 0; k < 2; ++k)
        if (trim.use->coedge.cut[trim.use->opposed ? 1 - k : k]) insert(k == 0 ? arc.first : arc.last, order);
}

/// A clamped copy of degree 3 or more; null if the face lies across the place where a periodic one would be cut.
Spline clampedCopyOf(const Geom_Surface& surface, std::span<const Trim> trims) {
    auto spline = Spline::DownCast(surface.Copy());
    spline->SetUNotPeriodic();
    spline->SetVNotPeriodic();
    const auto [low, high] = domainOf(*spline);
    for (const Trim& trim : trims)
        for (const Station& station : trim.use->coedge.stations)
            for (int c = 1; c <= 2; ++c)
                if (std::abs(std::midpoint(low.Coord(c), high.Coord(c)) - station.uv.Coord(c)) >
                    0.5001 * (high - low).Coord(c))
                    return {};
    spline->Segment(low.X(), high.X(), low.Y(), high.Y());
    spline->IncreaseDegree(std::max(spline->UDegree(), 3), std::max(spline->VDegree(), 3));
    return spline;
}

/// Keeps of a surface only the range of parameters that some trails need. \returns whether that is much less.
bool cutDownTo(const std::vector<Trail>& trails, Geom_BSplineSurface& surface) {
    const Domain whole = domainOf(surface);
    Domain part{whole.high, whole.low};
    for (int c = 1; c <= 2; ++c) {
        for (const Trail& trail : trails) {
            for (const Target& target : trail) {
                part.low.SetCoord(c, std::min(part.low.Coord(c), target.uv.Coord(c)));
                part.high.SetCoord(c, std::max(part.high.Coord(c), target.uv.Coord(c)));
            }
        }
        const double margin = (part.high - part.low).Coord(c) / 1000;
        if (!(margin > Precision::PConfusion())) return false;
        part.low.SetCoord(c, std::max(whole.low.Coord(c), part.low.Coord(c) - margin));
        part.high.SetCoord(c, std::min(whole.high.Coord(c), part.high.Coord(c) + margin));
    }
    const gp_XY kept = part.high - part.low;
    const gp_XY all = whole.high - whole.low;
    if (kept.X() * kept.Y() > 0.9 * all.X() * all.Y()) return false;
    surface.Segment(part.low.X(), part.high.X(), part.low.Y(), part.high.Y());
    return true;
}

/// The tangent plane that both sides of a smooth join agree on; a side that cannot bend has its way.
std::optional<Bending::Tangency> tangencyAt(const Geom_Surface& surface, const Trim& trim, double t) {
    const Geom_Surface& beyond = *trim.use->beyond;
    const CurveOnSurface& mate = trim.use->mate;
    const gp_XY uv = trim.pcurve.curve->Value(t).XY();
    const gp_XY along = trim.pcurve.curve->DN(t, 1).XY();
    const Vec3 own = normalAt(surface, uv);
    const Vec3 other = normalAt(beyond, mate.on(beyond, project(mate, trim.arc.at(t)).t));
    if (norm(own) == 0 || norm(other) == 0) return {};
    const Vec3 mean =
        other * std::copysign(1, dot(own, other)) + (beyond.IsKind(STANDARD_TYPE(Geom_BSplineSurface)) ? own : Vec3());
    return {{uv, {-along.Y(), along.X()}, unit(across(mean, unit(trim.arc.curve->DN(t, 1).XYZ())))}};
}

Bending bendingTo(const Geom_BSplineSurface& surface, std::span<const Trim> trims, std::span<const PoleTarget> poles) {
    const int samples = std::max(200, 4 * std::max(surface.NbUPoles(), surface.NbVPoles()));  // Across the surface.
    const Domain domain = domainOf(surface);
    const gp_XY range = domain.high - domain.low;
    Bending bending{.aim = exactGap, .exact = true, .scale = {}, .enough = closedGap};
    for (const double share : {0.2, 0.5, 0.8}) {
        const SurfacePoint at = evaluate(surface, domain.at(share, share));
        bending.scale += gp_XY(norm(at.du), norm(at.dv)) / 3;
    }
    for (const Trim& trim : trims) {
        auto uvAt = [&](double t) { return trim.pcurve.curve->Value(t).XY(); };
        Trail& trail = bending.trails.emplace_back();
        const std::vector<double> breaks = trim.arc.stations();
        for (size_t i = 1; i < breaks.size(); ++i) {
            const gp_XY step = uvAt(breaks[i]) - uvAt(breaks[i - 1]);
            const int parts = 2 + int(samples * std::hypot(step.X() / range.X(), step.Y() / range.Y()));
            for (int k = i == 1 ? 0 : 1; k <= parts; ++k) {
                const double t = std::lerp(breaks[i - 1], breaks[i], double(k) / parts);
                trail.push_back({trim.arc.at(t), uvAt(t)});
                if (trim.use->beyond.IsNull() || k % 2 == 0) continue;
                if (const auto tangency = tangencyAt(surface, trim, t)) bending.tangencies.push_back(*tangency);
            }
        }
        bending.room = std::max(bending.room, 2 * trim.pcurve.gap);
    }
    for (const auto& [coedge, point] : poles) {
        Trail& trail = bending.trails.emplace_back();
        for (int k = 0; k <= samples; ++k)
            trail.push_back({point, coedge->near(std::lerp(coedge->first(), coedge->last(), double(k) / samples)).uv});
    }
    return bending;
}

}  // namespace

void layDeformableEdges(const Layout& layout, Memo& memo, Wireframe& wireframe) {
    const double exact = aimOf(layout) / 5;
    tbb::parallel_for_each(wireframe.edges, [&](Wireframe::Edge& edge) {
        if (edge.given || layout.deformableSides(edge.border) == 0 || edge.from == Layout::none ||
            edge.arc.curve.IsNull())
            return;
        std::vector<const Surface*> carriers;
        for (const bool deformable : {false, true}) {
            if (!carriers.empty()) break;
            for (const int patch : {edge.left, edge.right})
                if (patch != Layout::none && layout.patches[patch].deformable == deformable)
                    carriers.push_back(&layout.patches[patch].surface);
        }
        const std::array ends{wireframe.vertices[edge.from], wireframe.vertices[edge.to]};
        edge.arc =
            *memo.get(digestOf(edge.arc, carriers, ends, exact), [&] { return laid(edge.arc, carriers, ends, exact); });
    });
}

void bendDeformablePatches(const Wireframe& wireframe, Memo& memo, Layout& layout) {
    const double aim = aimOf(layout);
    tbb::parallel_for(0, int(layout.patches.size()), [&](int p) {
        Layout::Patch& patch = layout.patches[p];
        if (!patch.deformable || patch.trimming) return;
        std::vector<Arc> arcs;
        for (const int e : wireframe.edgesOfPatch[p]) arcs.push_back(wireframe.edges[e].arc);
        patch.surface = *memo.get(digestOf(patch.surface, arcs, aim, layout.tolerance),
                                  [&] { return bent(patch.surface, arcs, aim, layout.tolerance); });
    });
}

double bendToTrims(std::span<const PoleTarget> poles, std::vector<Trim>& trims, Handle(Geom_Surface) & surface) {
    const Spline base = clampedCopyOf(*surface, trims);
    if (base.IsNull()) return 0;
    std::vector<Trim> kept = trims;
    double before = 0;
    for (Trim& trim : kept) {
        before = std::max(before, trim.pcurve.gap);
        trim.pcurve = keepingOutline(*surface, trim);
        admit(trim, *base);
    }
    double moved = 0;
    Bending bending = bendingTo(*base, kept, poles);
    Spline result = bendThrough(*base, bending, &moved);
    // What lies far outside the face may swing, and is not needed. And a closed gap is worth more than a smooth join.
    if (result.IsNull() && cutDownTo(bending.trails, *base))
        result = bendThrough(*base, bending = bendingTo(*base, kept, poles), &moved);
    if (result.IsNull() && !std::exchange(bending.tangencies, {}).empty()) result = bendThrough(*base, bending, &moved);
    if (result.IsNull()) return 0;
    for (Trim& trim : kept)
        if ((trim.pcurve.gap = gapOf(*result, trim)) > before / 2) return 0;
    trims = std::move(kept);
    surface = result;
    return moved;
}

}  // namespace brepair
