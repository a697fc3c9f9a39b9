#pragma once

#include <Geom_Surface.hxx>
#include <gp_Pnt.hxx>
#include <gp_Vec.hxx>
#include <gp_XY.hxx>

#include <optional>

#include "core/geometry/bicubic.h"
#include "core/geometry/box_tree.h"
#include "core/geometry/surface.h"

namespace brepair {

/// A free-form surface of any OCCT type, over a rectangle of its parameters within which it does not close on itself.
/// Its natural normal is that of OCCT. Queries may run in parallel.
class SplineSurface {
public:
    /// \param landmarks parameters from which searches start; they must lie densely where the surface is used. A grid
    ///        over the whole rectangle when empty.
    SplineSurface(const Handle(Geom_Surface) & geometry, const gp_XY& low, const gp_XY& high,
                  std::vector<gp_XY> landmarks = {});

    const Handle(Geom_Surface) & geometry() const { return geometry_; }
    Vec3 at(const gp_XY& uv) const {
        return bicubic_ ? bicubic_->at(uv).point : geometry_->Value(uv.X(), uv.Y()).XYZ();
    }

    gp_XY extent() const { return high_ - low_; }
    uint64_t digest() const { return digest_; }

    /// Another surface with nearly the same points at the same parameters.
    SplineSurface with(const Handle(Geom_Surface) & geometry) const { return {geometry, low_, high_, landmarks_}; }

    /// The parameters of the nearest point within the rectangle.
    gp_XY locate(const Vec3& point) const;

    /// Likewise, searching only downhill from `start`.
    gp_XY descend(const Vec3& point, const gp_XY& start) const;

    /// Beyond the rectangle, the height is the distance from its edge.
    Foot footOf(const Vec3& point) const;

private:
    SurfacePoint evaluate(const gp_XY& uv) const;

    Handle(Geom_Surface) geometry_;
    std::optional<Bicubic> bicubic_;
    gp_XY low_, high_;
    std::vector<gp_XY> landmarks_;
    std::vector<Vec3> places_;
    BoxTree tree_;
    uint64_t digest_ = 0;
};

Surface surfaceOf(SplineSurface spline, bool hollow = false);

}  // namespace brepair
