#include "core/repair/shell.h"

#include <tbb/parallel_for_each.h>

#include <algorithm>
#include <unordered_map>
#include <unordered_set>

namespace brepair::repairing {
namespace {

using RimEdges = std::vector<int>;

/// The borders of a surface, each cut where it comes back to a point.
std::vector<RimEdges> traceRims(const LinkedMesh& surface) {
    std::vector<RimEdges> rims;
    std::vector<bool> seen(surface.twins.size());
    for (int first = 0; first < surface.halfEdgeCount(); ++first) {
        if (surface.twins[first] >= 0 || seen[first] || surface.isRemoved(first / 3)) continue;
        RimEdges path;
        std::unordered_map<uint64_t, size_t> depthAt;
        for (int h = first; !seen[h]; h = surface.nextOnBorder(h)) {
            seen[h] = true;
            const auto [visit, isNew] = depthAt.try_emplace(hashOf(surface.start(h)), path.size());
            const size_t depth = visit->second;
            // An edge of no length comes back to its own start, but one edge is no rim.
            const bool leavesOneEdge = path.size() - depth == 1 || (depth == 0 && surface.nextOnBorder(h) == first);
            if (!isNew && !leavesOneEdge) {
                rims.emplace_back(path.begin() + long(depth), path.end());
                for (size_t i = depth + 1; i < path.size(); ++i) depthAt.erase(hashOf(surface.start(path[i])));
                path.resize(depth);
                depthAt[hashOf(surface.start(h))] = depth;
            }
            path.push_back(h);
        }
        rims.push_back(std::move(path));
    }
    return rims;
}

Loop pointsOf(const LinkedMesh& surface, const RimEdges& border) {
    Loop loop;
    for (const int h : border) loop.push_back(surface.start(h));
    return loop;
}

/// A fin stands on a crack or a hole, so its rim is short.
constexpr size_t longestRimWithFin = 16;
/// It stands at a sharper angle than facets of one face do (cos 30°).
constexpr double creaseCosine = 0.87;
/// A patch above this share of its shell's area is the other side of a sheet, where any ear makes it larger.
constexpr double holeShare = 0.25;

/// Whether the triangle at edges i and i + 1 of a rim is only in the way of its patch.
bool isFin(const LinkedMesh& surface, const RimEdges& border, size_t i, double shellArea, const PatchRules& rules) {
    const int h = border[i];
    const int hinge = surface.twins[previousHalfEdge(h)];
    if (border[(i + 1) % border.size()] != nextHalfEdge(h) || hinge < 0 || surface.facets[h / 3].parted) return false;
    if (border.size() == 3) return true;
    if (dot(unit(surface.mesh.areaVector(h / 3)), unit(surface.mesh.areaVector(hinge / 3))) > creaseCosine)
        return false;

    Loop loop = pointsOf(surface, border);
    const std::pair<int, int> base = std::minmax({int(i), int((i + 2) % border.size())});
    PatchRules aroundFin = rules;
    aroundFin.isJoined = [&](int a, int b) { return base == std::pair<int, int>(std::minmax(a, b)); };
    const double with = patching::areaOf(patching::capOf(loop, aroundFin), loop);
    loop.erase(loop.begin() + long((i + 1) % border.size()));
    const double without = patching::areaOf(patching::capOf(loop, rules), loop);
    return without < with && without < holeShare * shellArea;
}

/// \returns whether any was removed.
bool removeFins(Shell& shell, const std::vector<RimEdges>& rims, const Soup& soup, const PatchRules& rules,
                const Overrides& overrides, std::vector<Finding>& findings) {
    LinkedMesh& surface = shell.surface;
    bool removed = false;
    for (RimEdges border : rims) {
        for (size_t i = 0; i < border.size() && border.size() > 2 && border.size() <= longestRimWithFin; ++i) {
            if (!isFin(surface, border, i, shell.area, rules)) continue;
            const int h = border[i];
            const int source = surface.facets[h / 3].source;
            const DecisionId id{DecisionKind::Removal, scramble(soup.hashes[source] + hashOf(surface.end(h)))};
            const bool keep = overrides.says(id, Action::Keep);
            Decision decision{.id = id,
                              .chosen = {keep ? Action::Keep : Action::Discard},
                              .alternatives = {{keep ? Action::Discard : Action::Keep}},
                              .reason = "a triangle hangs by one edge, in the way of the surface that closes the body",
                              .confidence = border.size() == 3 ? 0.95 : 0.6,
                              .overridden = keep || overrides.says(id, Action::Discard),
                              .place = placeOf(linesOf(pointsOf(surface, {h, nextHalfEdge(h), previousHalfEdge(h)})))};
            decision.size = decision.place.box.diagonal();
            decision.place.inputElements = {soup.inputs[source]};
            findings.push_back({std::move(decision), FaultKind::Dangling});
            if (keep) {
                surface.facets[h / 3].parted = true;
                continue;
            }
            border[i] = surface.twins[previousHalfEdge(h)];
            border.erase(border.begin() + long((i + 1) % border.size()));
            surface.removeTriangle(h / 3);
            removed = true;
        }
    }
    return removed;
}

/// Glues the rims of two edges, which enclose nothing. \returns whether there was any.
bool closeSlits(LinkedMesh& surface, const std::vector<RimEdges>& rims) {
    bool closed = false;
    for (const RimEdges& rim : rims) {
        if (rim.size() != 2 || surface.facets[rim[0] / 3].parted || surface.facets[rim[1] / 3].parted) continue;
        surface.glue(rim[0], rim[1]);
        closed = true;
    }
    return closed;
}

Rim rimOf(const LinkedMesh& surface, RimEdges border, const Soup& soup) {
    Rim rim{{DecisionKind::Hole}, std::move(border)};
    rim.points = pointsOf(surface, rim.halfEdges);
    rim.areaVector = patching::areaVectorOf(rim.points);
    const double perimeter = patching::perimeterOf(rim.points);
    Box heights;
    for (const int h : rim.halfEdges) {
        const Facet& facet = surface.facets[h / 3];
        rim.id.hash += scramble(soup.hashes[facet.source] + hashOf(surface.start(h)) + hashOf(surface.end(h)));
        rim.box.add(surface.start(h));
        heights.add(Vec3(dot(surface.start(h), unit(rim.areaVector)), 0, 0));
        if (perimeter > 0)
            rim.heading -= unit(surface.inward(h)) * (distance(surface.start(h), surface.end(h)) / perimeter);
        rim.parted = rim.parted || facet.parted;
        rim.stitched = rim.stitched || surface.firstHome[surface.mesh.from(h)] >= 0;
    }
    rim.warp = heights.diagonal() / 2;
    return rim;
}

void capRims(Shell& shell, const PatchRules& rules) {
    const Mesh& mesh = shell.surface.mesh;
    std::vector<bool> onRim(mesh.points.size());
    for (const Rim& rim : shell.rims)
        if (rim.halfEdges.size() > 3)
            for (const int h : rim.halfEdges) onRim[mesh.from(h)] = true;
    auto keyOf = [](int a, int b) { return uint64_t(std::min(a, b)) << 32 | uint64_t(std::max(a, b)); };
    std::unordered_set<uint64_t> edges;
    for (int h = 0; h < shell.surface.halfEdgeCount(); ++h)
        if (onRim[mesh.from(h)] && onRim[mesh.to(h)]) edges.insert(keyOf(mesh.from(h), mesh.to(h)));

    tbb::parallel_for_each(shell.rims, [&](Rim& rim) {
        PatchRules own = rules;
        own.isJoined = [&](int a, int b) {
            return edges.contains(keyOf(mesh.from(rim.halfEdges[a]), mesh.from(rim.halfEdges[b])));
        };
        rim.cap = patching::capOf(rim.points, own);
        rim.capArea = patching::areaOf(rim.cap, rim.points);
    });
}

void measure(Shell& shell, const Soup& soup) {
    std::pair<double, uint64_t> largest;
    for (int t = 0; t < shell.surface.mesh.triangleCount(); ++t) {
        const int component = soup.components.of[shell.surface.facets[t].source];
        largest = std::max(largest, {soup.componentAreas[component], soup.componentHashes[component]});
        shell.area += norm(shell.surface.mesh.areaVector(t));
    }
    shell.hash = largest.second;
    shell.box = boxOf(shell.surface.mesh);
}

}  // namespace

Shell shellOf(LinkedMesh surface, const Soup& soup, double tolerance, const PatchRules& rules,
              const Overrides& overrides, std::vector<Finding>& findings) {
    Shell shell{.surface = std::move(surface), .tolerance = tolerance};
    measure(shell, soup);
    std::vector<RimEdges> rims = traceRims(shell.surface);
    const bool trimmed = removeFins(shell, rims, soup, rules, overrides, findings);
    if (trimmed) rims = traceRims(shell.surface);
    if (closeSlits(shell.surface, rims) || trimmed) {
        shell.surface = compacted(shell.surface);
        rims = traceRims(shell.surface);
    }
    for (RimEdges& border : rims) shell.rims.push_back(rimOf(shell.surface, std::move(border), soup));
    if (!rims.empty()) capRims(shell, rules);
    return shell;
}

std::vector<Segment> linesOf(const Loop& loop) {
    std::vector<Segment> lines;
    for (size_t i = 0; i < loop.size(); ++i) lines.push_back({loop[i], loop[(i + 1) % loop.size()]});
    return lines;
}

}  // namespace brepair::repairing
