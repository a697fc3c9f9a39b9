#include "core/repair/body.h"

#include <algorithm>
#include <map>
#include <set>
#include <utility>

#include "core/geometry/disjoint_sets.h"
#include "core/geometry/parallel.h"
#include "core/repair/curved_patch.h"
#include "core/repair/degenerate.h"
#include "core/repair/untangle.h"

namespace brepair::repairing {
namespace {

/// The shells of a piece in one surface, while its holes are filled.
class Filler {
public:
    Filler(const Piece& piece, const Shells& shells) : piece_(piece) {
        for (const auto& [shell, turned] : piece.members) {
            firstHalfEdges_[shell] = surface_.halfEdgeCount();
            append(surface_, shells[shell]->surface);
            turn_.resize(surface_.facets.size(), turned);
        }
    }

    LinkedMesh fill() {
        for (int index = 0; index < int(piece_.openings.size()); ++index) {
            const Hole& hole = *piece_.openings[index].hole;
            const Action action = piece_.openings[index].decision.chosen.action;
            if (action == Action::Bridge || action == Action::MergeWith) addPatch(hole.sides, hole.patch, index);
            if (action != Action::Fill && action != Action::Merge) continue;
            for (const Hole::Side& side : hole.sides) addPatch({{side.shell, side.rim}}, side.rim->cap, index);
        }
        turnOver(surface_, turn_);
        if (pinched_) return compacted(surface_);
        return std::move(surface_);
    }

private:
    void addPatch(const std::vector<Hole::Side>& sides, const Patch& patch, int hole) {
        std::vector<int> vertices;
        std::map<std::pair<int, int>, int> unmatched;  // From the corners of an edge to the half-edge on it.
        auto match = [&](int a, int b, int h) {
            const auto [found, isNew] = unmatched.try_emplace(std::minmax(a, b), h);
            if (isNew) return;
            surface_.glue(h, found->second);
            unmatched.erase(found);
        };
        for (const Hole::Side& side : sides) {
            const int base = int(vertices.size());
            const int count = int(side.rim->halfEdges.size());
            auto corner = [&](int i) { return base + (side.backward ? count - 1 - i % count : i % count); };
            vertices.resize(base + count);
            for (int i = 0; i < count; ++i) {
                const int h = firstHalfEdges_[side.shell] + side.rim->halfEdges[i];
                vertices[corner(i)] = surface_.mesh.from(h);
                match(corner(i), corner(i + 1), h);
                const int next = firstHalfEdges_[side.shell] + side.rim->halfEdges[(i + 1) % count];
                pinched_ = pinched_ || surface_.mesh.to(h) != surface_.mesh.from(next);
            }
        }
        const bool turned = turn_[firstHalfEdges_[sides[0].shell] / 3];
        for (const auto [a, b, c] : patch) {
            const std::array corners = {c, b, a};
            const int t =
                surface_.addTriangle({vertices[c], vertices[b], vertices[a]}, {.source = -1 - hole, .touched = true});
            turn_.push_back(turned);
            for (int k = 0; k < 3; ++k) match(corners[k], corners[(k + 1) % 3], 3 * t + k);
        }
    }

