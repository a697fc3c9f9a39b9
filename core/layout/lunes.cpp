#include "core/layout/lunes.h"

#include <algorithm>

namespace brepair {
namespace {

using Border = Layout::Border;
using Hold = Layout::Hold;

class Bridger {
public:
    Bridger(Layout& bridged, double widestGap) : layout_(bridged), widestGap_(widestGap) {}

    bool run() {
        bool changed = false;
        for (int b = 0, count = int(layout_.borders.size()); b < count; ++b) {
            if (!needsLunes(layout_.borders[b])) continue;
            bridge(b, Border(layout_.borders[b]));
            changed = true;
        }
        return changed;
    }

private:
    bool isFlat(int patch) const { return layout_.patches[patch].surface.kind == SurfaceKind::Plane; }
    int flatOf(const Border& border) const { return isFlat(border.left) ? border.left : border.right; }
    int curvedOf(const Border& border) const { return isFlat(border.left) ? border.right : border.left; }

    /// From the middle of a chord to that of its arc.
    Vec3 riseOf(const Border& border, size_t chord) const {
        const Vec3 middle = (border.guide[chord] + border.guide[chord + 1]) / 2;
        return nearestOn(layout_.patches[curvedOf(border)].surface, middle) - middle;
    }

    bool isHigh(const Vec3& rise) const { return norm(rise) > widestGap_ / 2; }

    bool needsLunes(const Border& border) const {
        if (border.hold != Hold::Straight || border.right == Layout::none ||
            isFlat(border.left) == isFlat(border.right) || layout_.patches[curvedOf(border)].deformable)
            return false;
        for (size_t i = 0; i + 1 < border.guide.size(); ++i)
            if (isHigh(riseOf(border, i))) return true;
        return false;
    }

    int addJunction(const Vec3& point) {
        layout_.junctions.push_back({point, digestOf(point)});
        return int(layout_.junctions.size()) - 1;
    }

    /// The first piece takes the place of the whole, so that the other borders keep their numbers.
    void bridge(int index, const Border& whole) {
        const int start = whole.from == Layout::none ? addJunction(whole.guide.front()) : whole.from;
        const int end = whole.to == Layout::none ? start : whole.to;
        int from = start;
        for (size_t i = 0; i + 1 < whole.guide.size(); ++i) {
            const int to = i + 2 == whole.guide.size() ? end : addJunction(whole.guide[i + 1]);
            Border chord{whole.left,     whole.right,          from, to, {whole.guide[i], whole.guide[i + 1]},
                         Hold::Straight, digestOf(whole.id, i)};
            if (const Vec3 rise = riseOf(whole, i); isHigh(rise)) addLune(rise, chord);
            (i == 0 ? layout_.borders[index] : layout_.borders.emplace_back()) = std::move(chord);
            from = to;
        }
    }

    void addLune(const Vec3& rise, Border& chord) {
        constexpr double inOnePlane = 5 * degree;
        const int flat = flatOf(chord);
        const Vec3 middle = (chord.guide[0] + chord.guide[1]) / 2;
        const Vec3 normal = unit(cross(chord.guide[1] - chord.guide[0], rise * (flat == chord.left ? -1 : 1)));
        Border arc = chord;
        arc.guide.insert(arc.guide.begin() + 1, middle + rise);
        arc.hold = Hold::Free;
        arc.id = scramble(chord.id);
        // The facet's own plane then cuts the surface along that arc.
        if (std::abs(dot(normal, layout_.patches[flat].surface.axis)) > std::cos(inOnePlane)) {
            chord = std::move(arc);
            return;
        }
        const int lune = int(layout_.patches.size());
        (flat == chord.left ? arc.left : arc.right) = lune;
        (flat == chord.left ? chord.right : chord.left) = lune;
        layout_.patches.push_back({{SurfaceKind::Plane, middle, normal},
                                   layout_.patches[flat].shell,
                                   middle + rise / 2,
                                   false,
                                   layout_.patches[flat].id});
        layout_.borders.push_back(std::move(arc));
    }

    Layout& layout_;
    double widestGap_;
};

}  // namespace

bool addLunes(Layout& layout, double widestGap) { return Bridger(layout, widestGap).run(); }

}  // namespace brepair
