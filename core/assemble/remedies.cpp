#include "core/assemble/remedies.h"

#include <algorithm>

#include "core/assemble/meeting.h"
#include "core/decisions/decision_id.h"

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
}

bool Remedies::answer(const Assembly::Failure& failure, const Layout& layout) {
    if (failure.apart) return false;
    bool any = false;
    if (failure.borders.size() == 2 * failure.places.size()) {
        for (size_t i = 0; i < failure.places.size(); ++i)
            any |= moveJunction(layout, failure.borders[2 * i], failure.borders[2 * i + 1], failure.places[i]);
        if (any) return true;
    }
    if (!failure.places.empty() && layout.widestVertex < layout.tolerance) {
        widensVertices_ = true;
        return true;
    }
    for (const int border : failure.borders) any |= tighten(layout, border);
    for (int b = 0; failure.borders.empty() && b < int(layout.borders.size()); ++b)
        if (layout.borders[b].left == failure.patch || layout.borders[b].right == failure.patch)
            any |= tighten(layout, b);
    return any;
}

bool Remedies::pin(int patch, const Layout& layout) {
    bool any = false;
    for (size_t b = 0; b < layout.borders.size(); ++b) {
        const Layout::Border& border = layout.borders[b];
        if ((border.left != patch && border.right != patch) || border.hold == Hold::Exact) continue;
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

bool Remedies::tighten(const Layout& layout, int border) {
    const Hold hold = layout.borders[border].hold;
    if (hold < Hold::Straight) holds_[borderKeys_[border]] = hold == Hold::Free ? Hold::Close : Hold::Straight;
    return hold < Hold::Straight;
}

}  // namespace brepair
