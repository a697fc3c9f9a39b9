#include "core/geometry/arc.h"

#include <Geom_BSplineCurve.hxx>
#include <Geom_Line.hxx>

#include <algorithm>

#include "core/geometry/box.h"

namespace brepair {

bool Arc::isStraight() const { return curve->IsKind(STANDARD_TYPE(Geom_Line)); }

std::vector<double> Arc::stations() const {
    std::vector<double> breaks{first};
    int parts = isStraight() ? 2 : 2 + int((last - first) / (10 * degree));
    if (const auto spline = Handle(Geom_BSplineCurve)::DownCast(curve)) {
        const double margin = 1e-3 * (last - first);
        for (const double knot : spline->Knots())
            if (knot > first + margin && knot < last - margin) breaks.push_back(knot);
        parts = breaks.size() < 4 ? 4 : 2;
    }
    breaks.push_back(last);
    std::vector<double> parameters;
    for (size_t i = 1; i < breaks.size(); ++i)
        for (int part = 0; part < parts; ++part)
            parameters.push_back(std::lerp(breaks[i - 1], breaks[i], double(part) / parts));
    parameters.push_back(last);
    return parameters;
}

Arc straightArc(const Vec3& from, const Vec3& to) {
    return {new Geom_Line(gp_Pnt(from), gp_Dir(to - from)), 0, distance(from, to)};
}

Projection descend(const Geom_Curve& curve, const Vec3& point, double t, double first, double last) {
    constexpr int steps = 12;
    constexpr double settled = 1e-9;  // mm
    Projection best{.distance = Box::huge};
    for (int step = 0; step < steps; ++step) {
        gp_Pnt place;
        gp_Vec velocity;
        curve.D1(t, place, velocity);
        const double away = distance(point, place.XYZ());
        if (away > best.distance) {
            t = (t + best.t) / 2;
            continue;
        }
        best = {t, place.XYZ(), unit(velocity.XYZ()), away};
        const double speed = velocity.Magnitude();
        if (speed == 0) break;
        t = std::clamp(t + dot(point - best.point, best.tangent) / speed, first, last);
        if (std::abs(t - best.t) * speed < settled + 1e-4 * away) break;
    }
    return best;
}

}  // namespace brepair
