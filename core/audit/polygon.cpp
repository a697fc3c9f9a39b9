#include "core/audit/polygon.h"

#include <algorithm>

namespace brepair {
namespace {

double xAt(const Polygon::Side& side, double y) {
    const auto& [a, b] = side;
    return std::lerp(a.X(), b.X(), (y - a.Y()) / (b.Y() - a.Y()));
}

double yAt(const Polygon::Side& side, double x) {
    const auto& [a, b] = side;
    return std::lerp(a.Y(), b.Y(), (x - a.X()) / (b.X() - a.X()));
}

}  // namespace

Polygon::Polygon(std::vector<Side> sides) : sides_(std::move(sides)) {
    std::vector<Box> boxes(sides_.size());
    for (size_t s = 0; s < sides_.size(); ++s) {
        for (const gp_XY& end : sides_[s]) boxes[s].add(Vec3(end.X(), end.Y(), 0));
        range_.add(boxes[s]);
    }
    tree_ = BoxTree(boxes);
    constexpr size_t manySides = 256;
    if (sides_.size() < manySides || !(range_.low.Y() < range_.high.Y())) return;
    rows_.resize(size_t(2 * std::sqrt(sides_.size())));
    for (size_t row = 0; row < rows_.size(); ++row) rows_[row] = crossingsAt(heightOfRow(row));
}

double Polygon::heightOfRow(size_t row) const {
    constexpr double offset = 0.4321;  // No designer's fraction, so that no level side lies on a row.
    return std::lerp(range_.low.Y(), range_.high.Y(), (double(row) + offset) / double(rows_.size()));
}

std::vector<double> Polygon::crossingsAt(double y) const {
    std::vector<double> crossings;
    tree_.forEachAccepted([y](const Box& box) { return box.low.Y() <= y && y < box.high.Y(); },
                          [&](int side) { crossings.push_back(xAt(sides_[side], y)); });
    std::ranges::sort(crossings);
    return crossings;
}

bool Polygon::holdsByRay(const gp_XY& point) const {
    auto meetsRay = [&](const Box& box) {
        return box.low.Y() <= point.Y() && point.Y() < box.high.Y() && point.X() < box.high.X();
    };
    bool inside = false;
    tree_.forEachAccepted(meetsRay, [&](int side) { inside = inside != (xAt(sides_[side], point.Y()) > point.X()); });
    return inside;
}

/// The ray goes up or down to the nearest row, and then along that.
bool Polygon::holds(const gp_XY& point) const {
    const double share = (point.Y() - range_.low.Y()) / (range_.high.Y() - range_.low.Y());
    if (rows_.empty() || !(share >= 0 && share < 1)) return holdsByRay(point);
    const auto row = size_t(share * double(rows_.size()));
    const double x = point.X();
    const std::vector<double>& crossings = rows_[row];
    // Where it turns on a side, rounding might count that twice or not at all.
    const double clearance = 1e-9 * (norm(range_.low) + norm(range_.high));
    const auto next = std::ranges::lower_bound(crossings, x - clearance);
    if (next != crossings.end() && *next <= x + clearance) return holdsByRay(point);

    bool inside = (crossings.end() - next) % 2 == 1;
    const double low = std::min(point.Y(), heightOfRow(row));
    const double high = std::max(point.Y(), heightOfRow(row));
    auto meetsRay = [&](const Box& box) {
        return box.low.X() <= x && x < box.high.X() && box.low.Y() <= high && low < box.high.Y();
    };
    tree_.forEachAccepted(meetsRay, [&](int side) {
        const double y = yAt(sides_[side], x);
        inside = inside != (low < y && y <= high);
    });
    return inside;
}

}  // namespace brepair
