#pragma once

#include <gp_Trsf.hxx>

#include "core/inspect/close_up.h"

namespace brepair::viewer {

/// A parallel projection. A place on the screen is measured from the middle, rightwards and upwards, in shares of the
/// window's shorter side.
struct Camera {
    Vec3 centre;
    Vec3 direction = unit({-1, 1, -0.8});
    Vec3 up = unit(across({0, 0, 1}, direction));
    double span = 1;  ///< Across the shorter side, in mm.

    Vec3 right() const { return cross(direction, up); }
    Vec3 pointAt(double x, double y) const { return centre + (right() * x + up * y) * span; }
    std::array<double, 2> project(const Vec3& point) const {
        return {dot(point - centre, right()) / span, dot(point - centre, up) / span};
    }

    /// Looking along `along`, with Z up where that can be.
    Camera facing(const Vec3& along) const;
    /// Carried along by a rigid motion.
    Camera moved(const gp_Trsf& motion) const;
    /// Turned about `pivot`: round the screen's vertical by `yaw`, and its horizontal by `pitch`.
    Camera orbited(const Vec3& pivot, double yaw, double pitch) const;
    /// With its span multiplied by `factor`, and `fixed` where it was on the screen.
    Camera zoomed(const Vec3& fixed, double factor) const;
    /// Showing all of `points` in a window whose width is `aspect` times its height.
    Camera fitted(const std::vector<Vec3>& points, double aspect) const;
};

/// The camera at `share` of a flight.
Camera between(const Camera& from, const Camera& to, double share);

/// A plane that hides all that lies behind its normal.
struct Cut {
    Vec3 point;
    Vec3 normal;

    bool hides(const Vec3& other) const { return dot(other - point, normal) < 0; }
};

}  // namespace brepair::viewer
