#pragma once

#include <Geom_BSplineSurface.hxx>
#include <gp_XY.hxx>

#include <algorithm>
#include <array>
#include <vector>

#include "core/geometry/vec.h"

namespace brepair {

/// The knots of a cubic spline, each as often as it counts. Spans are numbered by the first pole that weighs in them.
class CubicKnots {
public:
    /// Of the four poles of a span.
    struct Weights {
        int span = 0;
        std::array<double, 4> values{1};
        std::array<double, 4> slopes{};
    };

    explicit CubicKnots(const TColStd_Array1OfReal& sequence) : knots_(sequence.begin(), sequence.end()) {}

    int poleCount() const { return int(knots_.size()) - 4; }
    double extent() const { return knots_.back() - knots_.front(); }

    int spanAt(double t) const {
        return int(std::upper_bound(knots_.begin() + 4, knots_.end() - 4, t) - knots_.begin()) - 4;
    }
    double widthOf(int span) const { return knots_[span + 4] - knots_[span + 3]; }
    double middleOf(int span) const { return (knots_[span + 4] + knots_[span + 3]) / 2; }

    /// Where a pole weighs most, and the stretch that it stands for.
    double seatOf(int pole) const { return (knots_[pole + 1] + knots_[pole + 2] + knots_[pole + 3]) / 3; }
    double shareOf(int pole) const { return (knots_[pole + 4] - knots_[pole]) / 4; }

    Weights weightsAt(double t) const;

private:
    std::vector<double> knots_;
};

/// A point of a surface, and its derivatives.
struct SurfacePoint {
    Vec3 point, du, dv;
};

/// A copy of a bicubic B-spline surface that is evaluated about ten times as fast as OCCT's, which serves any degree.
class Bicubic {
public:
    /// Whether a surface is a B-spline of degree 3 both ways, and neither rational nor periodic.
    static bool suits(const Geom_Surface& surface);

    explicit Bicubic(const Geom_BSplineSurface& surface);

    SurfacePoint at(const gp_XY& uv) const;

private:
    CubicKnots u_, v_;
    std::vector<Vec3> poles_;
};

}  // namespace brepair
