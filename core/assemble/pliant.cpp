#include "core/assemble/pliant.h"

#include <tbb/parallel_for.h>

#include <algorithm>

#include "core/geometry/interpolation.h"
#include "core/geometry/spline_bend.h"
#include "core/geometry/spline_surface.h"

namespace brepair {
namespace {

/// The gap that counts as closed. A large or rough part is not worth the poles that an unnoticed one would take.
double aimOf(const Layout& layout) {
    Box box;
    for (const Layout::Patch& patch : layout.patches) box.add(patch.middle);
    return std::max(Layout::unnoticedGap, std::min(layout.tolerance / 100, 1e-5 * box.diagonal()));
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

void lay(const Layout& layout, const std::vector<Vec3>& vertices, double exact, Wireframe::Edge& edge) {
    const Arc& arc = edge.arc;
    const Surface* firm = nullptr;
    for (const int patch : {edge.left, edge.right})
        if (patch != Layout::none && !layout.patches[patch].pliant) firm = &layout.patches[patch].surface;

    auto onSurfaces = [&](const Vec3& point) {
        if (firm != nullptr) return nearestOn(*firm, point);
        if (edge.right == Layout::none) return nearestOn(layout.patches[edge.left].surface, point);
        return (nearestOn(layout.patches[edge.left].surface, point) +
                nearestOn(layout.patches[edge.right].surface, point)) /
               2;
    };
    const Vec3 start = vertices[edge.from] - onSurfaces(arc.at(arc.first));
    const Vec3 end = vertices[edge.to] - onSurfaces(arc.at(arc.last));
    auto place = [&](double t) {
        const double share = (t - arc.first) / (arc.last - arc.first);
        const Vec3 lead = start * (1 - share) + end * share;
        return onSurfaces(arc.at(t)) + lead;
    };

    if (std::ranges::any_of(arc.stations(), [&](double t) { return distance(place(t), arc.at(t)) > exact; }))
        edge.arc = imageOf(arc, exact, place);
}

void bend(const Wireframe& wireframe, int patch, double aim, double room, Surface& surface) {
    const SplineSurface& spline = *surface.spline;
    const gp_XY extent = spline.extent();
    const double spacing = std::max(std::min({extent.X(), extent.Y(), extent.Modulus() / 8}) / 16,  //
                                    extent.Modulus() / 600);
    std::vector<Trail> trails;
    for (const int e : wireframe.edgesOfPatch[patch]) {
        const Arc& arc = wireframe.edges[e].arc;
        if (arc.curve.IsNull()) return;
        Trail& trail = trails.emplace_back();
        const std::vector<double> stations = arc.stations();
        for (size_t i = 1; i < stations.size(); ++i) {
            const int parts = 2 + int(distance(arc.at(stations[i - 1]), arc.at(stations[i])) / spacing);
            for (int part = i == 1 ? 0 : 1; part <= parts; ++part) {
                const Vec3 point = arc.at(std::lerp(stations[i - 1], stations[i], double(part) / parts));
                trail.push_back({point, spline.locate(point)});
            }
        }
    }
    const auto bent = bendThrough(*Handle(Geom_BSplineSurface)::DownCast(spline.geometry()), trails, aim, room);
    if (!bent.IsNull()) surface = surfaceOf(spline.with(bent), surface.hollow);
}

}  // namespace

void layPliantEdges(const Layout& layout, Wireframe& wireframe) {
    const double exact = aimOf(layout) / 5;
    tbb::parallel_for(size_t(0), wireframe.edges.size(), [&](size_t e) {
        Wireframe::Edge& edge = wireframe.edges[e];
        if (layout.yields(edge.border) && edge.from != Layout::none && !edge.arc.curve.IsNull())
            lay(layout, wireframe.vertices, exact, edge);
    });
}

Layout bendPliantPatches(Layout layout, const Wireframe& wireframe) {
    const double aim = aimOf(layout);
    tbb::parallel_for(0, int(layout.patches.size()), [&](int patch) {
        if (layout.patches[patch].pliant) bend(wireframe, patch, aim, layout.tolerance, layout.patches[patch].surface);
    });
    return layout;
}

}  // namespace brepair
