#include "viewer/scene/picking.h"

namespace brepair::viewer {
namespace {

/// How near the pointer must come to a line, in pixels.
constexpr double reachInPixels = 6;

bool isCutAway(const Probe& probe, const Vec3& point) {
    return std::ranges::any_of(probe.cuts, [&](const Cut& cut) { return cut.hides(point); });
}

std::optional<RayCaster::Hit> firstSurface(const Scene& scene, const Style& style, const Probe& probe) {
    const Figure& figure = scene.figure(probe.side);
    return figure.caster.cast(probe.ray, [&](int triangle, const Vec3& point) {
        const int element = figure.tessellation.elementOf(triangle);
        return !isCutAway(probe, point) && !style.hiddenBodies.contains(scene.bodyOf(probe.side, element)) &&
               (!style.focus || scene.layerOf(probe.side, element) == style.focus);
    });
}

/// Keeps the best line in reach that nothing hides.
class LineContest {
public:
    LineContest(const Scene& scene, const Style& style, const Probe& probe)
        : scene_(scene), style_(style), probe_(probe), reach_(reachInPixels * probe.pixel) {}

    /// \param handicap in pixels, which settles the order of lines that lie on each other.
    void enter(int index, const Place& place, double handicap) {
        if (!pierces(probe_.ray, place.box.grown(reach_))) return;
        for (const Segment& line : place.lines) {
            const Vec3 point = nearestTo(probe_.ray, line);
            const double miss = probe_.ray.distanceTo(point);
            if (miss <= reach_ && !isCutAway(probe_, point) && !scene_.hides(style_, point))
                entries_.push_back({miss + handicap * probe_.pixel, index, point});
        }
    }

    int winner() {
        // Each trial casts a ray, and a dense mesh seen from afar has thousands of lines in reach.
        constexpr size_t trials = 48;
        std::ranges::sort(entries_, {}, &Entry::score);
        entries_.resize(std::min(entries_.size(), trials));
        const double slack = reach_ + (probe_.side == Side::Result ? scene_.outcome().tolerance : 0);
        for (const Entry& entry : entries_)
            if (!isHidden(scene_, style_, probe_, entry.point, slack)) return entry.index;
        return -1;
    }

private:
    struct Entry {
        double score = 0;
        int index = -1;
        Vec3 point;
    };

    const Scene& scene_;
    const Style& style_;
    const Probe& probe_;
    double reach_;
    std::vector<Entry> entries_;
};

bool isShown(const Decision& decision, const Style& style, Side side) {
    const auto layer = layerOf(decision);
    if (layer == Layer::TJoints) return style.marksTJoints(side);
    if (layer == Layer::Unions) return style.shows(*layer);
    return layer && (style.shows(*layer) || (side == Side::Input && style.shows(Layer::FaultLines)));
}

int lineAt(const Scene& scene, const Style& style, const Probe& probe) {
    LineContest contest(scene, style, probe);
    for (int d = 0; d < int(scene.decisions().size()); ++d) {
        const Decision& decision = scene.decisions()[d];
        if (!isShown(decision, style, probe.side)) continue;
        // A T-joint's mark sits on a seam, and a separated seam is also the rim of a hole.
        if (decision.id.kind == DecisionKind::TJoint) contest.enter(d, decision.place, -2);
        if (decision.id.kind == DecisionKind::Seam) contest.enter(d, decision.place, 0);
        if (decision.id.kind == DecisionKind::Hole || decision.id.kind == DecisionKind::Union)
            contest.enter(d, decision.place, 1);
    }
    return contest.winner();
}

int borderAt(const Scene& scene, const Style& style, const Probe& probe) {
    LineContest contest(scene, style, probe);
    const auto& borders = scene.outcome().borders;
    for (int b = 0; b < int(borders.size()); ++b) contest.enter(b, borders[b].place, 0);
    return contest.winner();
}

/// The first opening that the ray passes through before it reaches `depth`.
int openingAt(const Scene& scene, const Style& style, const Probe& probe, double depth) {
    int first = -1;
    for (int d = 0; d < int(scene.decisions().size()); ++d) {
        const Decision& hole = scene.decisions()[d];
        if (hole.id.kind != DecisionKind::Hole || !isShown(hole, style, probe.side) ||
            !pierces(probe.ray, hole.place.box.grown(probe.pixel)))
            continue;
        const auto passage = passageThrough(probe.ray, hole.place.lines);
        if (!passage || passage->depth - passage->doubt > depth + probe.pixel ||
            isCutAway(probe, probe.ray.at(passage->depth)) || scene.hides(style, probe.ray.at(passage->depth)))
            continue;
        first = d;
        depth = passage->depth;
    }
    return first;
}

}  // namespace

std::optional<Vec3> surfacePoint(const Scene& scene, const Style& style, const Probe& probe) {
    const auto hit = firstSurface(scene, style, probe);
    return hit ? std::optional(probe.ray.at(hit->depth)) : std::nullopt;
}

bool isHidden(const Scene& scene, const Style& style, const Probe& probe, const Vec3& point, double slack) {
    Probe through = probe;
    through.ray.origin = point;
    const auto hit = firstSurface(scene, style, through);
    return hit && hit->depth < -slack;
}

Pick pick(const Scene& scene, const Style& style, const Probe& probe) {
    Pick found{.line = lineAt(scene, style, probe), .border = borderAt(scene, style, probe)};
    const auto hit = firstSurface(scene, style, probe);
    found.hole = openingAt(scene, style, probe, hit ? hit->depth : Box::huge);
    if (!hit) return found;

    const int element = scene.figure(probe.side).tessellation.elementOf(hit->triangle);
    found.point = probe.ray.at(hit->depth);
    found.triangle = hit->triangle;
    found.piece = scene.pieceOf(probe.side, element);
    if (probe.side == Side::Result && scene.holeOf(element) >= 0) {
        found.hole = scene.holeOf(element);
    } else if (found.hole >= 0 && scene.layerOf(probe.side, element)) {
        // The rim of a sheet runs round the sheet itself, which is what the pointer means.
        const Place& rim = scene.decisions()[found.hole].place;
        if (rim.box.grown(probe.pixel).squaredDistanceTo(*found.point) == 0) found.hole = -1;
    }
    // The two windows share a camera, so the same ray finds the face that a triangle of the input became.
    Probe onResult = probe;
    onResult.side = Side::Result;
    if (const auto face = probe.side == Side::Result ? hit : firstSurface(scene, style, onResult)) {
        const int resultElement = scene.figure(Side::Result).tessellation.elementOf(face->triangle);
        if (scene.pieceOf(Side::Result, resultElement) != found.piece) return found;
        found.region = scene.regionOf(resultElement);
        if (scene.figure(Side::Result).tessellation.hasFaces()) found.face = resultElement;
    }
    return found;
}

}  // namespace brepair::viewer
