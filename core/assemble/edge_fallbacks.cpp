#include "core/assemble/edge_fallbacks.h"

#include <algorithm>

#include "core/geometry/meeting.h"
#include "core/layout/edits.h"

namespace brepair {
namespace {

using Hold = Layout::Hold;

/// Starts a guide at `point`, and leaves out what that has passed.
void restart(std::vector<Vec3>& guide, const Vec3& point) {
    const double moved = distance(guide.front(), point);
    while (guide.size() > 2 && distance(guide.front(), guide[1]) < 1.3 * moved) guide.erase(guide.begin() + 1);
    guide.front() = point;
}

}  // namespace

void EdgeFallbacks::apply(Layout& layout) {
    justMoved_.clear();
    for (Layout::Patch& patch : layout.patches)
        if (!widened_.contains(patch.id)) patch.widestVertex = Layout::unnoticedGap;
    for (Layout::Border& border : layout.borders) {
        if (const auto found = holds_.find(border.id); found != holds_.end())
            border.hold = std::max(border.hold, found->second);
        // Straight edges are sound only between the mesh's own vertices.
        if (border.hold >= Hold::Straight && border.from != Layout::none)
            for (const int junction : {border.from, border.to}) moves_.erase(layout.junctions[junction].id);
    }
    for (Layout::Border& border : layout.borders) {
        if (moves_.empty() || border.from == Layout::none) continue;
        for (const int junction : {border.from, border.to}) {
            if (const auto move = moves_.find(layout.junctions[junction].id); move != moves_.end()) {
                restart(border.guide, layout.junctions[junction].point = move->second);
                border.hold = std::max(border.hold, Hold::Close);
            }
            std::ranges::reverse(border.guide);
        }
    }
    for (Graze& graze : grazes_) {
        graze.tried = true;
        const auto moving = std::ranges::find(layout.borders, graze.moving, &Layout::Border::id);
        const auto staying = std::ranges::find(layout.borders, graze.staying, &Layout::Border::id);
        if (std::max(moving, staying) != layout.borders.end() && std::max(moving->hold, staying->hold) < Hold::Straight)
            layout.grazes.push_back({graze.onLeft ? moving->left : moving->right, int(moving - layout.borders.begin()),
                                     int(staying - layout.borders.begin()), graze.point});
    }
}

bool EdgeFallbacks::take(Fallback fallback, const Layout& layout, const Failure& failure) {
    if (fallback == Fallback::Reroute) return reroute(layout, failure);
    if (fallback == Fallback::Widen)
        return !failure.borders.empty() && Layout::unnoticedGap < layout.tolerance &&
               widened_.insert(layout.patches[failure.patch].id).second;
    const std::vector<int> all = bordersOf(layout, failure.patch);
    if (failure.kind == Failure::Kind::Untessellable) {
        // The face is valid, so it is not worth a gap but where it has one or where edges graze.
        if (fallback == Fallback::InputEdges) return tightenCheapest(layout, failure.borders, Hold::Straight);
        std::vector<int> grazing;
        for (const Layout::Graze& graze : layout.grazes)
            if (graze.patch == failure.patch) grazing.insert(grazing.end(), {graze.moving, graze.staying});
        return tightenCheapest(layout, grazing, Hold::Straight) || tightenCheapest(layout, all, Hold::Free);
    }
    if (fallback == Fallback::Hold || (fallback == Fallback::InputEdges && failure.kind == Failure::Kind::Invalid))
        return tightenCheapest(layout, failure.borders.empty() ? all : failure.borders,
                               fallback == Fallback::Hold ? Hold::Close : Hold::Straight);
    bool any = false;
    if (fallback == Fallback::InputEdges || fallback == Fallback::Simplest)
        for (const int b : fallback == Fallback::Simplest || failure.borders.empty() ? all : failure.borders)
            any |= hold(layout.borders[b], fallback == Fallback::Simplest ? Hold::Exact : Hold::Straight);
    return any;
}

void EdgeFallbacks::release(const Layout& layout, int patch) {
    widened_.erase(layout.patches[patch].id);
    for (const int b : bordersOf(layout, patch)) {
        const Layout::Border& border = layout.borders[b];
        holds_.erase(border.id);
        std::erase_if(grazes_, [&](const Graze& graze) { return graze.moving == border.id; });
        if (border.from != Layout::none)
            for (const int junction : {border.from, border.to}) moves_.erase(layout.junctions[junction].id);
    }
}

bool EdgeFallbacks::reroute(const Layout& layout, const Failure& failure) {
    bool any = false;
    // Between two deformable patches an edge has no true course to keep.
    for (const int border : failure.borders)
        if (layout.deformableSides(border) == 2) any |= hold(layout.borders[border], Hold::Straight);
    if (any) return true;
    for (const Failure::Crossing& crossing : failure.crossings)
        any |= (failure.isFatal() && moveJunction(layout, crossing)) || part(layout, failure.patch, crossing);
    return any;
}

/// In a cusp, the slightest error in one edge makes it cross the other well inside the face. The surfaces all but
/// coincide there, so the junction can be at the crossing just as well.
bool EdgeFallbacks::moveJunction(const Layout& layout, const Failure::Crossing& crossing) {
    const auto [first, second] = crossing.borders;
    const Layout::Border& a = layout.borders[first];
    const Layout::Border& b = layout.borders[second];
    for (const int junction : {a.from, a.to}) {
        if (first == second || junction == Layout::none || (junction != b.from && junction != b.to)) continue;
        if (justMoved_.contains(junction)) return true;
        const Vec3& from = layout.junctions[junction].point;
        const Vec3 to = from + (crossing.point - from) * 1.05;
        std::vector<const Surface*> surfaces;
        bool room = !moves_.contains(layout.junctions[junction].id);
        for (const Layout::Border& border : layout.borders) {
            if (border.from != junction && border.to != junction) continue;
            room = room && border.hold < Hold::Straight &&
                   distance(from, to) < 0.3 * distance(border.guide.front(), border.guide.back());
            for (const int patch : {border.left, border.right})
                if (patch != Layout::none) surfaces.push_back(&layout.patches[patch].surface);
        }
        if (!room || gapAt(surfaces, to) > layout.tolerance / 2) continue;
        moves_.emplace(layout.junctions[junction].id, to);
        justMoved_.insert(junction);
        return true;
    }
    return false;
}

/// Has one of two borders offset from the other.
bool EdgeFallbacks::part(const Layout& layout, int patch, const Failure::Crossing& crossing) {
    auto [moving, staying] = crossing.borders;
    const auto& borders = layout.borders;
    if (moving == staying || std::max(borders[moving].hold, borders[staying].hold) >= Hold::Straight) return false;
    const auto pair = std::minmax({borders[moving].id, borders[staying].id});
    auto isSame = [&](const Graze& noted) { return std::minmax({noted.moving, noted.staying}) == pair; };
    if (std::ranges::any_of(grazes_, [&](const Graze& noted) { return isSame(noted) && !noted.tried; })) return true;
    // Two borders may graze at both their ends.
    if (std::ranges::count_if(grazes_, isSame) == 2) return false;
    // A straight edge gives way sooner than the rim of a hole, to which other parts are mated.
    auto firmness = [&](int b) { return std::pair(-layout.deformableSides(b), borders[b].guide.size()); };
    if (firmness(staying) < firmness(moving)) std::swap(moving, staying);
    grazes_.push_back({borders[moving].id, borders[staying].id, borders[moving].left == patch, crossing.point});
    return true;
}

/// A deformable patch follows its edge wherever that is held, so there it costs no gap.
bool EdgeFallbacks::tightenCheapest(const Layout& layout, const std::vector<int>& borders, Hold firmest) {
    bool any = false;
    for (int sides = 2; sides >= 0 && !any; --sides) {
        for (const int b : borders) {
            const Hold next = layout.borders[b].hold == Hold::Free && sides < 2 ? Hold::Close : Hold::Straight;
            if (layout.deformableSides(b) == sides && (sides > 0 || next <= firmest))
                any |= hold(layout.borders[b], next);
        }
    }
    return any;
}

bool EdgeFallbacks::hold(const Layout::Border& border, Hold firmness) {
    if (border.hold < firmness) holds_[border.id] = std::max(holds_[border.id], firmness);
    return border.hold < firmness;
}

}  // namespace brepair
