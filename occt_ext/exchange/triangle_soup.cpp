#include "occt_ext/exchange/triangle_soup.h"

#include <bit>
#include <cstdint>

namespace brepair {

TriangleSoup::TriangleSoup(size_t expectedTriangles) : slots_(std::bit_ceil(2 * expectedTriangles + 16), -1) {
    mesh_.triangles.reserve(expectedTriangles);
    mesh_.points.reserve(expectedTriangles);
}

int TriangleSoup::idOf(const Vec3& point) {
    int& slot = slotOf(point);
    if (slot >= 0) return slot;
    const int id = slot = mesh_.pointCount();
    mesh_.points.push_back(point);
    if (2 * mesh_.points.size() > slots_.size()) {
        slots_.assign(2 * slots_.size(), -1);
        for (int v = 0; v <= id; ++v) slotOf(mesh_.points[v]) = v;
    }
    return id;
}

int& TriangleSoup::slotOf(const Vec3& point) {
    constexpr std::uint64_t goldenRatio = 0x9E3779B97F4A7C15;
    std::uint64_t hash = 0;
    // Adding zero turns -0 into 0. The rotation brings down the high bits, the only ones that a float sets.
    for (int axis = 0; axis < 3; ++axis)
        hash = std::rotl((hash ^ std::bit_cast<std::uint64_t>(coordinate(point, axis) + 0.0)) * goldenRatio, 32);
    for (hash = (hash * goldenRatio) >> 32;; ++hash) {
        int& slot = slots_[hash & (slots_.size() - 1)];
        if (slot < 0) return slot;
        const Vec3& known = mesh_.points[slot];
        if (known.X() == point.X() && known.Y() == point.Y() && known.Z() == point.Z()) return slot;
    }
}

}  // namespace brepair
