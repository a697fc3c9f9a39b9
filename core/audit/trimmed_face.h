#pragma once

#include <GeomAdaptor_Surface.hxx>
#include <ShapeAnalysis_Surface.hxx>
#include <TopoDS_Face.hxx>
#include <gp_XY.hxx>

#include <mutex>
#include <optional>

#include "core/audit/polygon.h"
#include "core/geometry/spline_surface.h"

namespace brepair {

/// A face as its exact surface and a polygon in that surface's parameters. Unlike a triangulation it adds no error
/// inside the face and cannot fail to be made. Queries may run in parallel.
class TrimmedFace {
public:
    using Chord = std::array<Vec3, 2>;

    /// The polygon strays from the face's edges by about `sag` at most, in mm.
    TrimmedFace(const TopoDS_Face& face, double sag);

    /// The polygon's sides, in space. Their ends lie on the face's edges.
    const std::vector<Chord>& rim() const { return rim_; }

    /// The squared distance from `point` to its foot on the surface; `Box::huge` if the foot lies outside the face.
    /// \param most a squared height from which on the answer may be `Box::huge` too.
    double squaredHeightOf(const Vec3& point, double most) const;

    Vec3 pointAt(const gp_XY& uv) const;
    /// The unit normal that points out of the face's body; zero at a pole.
    Vec3 outwardAt(const gp_XY& uv) const;

    /// How a point stands to its foot on the surface.
    struct Standing {
        double height = 0;  ///< Positive outside the body.
        Vec3 outward;
        bool isOver = false;  ///< The foot is inside the face, and square below the point.
    };
    Standing standingOf(const Vec3& point) const;
    /// Likewise, but only the height.
    double signedHeightOf(const Vec3& point) const;

    /// The stretches inside the face of `count` evenly spaced lines of each parameter.
    std::vector<Polygon::Side> linesAcross(int count) const;

    /// Points inside the face, about `spacing` mm apart; some even on a face that is narrower than that.
    std::vector<Vec3> samples(double spacing) const;

    /// A point far from the rim; none if the polygon encloses nothing.
    std::optional<Vec3> innerPoint() const;

private:
    std::vector<Polygon::Side> traceOutline(const TopoDS_Face& face, double sag);
    gp_XY parametersOf(const Vec3& point) const;

    const Box& range() const { return outline_.range(); }
    gp_XY extent() const;
    std::vector<gp_XY> sampleParameters(double spacing) const;
    void prepareProjection(const TopoDS_Face& face);

    Handle(Geom_Surface) surface_;
    GeomAdaptor_Surface analytic_;
    bool reversed_;
    std::optional<SplineSurface> freeform_;  ///< For a surface with no closed-form projection.
    /// Likewise, where the face closes on itself. It remembers its last answer, so it takes one query at a time.
    Handle(ShapeAnalysis_Surface) projector_;
    mutable std::mutex projecting_;

    Polygon outline_;  ///< In the parameters.
    std::vector<Chord> rim_;
};

}  // namespace brepair
