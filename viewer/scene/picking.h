#pragma once

#include "viewer/scene/camera.h"
#include "viewer/scene/scene.h"

namespace brepair::viewer {

/// The pointer over one window.
struct Probe {
    Side side = Side::Input;
    Ray ray;
    double pixel = 0;  ///< In mm.
    std::vector<Cut> cuts;
};

/// All that is to be seen under the pointer, as indices of decisions; -1 where there is none.
struct Pick {
    std::optional<Vec3> point;  ///< On the surface.
    int line = -1;              ///< A T-joint, a seam or a hole whose line passes within a few pixels.
    int border = -1;            ///< Likewise, an index in `Outcome::borders`.
    int hole = -1;              ///< One that the pointer is inside of, filled or not.
    int piece = -1;
    int region = -1;
    int face = -1;      ///< Of the result, like the next no decision.
    int triangle = -1;  ///< Of the figure in the window, at `point`.
};

/// What `style` hides or ghosts is not picked, and hides nothing.
Pick pick(const Scene& scene, const Style& style, const Probe& probe);

/// The first point of the window's surface that the probe meets.
std::optional<Vec3> surfacePoint(const Scene& scene, const Style& style, const Probe& probe);

/// Whether a surface stands between the eye and `point`, by more than `slack` mm. The probe gives the direction.
bool isHidden(const Scene& scene, const Style& style, const Probe& probe, const Vec3& point, double slack);

}  // namespace brepair::viewer
