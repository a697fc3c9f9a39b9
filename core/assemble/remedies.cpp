#include "core/assemble/remedies.h"

#include <algorithm>

#include "core/decisions/decision_id.h"
#include "core/geometry/meeting.h"

namespace brepair {
namespace {

using Hold = Layout::Hold;

/// Starts a guide at `point`, and leaves out what that has passed.
void restart(std::vector<Vec3>& guide, const Vec3& point) {
    const double moved = distance(guide.front(), point);
    while (guide.size() > 2 && distance(guide.front(), guide[1]) < 1.3 * moved) guide.erase(guide.begin() + 1);
    guide.front() = point;
}

std::vector<int> bordersOf(const Layout& layout, int patch) {
    std::vector<int> borders;
    for (int b = 0; b < int(layout.borders.size()); ++b)
        if (layout.borders[b].left == patch || layout.borders[b].right == patch) borders.push_back(b);
    return borders;
}

int pliantSides(const Layout& layout, int border) {
    const Layout::Border& b = layout.borders[border];
    return int(layout.patches[b.left].pliant) + int(b.right != Layout::none && layout.patches[b.right].pliant);
}

}  // namespace

void Remedies::apply(Layout& layout) {
    if (!widensVertices_) layout.widestVertex = Layout::unnoticedGap;
    justMoved_.clear();
    junctionKeys_.clear();
    borderKeys_.clear();
    for (const Vec3& junction : layout.junctions) junctionKeys_.push_back(hashOf(junction));
    for (Layout::Border& border : layout.borders) {
        borderKeys_.push_back(scramble(hashOf(border.guide[0])) + hashOf(border.guide[1]));
        if (const auto found = holds_.find(borderKeys_.back()); found != holds_.end())
            border.hold = std::max(border.hold, found->second);
        // Straight edges are sound only between the mesh's own vertices.
        if (border.hold >= Hold::Straight && border.from != Layout::none)
            for (const int junction : {border.from, border.to}) moves_.erase(junctionKeys_[junction]);
    }
    for (Layout::Border& border : layout.borders) {
        if (moves_.empty() || border.from == Layout::none) continue;
        for (const int junction : {border.from, border.to}) {
            if (const auto move = moves_.find(junctionKeys_[junction]); move != moves_.end()) {
                restart(border.guide, layout.junctions[junction] = move->second);
                border.hold = std::max(border.hold, Hold::Close);
            }
            std::ranges::reverse(border.guide);
        }
    }
    for (Graze& graze : grazes_) {
        graze.tried = true;
        const auto moving = std::ranges::find(borderKeys_, graze.moving) - borderKeys_.begin();
        const auto staying = std::ranges::find(borderKeys_, graze.staying) - borderKeys_.begin();
        if (std::max(moving, staying) == std::ssize(borderKeys_)) continue;
        const Layout::Border& border = layout.borders[moving];
        if (std::max(border.hold, layout.borders[staying].hold) < Hold::Straight)
            layout.grazes.push_back(
                {graze.onLeft ? border.left : border.right, int(moving), int(staying), graze.point});
    }
}

bool Remedies::answer(const Assembly::Failure& failure, const Layout& layout) {
    if (failure.apart) return false;
    bool any = false;
    // Between two pliant patches an edge has no true course to keep.
    for (const int border : failure.borders)
        if (pliantSides(layout, border) == 2) any |= tighten(layout, border);
    if (any) return true;
    if (failure.borders.size() == 2 * failure.places.size()) {
        for (size_t i = 0; i < failure.places.size(); ++i)
            any |= moveJunction(layout, failure.borders[2 * i], failure.borders[2 * i + 1], failure.places[i]) ||
                   part({failure.patch, failure.borders[2 * i], failure.borders[2 * i + 1], failure.places[i]}, layout);
        if (any) return true;
    }
    if (!failure.places.empty() && layout.widestVertex < layout.tolerance) {
        widensVertices_ = true;
        return true;
    }
    return tightenCheapest(layout, failure.borders.empty() ? bordersOf(layout, failure.patch) : failure.borders);
}

bool Remedies::answerTessellation(int patch, const Layout& layout) {
    std::vector<int> borders;
    for (const Layout::Graze& graze : layout.grazes)
        if (graze.patch == patch) borders.insert(borders.end(), {graze.moving, graze.staying});
    if (tightenCheapest(layout, borders)) return true;
    bool any = false;
    for (const int border : bordersOf(layout, patch))
        if (layout.yields(border)) any |= tighten(layout, border);
    return any;
}

bool Remedies::pin(int patch, const Layout& layout) {
    bool any = false;
    for (const int b : bordersOf(layout, patch)) {
        if (layout.borders[b].hold == Hold::Exact) continue;
        holds_[borderKeys_[b]] = Hold::Exact;
        any = true;
    }
    return any;
}

/// In a cusp, the slightest error in one edge makes it cross the other well inside the face. The surfaces all but
/// coincide there, so the junction can be at the crossing just as well.
bool Remedies::moveJunction(const Layout& layout, int first, int second, const Vec3& crossing) {
    const Layout::Border& a = layout.borders[first];
    const Layout::Border& b = layout.borders[second];
    for (const int junction : {a.from, a.to}) {
        if (first == second || junction == Layout::none || (junction != b.from && junction != b.to)) continue;
        if (justMoved_.contains(junction)) return true;
        const Vec3& from = layout.junctions[junction];
        const Vec3 to = from + (crossing - from) * 1.05;
        std::vector<const Surface*> surfaces;
        bool room = !moves_.contains(junctionKeys_[junction]);
        for (const Layout::Border& border : layout.borders) {
            if (border.from != junction && border.to != junction) continue;
            room = room && border.hold < Hold::Straight &&
                   distance(from, to) < 0.3 * distance(border.guide.front(), border.guide.back());
            for (const int patch : {border.left, border.right})
                if (patch != Layout::none) surfaces.push_back(&layout.patches[patch].surface);
        }
        if (!room || gapAt(surfaces, to) > layout.tolerance / 2) continue;
        moves_.emplace(junctionKeys_[junction], to);
        justMoved_.insert(junction);
        return true;
    }
    return false;
}

bool Remedies::part(Layout::Graze graze, const Layout& layout) {
    auto& [patch, moving, staying, point] = graze;
    if (moving == staying || std::max(layout.borders[moving].hold, layout.borders[staying].hold) >= Hold::Straight)
        return false;
    const auto pair = std::minmax({borderKeys_[moving], borderKeys_[staying]});
    auto isSame = [&](const Graze& noted) { return std::minmax({noted.moving, noted.staying}) == pair; };
    if (std::ranges::any_of(grazes_, [&](const Graze& noted) { return isSame(noted) && !noted.tried; })) return true;
    // Two borders may graze at both their ends.
    if (std::ranges::count_if(grazes_, isSame) == 2) return false;
    // A straight edge gives way sooner than the rim of a hole, to which other parts are mated.
    auto firmness = [&](int b) { return std::pair(-pliantSides(layout, b), layout.borders[b].guide.size()); };
    if (firmness(staying) < firmness(moving)) std::swap(moving, staying);
    grazes_.push_back({borderKeys_[moving], borderKeys_[staying], layout.borders[moving].left == patch, point});
    return true;
}

/// A pliant patch follows its edge wherever that is held, so there it costs no gap.
bool Remedies::tightenCheapest(const Layout& layout, const std::vector<int>& borders) {
    bool any = false;
    for (int sides = 2; sides >= 0 && !any; --sides)
        for (const int border : borders)
            if (pliantSides(layout, border) == sides) any |= tighten(layout, border);
    return any;
}

bool Remedies::tighten(const Layout& layout, int border) {
    const Hold hold = layout.borders[border].hold;
    if (hold < Hold::Straight)
        holds_[borderKeys_[border]] =
            hold == Hold::Free && pliantSides(layout, border) < 2 ? Hold::Close : Hold::Straight;
    return hold < Hold::Straight;
}

}  // namespace brepair
