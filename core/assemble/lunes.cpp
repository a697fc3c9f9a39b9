#include "core/assemble/lunes.h"

#include <BRep_Tool.hxx>

#include <algorithm>

namespace brepair {
namespace {

using Border = Layout::Border;
using Hold = Layout::Hold;

double gapOf(const TopoDS_Shape& shape) {
    return std::max(BRep_Tool::MaxTolerance(shape, TopAbs_EDGE), BRep_Tool::MaxTolerance(shape, TopAbs_VERTEX));
}

class Bridger {
public:
    Bridger(const Layout& given, double widestGap) : layout(given), widestGap_(widestGap) {
        for (int b = 0; b < int(given.borders.size()); ++b)
            if (needsLunes(given.borders[b])) bridge(b, given.borders[b]);
    }

    Layout layout;
    std::vector<int> owners;  ///< For each patch that was added, that of its facet.
    bool changed = false;

private:
    bool isFlat(int patch) const { return layout.patches[patch].surface.kind == SurfaceKind::Plane; }
    int flatOf(const Border& border) const { return isFlat(border.left) ? border.left : border.right; }
    int curvedOf(const Border& border) const { return isFlat(border.left) ? border.right : border.left; }

    /// From the middle of a chord to that of its arc.
    Vec3 riseOf(const Border& border, size_t chord) const {
        const Vec3 middle = (border.guide[chord] + border.guide[chord + 1]) / 2;
        return nearestOn(layout.patches[curvedOf(border)].surface, middle) - middle;
    }

    bool isHigh(const Vec3& rise) const { return norm(rise) > widestGap_ / 2; }

    bool needsLunes(const Border& border) const {
        if (border.hold != Hold::Straight || border.right == Layout::none ||
            isFlat(border.left) == isFlat(border.right) || layout.patches[curvedOf(border)].pliant)
            return false;
        for (size_t i = 0; i + 1 < border.guide.size(); ++i)
            if (isHigh(riseOf(border, i))) return true;
        return false;
    }

    int addJunction(const Vec3& point) {
        layout.junctions.push_back(point);
        return int(layout.junctions.size()) - 1;
    }

    /// The first piece takes the place of the whole, so that the other borders keep their numbers.
    void bridge(int index, const Border& whole) {
        const int start = whole.from == Layout::none ? addJunction(whole.guide.front()) : whole.from;
        const int end = whole.to == Layout::none ? start : whole.to;
        int from = start;
        for (size_t i = 0; i + 1 < whole.guide.size(); ++i) {
            const int to = i + 2 == whole.guide.size() ? end : addJunction(whole.guide[i + 1]);
            Border chord{whole.left, whole.right, from, to, {whole.guide[i], whole.guide[i + 1]}, Hold::Straight};
            if (const Vec3 rise = riseOf(whole, i); isHigh(rise)) addLune(rise, chord);
            (i == 0 ? layout.borders[index] : layout.borders.emplace_back()) = std::move(chord);
            from = to;
        }
        changed = true;
    }

    void addLune(const Vec3& rise, Border& chord) {
        constexpr double inOnePlane = 5 * degree;
        const int flat = flatOf(chord);
        const Vec3 middle = (chord.guide[0] + chord.guide[1]) / 2;
        const Vec3 normal = unit(cross(chord.guide[1] - chord.guide[0], rise * (flat == chord.left ? -1 : 1)));
        Border arc = chord;
        arc.guide.insert(arc.guide.begin() + 1, middle + rise);
        arc.hold = Hold::Free;
        // The facet's own plane then cuts the surface along that arc.
        if (std::abs(dot(normal, layout.patches[flat].surface.axis)) > std::cos(inOnePlane)) {
            chord = std::move(arc);
            return;
        }
        const int lune = int(layout.patches.size());
        (flat == chord.left ? arc.left : arc.right) = lune;
        (flat == chord.left ? chord.right : chord.left) = lune;
        layout.patches.push_back({{SurfaceKind::Plane, middle, normal}, layout.patches[flat].shell, middle + rise / 2});
        layout.borders.push_back(std::move(arc));
        owners.push_back(flat);
    }

    double widestGap_;
};

}  // namespace

void addLunes(const Layout& layout, double widestGap, Assembly& built) {
    if (!built.failures.empty() || gapOf(built.shape) <= widestGap) return;
    const Bridger bridger(layout, widestGap);
    if (!bridger.changed) return;
    Assembly closed = assemble(bridger.layout);
    if (!closed.failures.empty() || gapOf(closed.shape) > widestGap) return;
    for (size_t lune = 0; lune < bridger.owners.size(); ++lune)
        std::ranges::copy(closed.facesOfPatch[layout.patches.size() + lune],
                          std::back_inserter(closed.facesOfPatch[bridger.owners[lune]]));
    closed.facesOfPatch.resize(layout.patches.size());
    built = std::move(closed);
}

}  // namespace brepair
