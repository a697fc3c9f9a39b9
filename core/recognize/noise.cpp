#include "core/recognize/noise.h"

#include <algorithm>
#include <limits>

#include "core/geometry/single_precision.h"

namespace brepair {
namespace {

/// Whether every coordinate is a multiple of `stepAt(coordinate)`, as far as single precision shows.
template <class Step>
bool liesOnGrid(const Mesh& mesh, const Step& stepAt) {
    return std::ranges::all_of(mesh.points, [&](const Vec3& point) {
        return std::ranges::all_of(std::span(point.GetData(), 3), [&](double x) {
            return x == 0 || std::abs(std::remainder(x, stepAt(x))) <= std::abs(x) * 0x1p-24;
        });
    });
}

double decadeOf(double x) { return std::pow(10.0, std::floor(std::log10(std::abs(x)))); }

}  // namespace

double precisionOf(const Mesh& mesh) {
    const Box box = boxOf(mesh);
    double reach = box.diagonal() / 2;
    for (int axis = 0; axis < 3; ++axis)
        reach = std::max({reach, std::abs(coordinate(box.low, axis)), std::abs(coordinate(box.high, axis))});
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

}  // namespace brepair
