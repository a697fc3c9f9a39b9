#pragma once

#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "core/geometry/surface.h"
#include "core/mesh/locator.h"
#include "core/recognize/survey.h"

namespace brepair {

/// Picks triangles as a user points at them, and fits surfaces to those. The survey must outlive it.
class Brush {
public:
    explicit Brush(const Survey& survey) : survey_(survey), locator_(survey.mesh) {}

    struct Fit {
        Surface surface;
        double usual = 0;  ///< The root mean square of the misses of the vertices, and the greatest, in mm.
        double most = 0;
    };

    int triangleAt(const Vec3& point) const { return locator_.nearest(point).triangle; }

    /// The triangles that some dabs touch, ascending. The paint runs over no sharp edge, and so not through a wall.
    std::vector<int> trianglesUnder(std::span<const Vec3> dabs, double radius) const;

    /// \param kind if empty, the simplest that is not clearly worse than another.
    /// \returns nothing if the triangles do not fix such a surface.
    std::optional<Fit> fit(std::span<const int> triangles, std::optional<SurfaceKind> kind = {}) const;

    /// The largest area around a point whose vertices are on one surface, but for `noise`.
    std::vector<int> growFrom(const Vec3& point, double noise) const;

    /// Adds the triangles, connected to some, that `accepts` and that are within `reach` of a surface.
    void spread(const Surface& surface, double reach, const std::function<bool(int)>& accepts,
                std::vector<int>& triangles) const;

private:
    const Survey& survey_;
    Locator locator_;
};

}  // namespace brepair
