#include "core/geometry/bicubic.h"

namespace brepair {

/// By the recurrence of Cox and de Boor.
CubicKnots::Weights CubicKnots::weightsAt(double t) const {
    Weights weights{spanAt(t)};
    const double* next = &knots_[weights.span + 4];
    for (int order = 1; order <= 3; ++order) {
        double carried = 0;
        for (int i = 0; i < order; ++i) {
            const double part = weights.values[i] / (next[i] - next[i - order]);
            weights.values[i] = carried + (next[i] - t) * part;
            carried = (t - next[i - order]) * part;
            if (order < 3) continue;
            weights.slopes[i] -= 3 * part;
            weights.slopes[i + 1] += 3 * part;
        }
        weights.values[order] = carried;
    }
    return weights;
}

bool Bicubic::suits(const Geom_Surface& surface) {
    const auto* spline = dynamic_cast<const Geom_BSplineSurface*>(&surface);
    return spline != nullptr && spline->UDegree() == 3 && spline->VDegree() == 3 && !spline->IsURational() &&
           !spline->IsVRational() && !spline->IsUPeriodic() && !spline->IsVPeriodic();
}

Bicubic::Bicubic(const Geom_BSplineSurface& surface) : u_(surface.UKnotSequence()), v_(surface.VKnotSequence()) {
    poles_.reserve(size_t(u_.poleCount()) * v_.poleCount());
    for (int i = 1; i <= u_.poleCount(); ++i)
        for (int j = 1; j <= v_.poleCount(); ++j) poles_.push_back(surface.Pole(i, j).XYZ());
}

SurfacePoint Bicubic::at(const gp_XY& uv) const {
    const CubicKnots::Weights u = u_.weightsAt(uv.X());
    const CubicKnots::Weights v = v_.weightsAt(uv.Y());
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
