#include "core/heal/removals.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "core/heal/chains.h"
#include "core/heal/pieces.h"

namespace brepair::healing {
namespace {

/// The furthest that the middle of a coedge is from the other coedges of its face; it stops early above `limit`.
double widthOf(const FaceSet& faceSet, int face, double limit) {
    const std::vector<int> coedges = faceSet.faces[face].coedges();
    double width = 0;
    for (const int r : coedges) {
        const Coedge& coedge = faceSet.coedges[r];
        if (coedge.kind != Coedge::Kind::Curve) continue;
        double nearest = coedge.length() / 2;
        for (const int o : coedges) {
            const Coedge& other = faceSet.coedges[o];
            if (o == r || other.kind != Coedge::Kind::Curve) continue;
            const Projection foot = project(other, coedge.middle.point);
            if (flankOneFace(faceSet, coedge, coedge.along(0.5).t, other, foot.t))
                nearest = std::min(nearest, foot.distance);
        }
        width = std::max(width, nearest);
        if (width > limit) break;
    }
    return width;
}

long openCoedgesOf(const FaceSet& faceSet, int face) {
    return std::ranges::count_if(faceSet.faces[face].coedges(), [&](int r) { return faceSet.coedges[r].isOpen(); });
}

}  // namespace

bool Removals::drop(int face, FaultKind kind, const std::string& what, FaceSet& loose) {
    if (!decided_.insert(face).second) return false;
    const DecisionId id{DecisionKind::Removal, record_.input.faces[face].hash};
    const Place place = record_.placeOfFaces(record_.input.faceSet, {face});
    record_.decide(id, {Action::Discard, Action::Keep}, what, place.box.diagonal(), place);
    record_.answers(kind, what);
    if (record_.overrides.says(id, Action::Keep)) return false;
    loose.drop(face);
    return true;
}

bool Removals::dropRepeats(const Matching& matching, FaceSet& loose) {
    const FaceSet& faceSet = matching.faceSet;
    const Pieces pieces = piecesOf(faceSet, record_.input);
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
            earlier != later && pieces.all[later].closed && shared[{earlier, later}] >= pieces.all[later].faces.size();
        const bool first =
            wholeBody ? pieces.pieceOf[a] == later : openCoedgesOf(faceSet, a) > openCoedgesOf(faceSet, b);
        if (loose.faces[a].dropped || loose.faces[b].dropped ||
            (!wholeBody && openCoedgesOf(faceSet, first ? a : b) == 0))
            continue;
        any = drop(first ? a : b, FaultKind::Duplicate, "a face repeats another", loose) || any;
    }
    return any;
}

bool Removals::dropSlivers(const Matching& matching, FaceSet& loose) {
    std::vector<char> misfits(loose.faces.size());
    for (const Coedge& coedge : matching.faceSet.coedges)
        if (coedge.isOpen() || coedge.kind == Coedge::Kind::Gone) misfits[coedge.face] = 1;
    bool any = false;
    for (int s = 0; s < int(loose.faces.size()); ++s) {
        const double limit = misfits[s] != 0 ? matching.reach : exactGap;
        if (loose.faces[s].dropped) continue;
        if (const double width = widthOf(loose, s, limit); width <= limit)
            any = drop(s, FaultKind::Degenerate, fmt::format("a face is a sliver {:.3g} mm wide", width), loose) || any;
    }
    return any;
}

}  // namespace brepair::healing
