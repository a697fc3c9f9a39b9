#pragma once

#include <Geom_BSplineSurface.hxx>
#include <gp_XY.hxx>

#include <algorithm>
#include <array>
#include <vector>

#include "core/geometry/knots.h"
#include "core/geometry/surface_search.h"
#include "core/geometry/vec.h"

namespace brepair {

/// A copy of a bicubic B-spline surface that is evaluated about ten times as fast as OCCT's, which serves any degree.
class Bicubic {
public:
    /// Whether a surface is a B-spline of degree 3 both ways, and neither rational nor periodic.
    static bool suits(const Geom_Surface& surface);

    explicit Bicubic(const Geom_BSplineSurface& surface);

    SurfacePoint at(const gp_XY& uv) const;

private:
    Knots u_, v_;
    std::vector<Vec3> poles_;
};

}  // namespace brepair
