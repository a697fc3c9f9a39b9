#include "occt_ext/exchange/triangle_soup.h"

#include <algorithm>
#include <bit>
#include <cstdint>

namespace brepair {
namespace {

size_t hashOf(const Vec3& point) {
    constexpr std::uint64_t goldenRatio = 0x9E3779B97F4A7C15;
    std::uint64_t hash = 0;
    // Adding zero turns -0 into 0. The rotation brings down the high bits, the only ones that a float sets.
    for (int axis = 0; axis < 3; ++axis)
        hash = std::rotl((hash ^ std::bit_cast<std::uint64_t>(coordinate(point, axis) + 0.0)) * goldenRatio, 32);
    return (hash * goldenRatio) >> 32;
}

}  // namespace

TriangleSoup::TriangleSoup(size_t expectedTriangles) : slots_(std::bit_ceil(2 * expectedTriangles + 16), -1) {
    mesh_.triangles.reserve(expectedTriangles);
    mesh_.points.reserve(expectedTriangles);
}

void TriangleSoup::add(const Mesh& other) {
    std::vector<size_t> hashes(other.points.size());
    std::ranges::transform(other.points, hashes.begin(), hashOf);
    // The table is larger than the cache, so each slot, and then its point, is asked for ahead of its use.
    constexpr size_t ahead = 16;
    auto homeOf = [&](size_t v) { return &slots_[hashes[std::min(v, hashes.size() - 1)] & (slots_.size() - 1)]; };
    std::vector<int> ids(other.points.size());
    for (size_t v = 0; v < ids.size(); ++v) {
        __builtin_prefetch(homeOf(v + 2 * ahead));
        __builtin_prefetch(mesh_.points.data() + std::max(0, *homeOf(v + ahead)));
        ids[v] = idOf(other.points[v], hashes[v]);
    }
    for (const auto [a, b, c] : other.triangles) mesh_.triangles.push_back({ids[a], ids[b], ids[c]});
}

int TriangleSoup::idOf(const Vec3& point) { return idOf(point, hashOf(point)); }

int TriangleSoup::idOf(const Vec3& point, size_t hash) {
    int& slot = slotOf(point, hash);
    if (slot >= 0) return slot;
    const int id = slot = mesh_.pointCount();
    mesh_.points.push_back(point);
    if (2 * mesh_.points.size() > slots_.size()) {
        slots_.assign(2 * slots_.size(), -1);
        for (int v = 0; v <= id; ++v) slotOf(mesh_.points[v], hashOf(mesh_.points[v])) = v;
    }
    return id;
}

inline int& TriangleSoup::slotOf(const Vec3& point, size_t hash) {
    for (;; ++hash) {
        int& slot = slots_[hash & (slots_.size() - 1)];
        if (slot < 0) return slot;
        const Vec3& known = mesh_.points[slot];
        if (known.X() == point.X() && known.Y() == point.Y() && known.Z() == point.Z()) return slot;
    }
}

}  // namespace brepair
