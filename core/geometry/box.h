#pragma once

#include <algorithm>
#include <array>
#include <limits>
#include <vector>

#include "core/geometry/vec.h"

namespace brepair {

/// An axis-aligned box; empty until something is added.
struct Box {
    static constexpr double huge = std::numeric_limits<double>::max();
    Vec3 low{huge, huge, huge};
    Vec3 high{-huge, -huge, -huge};

    bool empty() const { return low.X() > high.X(); }
    Vec3 centre() const { return (low + high) / 2; }
    double diagonal() const { return empty() ? 0 : distance(low, high); }

    void add(const Box& b) {
        low = {std::min(low.X(), b.low.X()), std::min(low.Y(), b.low.Y()), std::min(low.Z(), b.low.Z())};
        high = {std::max(high.X(), b.high.X()), std::max(high.Y(), b.high.Y()), std::max(high.Z(), b.high.Z())};
    }
    void add(const Vec3& p) { add(Box{p, p}); }

    Box grown(double margin) const {
        const Vec3 step(margin, margin, margin);
        return {low - step, high + step};
    }

    bool overlaps(const Box& b) const {
        return low.X() <= b.high.X() && b.low.X() <= high.X() && low.Y() <= b.high.Y() && b.low.Y() <= high.Y() &&
               low.Z() <= b.high.Z() && b.low.Z() <= high.Z();
    }

    double squaredDistanceTo(const Vec3& p) const {
        return squaredDistance(p, {std::clamp(p.X(), low.X(), high.X()), std::clamp(p.Y(), low.Y(), high.Y()),
                                   std::clamp(p.Z(), low.Z(), high.Z())});
    }
};

/// The twelve edges of a box.
inline std::vector<std::array<Vec3, 2>> edgesOf(const Box& box) {
    auto corner = [&](int bits) {
        return Vec3(((bits & 1) != 0 ? box.high : box.low).X(), ((bits & 2) != 0 ? box.high : box.low).Y(),
                    ((bits & 4) != 0 ? box.high : box.low).Z());
    };
    std::vector<std::array<Vec3, 2>> edges;
    for (int bits = 0; bits < 8; ++bits)
        for (const int axis : {1, 2, 4})
            if ((bits & axis) == 0) edges.push_back({corner(bits), corner(bits | axis)});
    return edges;
}

}  // namespace brepair
