#include "core/geometry/interpolation.h"

#include <BSplCLib.hxx>
#include <Standard_ConstructionError.hxx>

#include <algorithm>

namespace brepair {
namespace {

template <class Curve, class Pole, class Point>
Handle(Curve) interpolateAs(std::span<const Point> points, std::span<const double> parameters) {
    const int count = int(points.size());
    const int degree = std::min(3, count - 1);
    const int inner = count - degree - 1;
    TColStd_Array1OfReal knots(1, inner + 2);
    TColStd_Array1OfInteger multiplicities(1, inner + 2);
    multiplicities.Init(1);
    multiplicities(1) = multiplicities(inner + 2) = degree + 1;
    knots(1) = parameters.front();
    knots(inner + 2) = parameters.back();
    for (int i = 0; i < inner; ++i) knots(i + 2) = parameters[i + 2];
    TColStd_Array1OfReal flatKnots(1, count + degree + 1);
    BSplCLib::KnotSequence(knots, multiplicities, flatKnots);

    NCollection_Array1<Pole> poles(1, count);
    for (int i = 0; i < count; ++i) poles(i + 1) = points[i];
    TColStd_Array1OfInteger contacts(1, count);
    contacts.Init(0);
    int singular = 0;
    BSplCLib::Interpolate(degree, flatKnots, TColStd_Array1OfReal(parameters.front(), 1, count), contacts, poles,
                          singular);
    if (singular != 0) throw Standard_ConstructionError("points to interpolate coincide");
    return new Curve(poles, knots, multiplicities, degree);
}

}  // namespace

Handle(Geom_BSplineCurve) interpolate(std::span<const Vec3> points, std::span<const double> parameters) {
    return interpolateAs<Geom_BSplineCurve, gp_Pnt>(points, parameters);
}

Handle(Geom2d_BSplineCurve) interpolate(std::span<const gp_XY> points, std::span<const double> parameters) {
    return interpolateAs<Geom2d_BSplineCurve, gp_Pnt2d>(points, parameters);
}

}  // namespace brepair
