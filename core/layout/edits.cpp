#include "core/layout/edits.h"

#include <algorithm>

#include "core/geometry/box.h"
#include "core/geometry/id_set.h"
#include "core/geometry/triangle.h"

namespace brepair {
namespace {

constexpr int none = Layout::none;

/// The step of a guide that `point` lies beside, within `width` and the sag of that step; none if there is none.
int stepBeside(const Layout::Border& border, const Vec3& point, double width) {
    constexpr double sagPerChord = 0.04;  // Of an arc of 18°.
    int best = none;
    double least = Box::huge;
    for (size_t i = 0; i + 1 < border.guide.size(); ++i) {
        const Vec3& a = border.guide[i];
        const Vec3& b = border.guide[i + 1];
        const double gap = distance(point, nearestOnSegment(point, a, b));
        if (gap >= least || gap > width + (border.guide.size() > 2 ? sagPerChord * distance(a, b) : 0)) continue;
        least = gap;
        best = int(i);
    }
    return best;
}

void splitAt(Layout& layout, int index, int step, int junction) {
    Layout::Border& head = layout.borders[index];
    Layout::Border tail = head;
    const Vec3& point = layout.junctions[junction].point;
    head.guide.resize(step + 1);
    head.guide.push_back(point);
    tail.guide.erase(tail.guide.begin(), tail.guide.begin() + step);
    tail.guide.front() = point;
    if (head.from == none) {
        tail.guide.insert(tail.guide.end(), head.guide.begin() + 1, head.guide.end());
        head.guide = std::move(tail.guide);
        head.from = head.to = junction;
        return;
    }
    head.to = tail.from = junction;
    tail.id = digestOf(head.id, layout.junctions[junction].id);
    layout.borders.push_back(std::move(tail));
}

std::vector<int> endsOf(const Layout& layout, std::span<const int> borders) {
    std::vector<int> ends;
    for (const int b : borders)
        if (layout.borders[b].from != none) ends.insert(ends.end(), {layout.borders[b].from, layout.borders[b].to});
    makeSet(ends);
    return ends;
}

void fuseAcross(Layout& layout, int patch, double width) {
    std::vector<int> ends = endsOf(layout, bordersOf(layout, patch));
    while (!ends.empty()) {
        const Vec3 point = layout.junctions[ends.front()].point;
        const auto near = std::stable_partition(
            ends.begin(), ends.end(), [&](int j) { return distance(layout.junctions[j].point, point) > width; });
        fuseJunctions(layout, std::vector(near, ends.end()));
        ends.erase(near, ends.end());
    }
    for (const int b : bordersOf(layout, patch))
        if (Layout::Border& border = layout.borders[b]; border.from == border.to && lengthOf(border) <= 2 * width)
            border = {};
}

}  // namespace

double lengthOf(const Layout::Border& border) {
    double length = 0;
    for (size_t i = 1; i < border.guide.size(); ++i) length += distance(border.guide[i - 1], border.guide[i]);
    return length;
}

void reverse(Layout::Border& border) {
    std::swap(border.left, border.right);
    std::swap(border.from, border.to);
    std::ranges::reverse(border.guide);
}

std::vector<int> bordersOf(const Layout& layout, int patch) {
    std::vector<int> found;
    for (int b = 0; b < int(layout.borders.size()); ++b)
        if (layout.borders[b].left == patch || layout.borders[b].right == patch) found.push_back(b);
    return found;
}

std::vector<int> bordersAtJunction(const Layout& layout, int junction) {
    std::vector<int> found;
    for (int b = 0; b < int(layout.borders.size()); ++b)
        if (layout.borders[b].from == junction || layout.borders[b].to == junction) found.push_back(b);
    return found;
}

int fuseJunctions(Layout& layout, std::span<const int> junctions) {
    Vec3 middle;
    for (const int j : junctions) middle += layout.junctions[j].point / double(junctions.size());
    const int kept = junctions.front();
    layout.junctions[kept].point = middle;
    for (Layout::Border& border : layout.borders)
        for (int* end : {&border.from, &border.to})
            if (std::ranges::find(junctions, *end) != junctions.end()) *end = kept;
    return kept;
}

void absorb(Layout& layout, int into, int from) {
    for (Layout::Border& border : layout.borders) {
        if (border.left == from) border.left = into;
        if (border.right == from) border.right = into;
        if (border.left == border.right) border = {};
    }
}

int collapse(Layout& layout, std::span<const int> borders) {
    const std::vector<int> ends = endsOf(layout, borders);
    for (const int b : borders) layout.borders[b] = {};
    return ends.empty() ? none : fuseJunctions(layout, ends);
}

void dissolve(Layout& layout, int junction, int first, int second) {
    Layout::Border& head = layout.borders[first];
    Layout::Border& tail = layout.borders[second];
    if (first == second) {
        head.from = head.to = none;
        head.guide.back() = head.guide.front();
        return;
    }
    if (head.to != junction) reverse(head);
    if (tail.from != junction) reverse(tail);
    head.guide.insert(head.guide.end(), tail.guide.begin() + 1, tail.guide.end());
    head.to = tail.to;
    if (head.left == none) reverse(head);
    tail = {};
}

bool zip(Layout& layout, int patch, double width) {
    fuseAcross(layout, patch, width);
    for (const int junction : endsOf(layout, bordersOf(layout, patch))) {
        for (const int b : bordersOf(layout, patch)) {
            if (layout.borders[b].from == junction || layout.borders[b].to == junction) continue;
            if (const int step = stepBeside(layout.borders[b], layout.junctions[junction].point, width); step != none)
                splitAt(layout, b, step, junction);
        }
    }
    const std::vector<int> sides = bordersOf(layout, patch);
    for (const int b : sides)
        if (layout.borders[b].right != patch) reverse(layout.borders[b]);
    for (const int b : sides) {
        Layout::Border& side = layout.borders[b];
        if (side.right != patch) continue;
        const size_t half = side.guide.size() / 2;
        const Vec3 middle = side.guide.size() == 2 ? (side.guide[0] + side.guide[1]) / 2 : side.guide[half];
        const auto facing = std::ranges::find_if(sides, [&](int other) {
            const Layout::Border& o = layout.borders[other];
            return other != b && o.right == patch && o.from == side.to && o.to == side.from &&
                   stepBeside(o, middle, width) != none;
        });
        if (facing == sides.end() || side.left == none || layout.borders[*facing].left == none) return false;
        side.right = layout.borders[*facing].left;
        layout.borders[*facing] = {};
        if (side.left == side.right) side = {};
    }
    return true;
}

std::vector<int> compact(Layout& layout, const std::vector<bool>& patchIsGone) {
    std::vector<int> indexOf(layout.patches.size(), none);
    std::vector<Layout::Patch> patches;
    for (size_t p = 0; p < indexOf.size(); ++p) {
        if (patchIsGone[p]) continue;
        indexOf[p] = int(patches.size());
        patches.push_back(layout.patches[p]);
    }
    layout.patches = std::move(patches);
    std::erase_if(layout.borders, isGone);
    std::vector<int> junctionOf(layout.junctions.size(), none);
    std::vector<Layout::Junction> junctions;
    for (Layout::Shell& shell : layout.shells) shell.closed = true;
    for (Layout::Border& border : layout.borders) {
        border.left = indexOf[border.left];
        if (border.right == none)
            layout.shells[layout.patches[border.left].shell].closed = false;
        else
            border.right = indexOf[border.right];
        if (border.from == none) continue;
        for (int* end : {&border.from, &border.to}) {
            if (junctionOf[*end] == none) {
                junctionOf[*end] = int(junctions.size());
                junctions.push_back(layout.junctions[*end]);
            }
            *end = junctionOf[*end];
        }
    }
    layout.junctions = std::move(junctions);
    return indexOf;
}

}  // namespace brepair
