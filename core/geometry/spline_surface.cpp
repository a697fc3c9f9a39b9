#include "core/geometry/spline_surface.h"

#include <algorithm>

#include "core/geometry/digest.h"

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
    digest_ = digestOf(geometry, low, high, landmarks_);
}

SurfacePoint SplineSurface::evaluate(const gp_XY& uv) const {
    return bicubic_ ? bicubic_->at(uv) : brepair::evaluate(*geometry_, uv);
}

gp_XY SplineSurface::locate(const Vec3& point) const {
    return descend(point,
                   landmarks_[tree_.nearest(point, [&](int i) { return squaredDistance(point, places_[i]); }).index]);
}

gp_XY SplineSurface::descend(const Vec3& point, const gp_XY& start) const {
    return invert([this](const gp_XY& uv) { return evaluate(uv); }, {low_, high_}, point, start);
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
