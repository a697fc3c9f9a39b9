#include "core/stitch/pieces.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/geometry/box_tree.h"

namespace brepair::stitching {
namespace {

/// A piece is a body with holes if filling them adds less than this share of its area. The paper allows the whole
/// area, which closes every sheet that is not quite flat.
constexpr double holeShare = 0.5;
/// Flat lids are a safer guess, so they may add nearly as much as there is: a plate that has lost its top.
constexpr double lidShare = 0.97;
/// A loose sheet below this share of the bodies' area is debris.
constexpr double debrisShare = 0.01;

Classing classifyAlone(const PieceMeasures& piece) {
    // Each kind of patch uses up its part of what is allowed; 1 is the limit.
    const double flatArea = piece.patchArea - piece.warpedArea;
    const double load = piece.area > 0 ? (piece.warpedArea / holeShare + flatArea / lidShare) / piece.area : 1;
    const double percent = piece.area > 0 ? 100 * piece.patchArea / piece.area : 100;
    if (piece.holes > 0 && load >= 1)
        return {PieceClass::Open, fmt::format("an open sheet: closing it would add {:.0f}% to its area", percent),
                std::min(0.9, 0.5 + (load - 1))};
    if (piece.flat)
        return {PieceClass::ZeroVolume,
                fmt::format("a shell of zero volume: its sides are {:.3g} mm apart", piece.thickness), 0.9};
    if (piece.holes == 0) return {PieceClass::Closed, "a closed shell"};
    return {
        PieceClass::Filled,
        fmt::format("a shell with {} hole{}, {:.3g}% of its area", piece.holes, piece.holes == 1 ? "" : "s", percent),
        1 - load};
}

}  // namespace

std::vector<Classing> classifyPieces(std::span<const PieceMeasures> pieces, const HostAreas& hostAreas) {
    std::vector<Classing> classes;
    classes.reserve(pieces.size());
    double bodyArea = 0;
    for (const PieceMeasures& piece : pieces)
        if (classes.emplace_back(classifyAlone(piece)).isBody()) bodyArea += piece.area;
    if (bodyArea == 0 || std::ranges::count(classes, PieceClass::Open, &Classing::kind) == 0) return classes;

    const std::vector<double> hosts = hostAreas(classes);
    for (size_t p = 0; p < pieces.size(); ++p) {
        const PieceMeasures& piece = pieces[p];
        const bool hangs = piece.area < holeShare * hosts[p];
        if (classes[p].kind != PieceClass::Open || piece.parted || (!hangs && piece.area >= debrisShare * bodyArea))
            continue;
        const double share = piece.area / (hangs ? hosts[p] : bodyArea);
        classes[p] = {
            PieceClass::Dangling,
            fmt::format("{}, {:.3g}% of the {} area", hangs ? "a sheet that hangs on a body" : "a stray sheet",
                        100 * share, hangs ? "body's" : "bodies'"),
            0.9 * (1 - share / (hangs ? holeShare : debrisShare))};
    }
    return classes;
}

std::vector<Action> actionsFor(PieceClass kind, bool hasHoles, bool fillHoles, bool anyStays) {
    std::vector<Action> actions = {Action::Discard, Action::Keep, Action::Close};
    if (!hasHoles) actions.pop_back();
    const Action first = kind == PieceClass::Filled && fillHoles ? Action::Close
                         : kind <= PieceClass::Open || !anyStays ? Action::Keep
                                                                 : Action::Discard;
    std::rotate(actions.begin(), std::ranges::find(actions, first), actions.end());
    return actions;
}

std::optional<FaultKind> faultOf(PieceClass kind) {
    if (kind == PieceClass::Open) return FaultKind::OpenSheet;
    if (kind == PieceClass::Dangling) return FaultKind::Dangling;
    if (kind == PieceClass::ZeroVolume) return FaultKind::ZeroVolume;
    return {};
}

std::vector<Nesting> nest(std::span<const Extent> shells, const std::function<bool(int outer, int inner)>& holds) {
    std::vector<int> closed;
    std::vector<Box> boxes;
    for (int s = 0; s < int(shells.size()); ++s) {
        if (shells[s].around.empty()) continue;
        closed.push_back(s);
        boxes.push_back(shells[s].around);
    }
    const BoxTree tree(boxes);
    std::vector<Nesting> nestings(shells.size());
    for (const int inner : closed) {
        auto surrounds = [&within = shells[inner].within](const Box& box) {
            return box.squaredDistanceTo(within.low) == 0 && box.squaredDistanceTo(within.high) == 0;
        };
        Nesting& nesting = nestings[inner];
        tree.forEachAccepted(surrounds, [&](int i) {
            if (closed[i] == inner || !holds(closed[i], inner)) return;
            if (nesting.depth++ == 0 || boxes[i].diagonal() < shells[nesting.host].around.diagonal())
                nesting.host = closed[i];
        });
    }
    return nestings;
}

}  // namespace brepair::stitching
