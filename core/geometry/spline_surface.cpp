#include "core/geometry/spline_surface.h"

#include <algorithm>

namespace brepair {

SplineSurface::SplineSurface(const Handle(Geom_Surface) & geometry, const gp_XY& low, const gp_XY& high,
                             std::vector<gp_XY> landmarks)
    : geometry_(geometry), low_(low), high_(high), landmarks_(std::move(landmarks)) {
    constexpr int cells = 24;
    if (landmarks_.empty()) {
        for (int i = 0; i < cells; ++i)
            for (int j = 0; j < cells; ++j)
                landmarks_.emplace_back(std::lerp(low.X(), high.X(), (i + 0.5) / cells),
                                        std::lerp(low.Y(), high.Y(), (j + 0.5) / cells));
    }
    std::vector<Box> boxes;
    for (const gp_XY& uv : landmarks_) {
        places_.push_back(at(uv));
        boxes.push_back({places_.back(), places_.back()});
    }
    tree_ = BoxTree(boxes);
}

gp_XY SplineSurface::locate(const Vec3& point) const {
    return descend(point,
                   landmarks_[tree_.nearest(point, [&](int i) { return squaredDistance(point, places_[i]); }).index]);
}

gp_XY SplineSurface::descend(const Vec3& point, gp_XY start) const {
    constexpr int maxSteps = 30;
    constexpr double settled = 1e-9;  // mm
    gp_XY best = start;
    double least = Box::huge;
    for (int step = 0; step < maxSteps; ++step) {
        gp_Pnt place;
        gp_Vec du;
        gp_Vec dv;
        geometry_->D1(start.X(), start.Y(), place, du, dv);
        const gp_Vec miss(place, point);
        if (miss.SquareMagnitude() > least * (1 + 1e-6)) {
            start = (start + best) / 2;
            continue;
        }
        best = start;
        least = miss.SquareMagnitude();
        const double uu = du.Dot(du) * (1 + 1e-10) + 1e-30;
        const double vv = dv.Dot(dv) * (1 + 1e-10) + 1e-30;
        const double uv = du.Dot(dv);
        const double u =
            std::clamp(best.X() + (vv * du.Dot(miss) - uv * dv.Dot(miss)) / (uu * vv - uv * uv), low_.X(), high_.X());
        // Each is solved again with the other fixed, which matters only where one has met the edge of the rectangle.
        start.SetY(std::clamp(best.Y() + (dv.Dot(miss) - uv * (u - best.X())) / vv, low_.Y(), high_.Y()));
        start.SetX(std::clamp(best.X() + (du.Dot(miss) - uv * (start.Y() - best.Y())) / uu, low_.X(), high_.X()));
        const double move = (du * (start.X() - best.X()) + dv * (start.Y() - best.Y())).Magnitude();
        if (move < settled + 1e-4 * std::sqrt(least)) return start;
    }
    return best;
}

Foot SplineSurface::footOf(const Vec3& point) const {
    gp_XY uv = locate(point);
    gp_Pnt place;
    gp_Vec du;
    gp_Vec dv;
    geometry_->D1(uv.X(), uv.Y(), place, du, dv);
    const Vec3 offset = point - place.XYZ();
    if (du.CrossMagnitude(dv) < 1e-9 * (du.SquareMagnitude() + dv.SquareMagnitude())) {
        // At a collapsed edge the normal is that of the surface beside it.
        uv += ((low_ + high_) / 2 - uv) * 1e-5;
        geometry_->D1(uv.X(), uv.Y(), place, du, dv);
    }
    const Vec3 normal = unit(cross(du.XYZ(), dv.XYZ()));
    return {std::copysign(norm(offset), dot(offset, normal)), normal};
}

Surface surfaceOf(SplineSurface spline, bool hollow) {
    return {.kind = SurfaceKind::Spline,
            .hollow = hollow,
            .spline = std::make_shared<const SplineSurface>(std::move(spline))};
}

}  // namespace brepair
