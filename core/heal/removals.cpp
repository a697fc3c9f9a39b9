#include "core/heal/removals.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "core/heal/chains.h"
#include "core/heal/pieces.h"

namespace brepair::healing {
namespace {

/// The furthest that the middle of a rim is from the other rims of its sheet; it stops early above `limit`.
double widthOf(const Quilt& quilt, int sheet, double limit) {
    const std::vector<int> rims = quilt.sheets[sheet].rims();
    double width = 0;
    for (const int r : rims) {
        const Rim& rim = quilt.rims[r];
        if (rim.kind != Rim::Kind::Curve) continue;
        double nearest = rim.length() / 2;
        for (const int o : rims) {
            const Rim& other = quilt.rims[o];
            if (o == r || other.kind != Rim::Kind::Curve) continue;
            const Projection foot = project(other, rim.middle.point);
            if (flankOneSheet(quilt, rim, rim.along(0.5).t, other, foot.t)) nearest = std::min(nearest, foot.distance);
        }
        width = std::max(width, nearest);
        if (width > limit) break;
    }
    return width;
}

long openRimsOf(const Quilt& quilt, int sheet) {
    return std::ranges::count_if(quilt.sheets[sheet].rims(), [&](int r) { return quilt.rims[r].isOpen(); });
}

}  // namespace

bool Removals::drop(int sheet, FaultKind kind, const std::string& what, Quilt& loose) {
    if (!decided_.insert(sheet).second) return false;
    const DecisionId id{DecisionKind::Removal, record_.input.faces[sheet].hash};
    const Place place = record_.placeOfSheets(record_.input.quilt, {sheet});
    record_.decide(id, {Action::Discard, Action::Keep}, what, place.box.diagonal(), place);
    record_.answers(kind, what);
    if (record_.overrides.says(id, Action::Keep)) return false;
    loose.drop(sheet);
    return true;
}

bool Removals::dropRepeats(const Matching& matching, Quilt& loose) {
    const Quilt& quilt = matching.quilt;
    const Pieces pieces = piecesOf(quilt, record_.input);
    auto piecesAt = [&](const std::array<int, 2>& twins) {
        return std::pair<int, int>(std::minmax(pieces.pieceOf[twins[0]], pieces.pieceOf[twins[1]]));
    };
    std::map<std::pair<int, int>, size_t> shared;
    for (const auto& twins : matching.twins) ++shared[piecesAt(twins)];
    bool any = false;
    for (const auto& twins : matching.twins) {
        const auto [a, b] = twins;
        const auto [earlier, later] = piecesAt(twins);
        const bool wholeBody =
            earlier != later && pieces.all[later].closed && shared[{earlier, later}] >= pieces.all[later].sheets.size();
        const bool first = wholeBody ? pieces.pieceOf[a] == later : openRimsOf(quilt, a) > openRimsOf(quilt, b);
        if (loose.sheets[a].dropped || loose.sheets[b].dropped || (!wholeBody && openRimsOf(quilt, first ? a : b) == 0))
            continue;
        any = drop(first ? a : b, FaultKind::Duplicate, "a face repeats another", loose) || any;
    }
    return any;
}

bool Removals::dropSlivers(const Matching& matching, Quilt& loose) {
    std::vector<char> misfits(loose.sheets.size());
    for (const Rim& rim : matching.quilt.rims)
        if (rim.isOpen() || rim.kind == Rim::Kind::Gone) misfits[rim.sheet] = 1;
    bool any = false;
    for (int s = 0; s < int(loose.sheets.size()); ++s) {
        const double limit = misfits[s] != 0 ? matching.reach : exactGap;
        if (loose.sheets[s].dropped) continue;
        if (const double width = widthOf(loose, s, limit); width <= limit)
            any = drop(s, FaultKind::Degenerate, fmt::format("a face is a sliver {:.3g} mm wide", width), loose) || any;
    }
    return any;
}

}  // namespace brepair::healing