    const Piece& piece_;
    LinkedMesh surface_;
    std::vector<bool> turn_;
    bool pinched_ = false;               ///< A patch has joined two vertices that are in one place.
    std::map<int, int> firstHalfEdges_;  ///< By shell.
};

/// Draws the patch of each hole that is to be merged together into one vertex, as far as the surface stays a manifold.
void shrinkPatches(Editor& editor, const Piece& piece, const Precision& precision) {
    const LinkedMesh& surface = editor.surface();
    std::map<int, std::set<int>> verticesOfHole;
    for (int t = 0; t < surface.mesh.triangleCount(); ++t) {
        const int hole = -1 - surface.facets[t].source;
        if (hole >= 0 && !surface.isRemoved(t) && piece.openings[hole].decision.chosen.action == Action::Merge)
            verticesOfHole[hole].insert(surface.mesh.triangles[t].begin(), surface.mesh.triangles[t].end());
    }
    for (const auto& entry : verticesOfHole) {
        const Vec3 centre = precision.rounded(piece.openings[entry.first].hole->sides[0].rim->box.centre());
        auto mayMove = [&](int v) { return entry.second.contains(v) && surface.mayMove(v, centre, piece.tolerance); };
        for (bool shrank = true; std::exchange(shrank, false);) {
            for (const int vertex : entry.second) {
                const std::vector<int> star = editor.star(vertex);
                const auto edge = std::ranges::find_if(star, [&](int h) {
                    return mayMove(vertex) && mayMove(surface.mesh.to(h)) && editor.canCollapse(h);
                });
                if (edge == star.end()) continue;
                editor.collapse(*edge, centre);
                shrank = true;
            }
        }
    }
}

void curvePatches(Editor& editor, const Piece& piece, const Precision& precision) {
    const LinkedMesh& surface = editor.surface();
    std::map<int, std::vector<int>> patches;
    for (int t = 0; t < surface.mesh.triangleCount(); ++t) {
        const int hole = -1 - surface.facets[t].source;
        if (hole >= 0 && !surface.isRemoved(t) && piece.openings[hole].decision.chosen.action == Action::Fill &&
            piece.openings[hole].hole->sides.size() == 1)
            patches[hole].push_back(t);
    }
    for (auto& [hole, patch] : patches) curvePatch(editor, std::move(patch), precision);
}

std::vector<Segment> outlinesOf(const Mesh& mesh, const std::vector<TrianglePair>& pairs) {
    std::vector<Segment> lines;
    for (const TrianglePair& pair : pairs)
        for (const int t : pair)
            for (int k = 0; k < 3; ++k) lines.push_back({mesh.corner(t, k), mesh.corner(t, (k + 1) % 3)});
    return lines;
}

void mendDegenerate(Editor& editor, const Piece& piece, const Precision& precision, Body& body) {
    std::vector<Segment> lines = removeDegenerate(editor, precision, piece.tolerance);
    if (lines.empty()) return;
    Decision decision{.id = {DecisionKind::Removal, piece.decision.id.hash},
                      .chosen = {Action::Discard},
                      .reason = fmt::format("{} with no area", counted(lines.size(), "triangle")),
                      .size = precision.resolution,
                      .place = placeOf(std::move(lines))};
    body.findings.push_back({std::move(decision), FaultKind::Degenerate});
}

void mendCrossings(Editor& editor, const Piece& piece, const Precision& precision, const Overrides& overrides,
                   std::shared_ptr<CrossingSurvey>& survey, const Message_ProgressScope& progress, Body& body) {
    const LinkedMesh& surface = editor.surface();
    bool cracked = false;
    for (int v = 0; v < surface.mesh.pointCount() && !cracked; ++v)
        cracked = !surface.mayMove(v, surface.mesh.points[v], precision.leastTolerance() + precision.step);
    CrossingFinder finder(surface, survey);
    const std::vector<TrianglePair> pairs = crossingsToMend(surface, finder, cracked);
    body.crosses = !finder.pairs().empty();
    if (pairs.empty()) return;

    const DecisionId id = crossingIdOf(piece);
    const bool leave = overrides.says(id, Action::Leave);
    Decision decision{.id = id,
                      .chosen = {leave ? Action::Leave : Action::Untangle},
                      .alternatives = {{leave ? Action::Untangle : Action::Leave}},
                      .size = piece.tolerance,
                      .overridden = leave || overrides.says(id, Action::Untangle),
                      .place = placeOf(outlinesOf(surface.mesh, pairs))};
    const std::vector<TrianglePair> left =
        leave ? pairs : untangle(editor, finder, pairs, cracked, precision, piece.tolerance, progress);
    decision.reason = fmt::format("{} of triangles crossed once the shell was joined; {} left",
                                  counted(pairs.size(), "pair"), left.size());
    decision.confidence = left.empty() ? 0.9 : 0.1;
    body.findings.push_back({std::move(decision)});
    body.crosses = !finder.pairs().empty();
    if (!body.closed) body.faults = faultsOf(surface.mesh, left);
}

void faceOutwards(Body& body) {
    const Mesh& mesh = body.surface.mesh;
    const double vote = foldOver(mesh.triangleCount(), [&](int t) {
        if (body.closed) return dot(mesh.corner(t, 0) - mesh.points[0], mesh.areaVector(t));
        const Facet& facet = body.surface.facets[t];
        return facet.source < 0 ? 0 : norm(mesh.areaVector(t)) * (facet.turned ? -1 : 1);
    });
    if (vote < 0) turnOver(body.surface, std::vector<bool>(mesh.triangles.size(), true));
}

}  // namespace

Body bodyOf(const Piece& piece, const Shells& shells, const Precision& precision, const Overrides& overrides,
            std::shared_ptr<CrossingSurvey>& survey, const Message_ProgressScope& progress) {
    Body body{Filler(piece, shells).fill()};
    LinkedMesh& surface = body.surface;
    // Not before now, so that no decision, and no id, depends on the format of the output.
    forEachIndex(surface.mesh.pointCount(),
                 [&](int v) { surface.mesh.points[v] = precision.rounded(surface.mesh.points[v]); });
    const bool reshaped = std::ranges::any_of(surface.facets, &Facet::touched);
    body.closed = std::ranges::count(surface.twins, -1) == 0;
    separateDoubleEdges(surface, precision);

    Editor editor(surface);
    shrinkPatches(editor, piece, precision);
    curvePatches(editor, piece, precision);
    mendDegenerate(editor, piece, precision, body);
    const bool isFoil = piece.flat && body.closed;
    if (reshaped && !isFoil) mendCrossings(editor, piece, precision, overrides, survey, progress, body);
    if (!reshaped && !isFoil) body.crosses = !CrossingFinder(surface, survey).pairs().empty();

    if (std::ranges::any_of(surface.mesh.triangles, [](const auto& corners) { return corners[0] < 0; }))
        surface = compacted(surface);
    body.box = boxOf(surface.mesh);
    faceOutwards(body);
    return body;
}

std::vector<Fault> faultsOf(const Mesh& mesh, const std::vector<TrianglePair>& crossings) {
    std::vector<Fault> faults;
    if (crossings.empty()) return faults;
    DisjointSets sets(mesh.points.size());
    for (const TrianglePair& pair : crossings)
        for (const int t : pair)
            for (const int vertex : mesh.triangles[t]) sets.unite(mesh.triangles[pair[0]][0], vertex);
    std::map<int, std::vector<TrianglePair>> tangles;
    for (const TrianglePair& pair : crossings) tangles[sets.find(mesh.triangles[pair[0]][0])].push_back(pair);
    for (const auto& [vertex, pairs] : tangles) {
        Place place = placeOf(outlinesOf(mesh, pairs));
        faults.push_back({FaultKind::Intersection, fmt::format("triangles cross in {}", counted(pairs.size(), "place")),
                          place.box.diagonal(), std::move(place)});
    }
    return faults;
}

}  // namespace brepair::repairing
