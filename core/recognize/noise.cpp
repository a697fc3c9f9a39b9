#include "core/recognize/noise.h"

#include <algorithm>
#include <limits>

#include "core/geometry/single_precision.h"

namespace brepair {
namespace {

/// Whether the coordinates are multiples of `stepAt(coordinate)`, as far as single precision shows.
/// \param share of the points; a repair moves some and adds others.
template <class Step>
bool liesOnGrid(const Mesh& mesh, const Step& stepAt, double share = 1) {
    auto spare = std::ptrdiff_t((1 - share) * mesh.pointCount());
    return std::ranges::all_of(mesh.points, [&](const Vec3& point) {
        return std::ranges::all_of(std::span(point.GetData(), 3),
                                   [&](double x) {
                                       return x == 0 || std::abs(std::remainder(x, stepAt(x))) <= std::abs(x) * 0x1p-24;
                                   }) ||
               spare-- > 0;
    });
}

double decadeOf(double x) { return std::pow(10.0, std::floor(std::log10(std::abs(x)))); }

double reachOf(const Mesh& mesh) {
    const Box box = boxOf(mesh);
    double reach = box.diagonal() / 2;
    for (int axis = 0; axis < 3; ++axis)
        reach = std::max({reach, std::abs(coordinate(box.low, axis)), std::abs(coordinate(box.high, axis))});
    return reach;
}

}  // namespace

double precisionOf(const Mesh& mesh) {
    const Box box = boxOf(mesh);
    const double reach = reachOf(mesh);
    double step = reach * std::numeric_limits<float>::epsilon();
    // Single precision would have wrecked a part this far from the origin, so one that is off its grid never met it.
    auto isSingle = [](const Vec3& p) {
        return std::ranges::all_of(std::span(p.GetData(), 3), [](double x) { return toSingle(x) == x; });
    };
    if (step > 1e-3 * box.diagonal() && !std::ranges::all_of(mesh.points, isSingle)) return 1e-6 * box.diagonal();

    // A part with round dimensions and no curves lies on a coarse grid by design, so no coarser one is believed.
    const double coarsest = 3e-5 * box.diagonal();
    for (double grid = decadeOf(step) * 10; grid <= coarsest; grid *= 10) {
        const double relative = grid / decadeOf(reach);
        if (!liesOnGrid(mesh, [&](double) { return grid; }) &&
            !liesOnGrid(mesh, [&](double x) { return relative * decadeOf(x); }))
            break;
        step = grid;
    }
    // Half a step in each coordinate, and as much again for the error of a surface fitted to such points.
    return 1.5 * step;
}

double Grid::stepAt(const Vec3& point) const {
    const double reach = std::max({std::abs(point.X()), std::abs(point.Y()), std::abs(point.Z()), step});
    return decade == 0 ? step : step / decade * decadeOf(reach);
}

std::optional<Grid> gridOf(const Survey& survey) {
    constexpr int fewestBends = 12;
    constexpr double coarsestShare = 1e-3;
    constexpr double finestShare = 1.5e-5;  // On a finer grid the vertices count as exact.
    constexpr double most = 0.8;
    auto isGentle = [](double bend) { return bend > degree && bend < maxSmoothBend; };
    if (std::ranges::count_if(survey.bends, isGentle) < 2 * fewestBends) return {};
    const double decade = decadeOf(reachOf(survey.mesh));
    for (double step = decadeOf(coarsestShare * survey.size);
         step > std::max(survey.precision / 2, finestShare * survey.size); step /= 10) {
        if (liesOnGrid(
                survey.mesh, [&](double) { return step; }, most))
            return Grid{step};
        if (liesOnGrid(
                survey.mesh, [&](double x) { return step / decade * decadeOf(x); }, most))
            return Grid{step, decade};
    }
    return {};
}

}  // namespace brepair
