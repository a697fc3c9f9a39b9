#pragma once

#include <optional>
#include <span>
#include <vector>

#include "core/geometry/vec.h"

namespace brepair {

/// A cubic spline in the XY plane with even knots, whose parameter runs from 0 to 1 and may go a little beyond.
class FlatSpline {
public:
    static FlatSpline line(const Vec3& from, const Vec3& to);
    /// With as few knots as bring most of the points within `aim`, or else with many. Strays count for little.
    /// \param parameters about where each point lies on it.
    static std::optional<FlatSpline> through(std::span<const Vec3> points, std::vector<double> parameters, double aim);

    Vec3 at(double parameter) const;
    /// That of the nearest point, searching from `start`.
    double parameterOf(const Vec3& point, double start) const;
    int spans() const { return int(poles_.size()) - 3; }

private:
    std::vector<Vec3> poles_;
};

}  // namespace brepair
