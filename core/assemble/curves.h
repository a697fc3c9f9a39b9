#pragma once

#include <optional>
#include <vector>

#include "core/geometry/arc.h"
#include "core/geometry/meeting.h"

namespace brepair {

/// The two surfaces of an edge (one on an open rim), and points along it from end to end.
struct Course {
    std::vector<const Surface*> surfaces;
    std::vector<Vec3> guide;
    bool loop = false;
    double precision = 0;  ///< As in `Layout`.
    double tolerance = 0;
    double leverage = 30;  ///< As in `meetingPoint`.
};

inline void addTo(Digest& digest, const Course& course) {
    digest(course.surfaces, course.guide, course.loop, course.precision, course.tolerance, course.leverage);
}

/// The line, circle or ellipse that follows the guide and comes nearest to both surfaces, if any follows it.
/// The simplest that is within the precision is preferred.
std::optional<Arc> conicAlong(const Course& course);

/// The branch of the intersection that follows the guide: a conic where there is one, else a spline.
Arc intersectionAlong(const Course& course);

}  // namespace brepair
