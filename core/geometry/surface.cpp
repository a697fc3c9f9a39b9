#include "core/geometry/surface.h"

#include <array>

#include "core/geometry/footing.h"
#include "core/geometry/spline_surface.h"

namespace brepair {
std::string_view nameOf(SurfaceKind kind) {
    constexpr std::array<std::string_view, 6> names{"plane", "cylinder", "cone", "sphere", "torus", "spline"};
    return names[size_t(kind)];
}

int freedomsOf(SurfaceKind kind) {
    constexpr std::array freedoms{3, 5, 6, 4, 7, 0};
    return freedoms[size_t(kind)];
}

Foot footOn(const Surface& surface, const Vec3& point) {
    if (surface.kind != SurfaceKind::Spline) return Footing(surface).at(point);
    const Foot foot = surface.spline->footOf(point);
    return surface.hollow ? Foot{-foot.height, foot.normal.Reversed()} : foot;
}

}  // namespace brepair
