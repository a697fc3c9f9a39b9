#include "core/geometry/digest.h"

#include <Geom_BSplineCurve.hxx>
#include <Geom_BSplineSurface.hxx>

#include <algorithm>

#include "core/geometry/spline_surface.h"

namespace brepair {
namespace {

/// A B-spline can change in one span alone, and is known by its poles. Other geometry is known by its points at these
/// shares of its range, of which it has no more than this on either side of zero.
constexpr std::array shares{0.0, 0.31, 0.72, 1.0};
constexpr double widestRange = 1000;

double within(double first, double last, double share) {
    const double low = std::max(first, std::min(last, 0.0) - widestRange);
    return std::lerp(low, std::min(last, low + 2 * widestRange), share);
}

}  // namespace

void addTo(Digest& digest, const Vec3& point) { digest(point.X(), point.Y(), point.Z()); }

void addTo(Digest& digest, const gp_XY& uv) { digest(uv.X(), uv.Y()); }

void addTo(Digest& digest, const Surface& surface) {
    digest(surface.kind, surface.hollow);
    if (surface.spline)
        digest(surface.spline->digest());
    else
        digest(surface.origin, surface.axis, surface.radius, surface.majorRadius, surface.halfAngle);
}

void addTo(Digest& digest, const Surface* surface) { digest(*surface); }

void addTo(Digest& digest, const Handle(Geom_Curve) & curve) {
    digest(curve.IsNull());
    if (curve.IsNull()) return;
    if (const auto* spline = dynamic_cast<const Geom_BSplineCurve*>(curve.get())) {
        for (const gp_Pnt& pole : spline->Poles()) digest(pole.XYZ());
        for (const double knot : spline->KnotSequence()) digest(knot);
        if (!spline->IsRational()) return;
    }
    for (const double share : shares)
        digest(curve->Value(within(curve->FirstParameter(), curve->LastParameter(), share)).XYZ());
}

void addTo(Digest& digest, const Handle(Geom_Surface) & surface) {
    digest(surface.IsNull());
    if (surface.IsNull()) return;
    if (const auto* spline = dynamic_cast<const Geom_BSplineSurface*>(surface.get())) {
        for (int i = 1; i <= spline->NbUPoles(); ++i)
            for (int j = 1; j <= spline->NbVPoles(); ++j) digest(spline->Pole(i, j).XYZ());
    }
    std::array<double, 4> bounds{};
    surface->Bounds(bounds[0], bounds[1], bounds[2], bounds[3]);
    for (const double u : shares)
        for (const double v : shares)
            digest(surface->Value(within(bounds[0], bounds[1], u), within(bounds[2], bounds[3], v)).XYZ());
}

}  // namespace brepair
