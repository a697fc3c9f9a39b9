#include "core/geometry/bicubic.h"

namespace brepair {

bool Bicubic::suits(const Geom_Surface& surface) {
    const auto* spline = dynamic_cast<const Geom_BSplineSurface*>(&surface);
    return spline != nullptr && spline->UDegree() == 3 && spline->VDegree() == 3 && !spline->IsURational() &&
           !spline->IsVRational() && !spline->IsUPeriodic() && !spline->IsVPeriodic();
}

Bicubic::Bicubic(const Geom_BSplineSurface& surface) : u_(surface.UKnotSequence(), 3), v_(surface.VKnotSequence(), 3) {
    poles_.reserve(size_t(u_.poleCount()) * v_.poleCount());
    for (int i = 1; i <= u_.poleCount(); ++i)
        for (int j = 1; j <= v_.poleCount(); ++j) poles_.push_back(surface.Pole(i, j).XYZ());
}

SurfacePoint Bicubic::at(const gp_XY& uv) const {
    const auto u = u_.weightsAt<3>(uv.X());
    const auto v = v_.weightsAt<3>(uv.Y());
    SurfacePoint frame;
    for (int i = 0; i < 4; ++i) {
        const Vec3* row = &poles_[size_t(u.span + i) * v_.poleCount() + v.span];
        Vec3 point;
        Vec3 slope;
        for (int j = 0; j < 4; ++j) {
            point += row[j] * v.values[j];
            slope += row[j] * v.slopes[j];
        }
        frame.point += point * u.values[i];
        frame.du += point * u.slopes[i];
        frame.dv += slope * u.values[i];
    }
    return frame;
}

}  // namespace brepair
