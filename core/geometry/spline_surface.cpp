#include "core/geometry/spline_surface.h"

#include <algorithm>

namespace brepair {

SplineSurface::SplineSurface(const Handle(Geom_Surface) & geometry, const gp_XY& low, const gp_XY& high,
                             std::vector<gp_XY> landmarks)
    : geometry_(geometry), low_(low), high_(high), landmarks_(std::move(landmarks)) {
    if (Bicubic::suits(*geometry)) bicubic_.emplace(*Handle(Geom_BSplineSurface)::DownCast(geometry));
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

SurfacePoint SplineSurface::evaluate(const gp_XY& uv) const {
    if (bicubic_) return bicubic_->at(uv);
    gp_Pnt place;
    gp_Vec du;
    gp_Vec dv;
    geometry_->D1(uv.X(), uv.Y(), place, du, dv);
    return {place.XYZ(), du.XYZ(), dv.XYZ()};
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
        const auto [place, du, dv] = evaluate(start);
        const Vec3 miss = point - place;
        if (miss.SquareModulus() > least * (1 + 1e-6)) {
            start = (start + best) / 2;
            continue;
        }
        best = start;
        least = miss.SquareModulus();
        const double uu = du.Dot(du) * (1 + 1e-10) + 1e-30;
        const double vv = dv.Dot(dv) * (1 + 1e-10) + 1e-30;
        const double uv = du.Dot(dv);
        const double u =
            std::clamp(best.X() + (vv * du.Dot(miss) - uv * dv.Dot(miss)) / (uu * vv - uv * uv), low_.X(), high_.X());
        // Each is solved again with the other fixed, which matters only where one has met the edge of the rectangle.
        start.SetY(std::clamp(best.Y() + (dv.Dot(miss) - uv * (u - best.X())) / vv, low_.Y(), high_.Y()));
        start.SetX(std::clamp(best.X() + (du.Dot(miss) - uv * (start.Y() - best.Y())) / uu, low_.X(), high_.X()));
        const double move = (du * (start.X() - best.X()) + dv * (start.Y() - best.Y())).Modulus();
        if (move < settled + 1e-4 * std::sqrt(least)) return start;
    }
    return best;
}

Foot SplineSurface::footOf(const Vec3& point) const {
    const gp_XY uv = locate(point);
    SurfacePoint foot = evaluate(uv);
    const Vec3 offset = point - foot.point;
    // At a collapsed edge the normal is that of the surface beside it.
    if (norm(cross(foot.du, foot.dv)) < 1e-9 * (dot(foot.du, foot.du) + dot(foot.dv, foot.dv)))
        foot = evaluate(uv + ((low_ + high_) / 2 - uv) * 1e-5);
    const Vec3 normal = unit(cross(foot.du, foot.dv));
    return {std::copysign(norm(offset), dot(offset, normal)), normal};
}

Surface surfaceOf(SplineSurface spline, bool hollow) {
    return {.kind = SurfaceKind::Spline,
            .hollow = hollow,
            .spline = std::make_shared<const SplineSurface>(std::move(spline))};
}

}  // namespace brepair
