#include "core/repair/soup.h"

#include <algorithm>
#include <map>
#include <numeric>
#include <unordered_map>
#include <utility>

#include "core/geometry/disjoint_sets.h"
#include "core/geometry/errors.h"
#include "core/geometry/parallel.h"
#include "core/mesh/adjacency.h"
#include "core/mesh/weld.h"
#include "core/repair/sheets.h"

namespace brepair::repairing {
namespace {

/// A triangle of the input with its corners in ascending order; `odd` if that turned it over.
struct Entry {
    std::array<int, 3> corners;
    bool odd;
    int input;
};

std::vector<Entry> sortedEntries(const Mesh& mesh) {
    // A counting sort by the first corner leaves only a handful of entries to sort for each.
    std::vector<int> start(mesh.points.size() + 1);
    for (const auto& corners : mesh.triangles) ++start[std::ranges::min(corners)];
    std::partial_sum(start.begin(), start.end(), start.begin());
    std::vector<Entry> entries(mesh.triangles.size());
    for (int t = 0; t < mesh.triangleCount(); ++t) {
        const auto [a, b, c] = mesh.triangles[t];
        const int low = std::min({a, b, c});
        const int next = a == low ? b : b == low ? c : a;
        const int last = a == low ? c : b == low ? a : b;
        entries[--start[low]] = {{low, std::min(next, last), std::max(next, last)}, next > last, t};
    }
    forEachIndex(mesh.pointCount(), [&](int v) {
        std::sort(entries.begin() + start[v], entries.begin() + start[v + 1], [](const Entry& a, const Entry& b) {
            return std::tie(a.corners[1], a.corners[2], a.odd, a.input) <
                   std::tie(b.corners[1], b.corners[2], b.odd, b.input);
        });
    });
    return entries;
}

/// Whether as many half-edges run each way along every edge, but for a rare chance. Two that do cancel in this sum.
bool isBalanced(const Mesh& mesh) {
    auto imbalanceOf = [&](int t) {
        auto term = [](uint64_t from, uint64_t to) { return from * to * (to - from); };
        const auto [a, b, c] = mesh.triangles[t];
        return term(a, b) + term(b, c) + term(c, a);
    };
    return foldOver(mesh.triangleCount(), imbalanceOf) == 0;
}

/// Whether the indices of a mesh already close it; then they, not the positions, say which bodies merely touch.
bool isClosedAsIndexed(const Mesh& mesh) {
    return mesh.points.size() <= 3 * mesh.triangles.size() / 2 && isBalanced(mesh) &&
           std::ranges::count(twinsOf(mesh), -1) == 0;
}

void checkCoordinates(const Mesh& input) {
    auto isUsable = [](const Vec3& point) { return norm(point) <= std::numeric_limits<float>::max(); };
    if (std::ranges::all_of(input.points, isUsable)) return;
    for (int h = 0; h < 3 * input.triangleCount(); ++h)
        if (!isUsable(input.points[input.from(h)]))
            throw InputError(fmt::format("triangle {} has a coordinate that is not a usable number", h / 3 + 1));
}

/// `input` with its points sorted, and welded unless that could join bodies that it keeps apart.
Mesh weldedOf(const Mesh& input) {
    Mesh welded = weld(input);
    if (welded.points.size() == input.points.size() || !isClosedAsIndexed(input)) return welded;
    return sortPoints(input);
}

/// Likewise for each volume that is closed by itself. The others may be faces of one body, and are welded together.
Mesh weldedApart(const Mesh& input, const std::vector<MeshPart>& runs) {
    std::map<std::tuple<int, int, bool>, std::vector<int>> volumes;
    for (int t = 0; t < input.triangleCount(); ++t) {
        const MeshPart& run = runs[runOf(runs, t)];
        volumes[{run.part, run.volume, run.negative}].push_back(t);
    }
    Mesh all{{}, input.triangles};
    auto add = [&](const Mesh& welded, const std::vector<int>& triangles) {
        for (size_t i = 0; i < triangles.size(); ++i)
            for (int k = 0; k < 3; ++k) all.triangles[triangles[i]][k] = all.pointCount() + welded.triangles[i][k];
        all.points.insert(all.points.end(), welded.points.begin(), welded.points.end());
    };
    std::vector<int> open;
    for (const auto& [key, triangles] : volumes) {
        const Mesh welded = weldedOf(subMeshOf(input, triangles));
        if (isBalanced(welded))
            add(welded, triangles);
        else
            open.insert(open.end(), triangles.begin(), triangles.end());
    }
    if (!open.empty()) add(weldedOf(subMeshOf(input, open)), open);
    return sortPoints(all);
}

class SoupBuilder {
public:
    SoupBuilder(Mesh welded, bool singlePrecision) : welded_(std::move(welded)) {
        soup_.precision = {boxOf(welded_), singlePrecision};
    }

    Soup build() {
        keepOneOfEach();
        if (soup_.inputs.empty()) throw InputError("the model holds no triangle with three different corners");
        hashTriangles();
        const Sheets sheets = joinSheets(soup_.surface, copies_, soup_.precision);
        soup_.trustOrientation = sheets.trustOrientation;
        auto coincide = [](const Vec3& a, const Vec3& b) { return squaredDistance(a, b) == 0; };
        soup_.mayTouch =
            !sheets.crowded.empty() || std::ranges::adjacent_find(welded_.points, coincide) != welded_.points.end();
        adoptSecondWalls(sheets.doubled);
        const auto weldedCorners = std::exchange(soup_.surface, compacted(soup_.surface)).mesh.triangles;
        nameComponents();
        recordRemovals();
        recordEdges(sheets.crowded, FaultKind::NonManifoldEdge, "shared by more than two triangles");
        recordEdges(sheets.cuts, FaultKind::NonOrientable, "cut, because the surface is one-sided");
        recordPinchedVertices(weldedCorners, sheets);
        return std::move(soup_);
    }

private:
    void keepOneOfEach() {
        const std::vector<Entry> entries = sortedEntries(welded_);
        LinkedMesh& surface = soup_.surface;
        surface.mesh.triangles.reserve(entries.size());
        surface.facets.reserve(entries.size());
        soup_.inputs.reserve(entries.size());
        copies_.reserve(entries.size());
        surface.mesh.points = welded_.points;
        surface.firstHome.assign(welded_.points.size(), -1);
        for (size_t first = 0, end = 0; first < entries.size(); first = end) {
            const auto [a, b, c] = entries[first].corners;
            int odd = 0;
            for (; end < entries.size() && entries[end].corners == entries[first].corners; ++end)
                odd += int(entries[end].odd);
            if (a == b || b == c) {
                for (size_t i = first; i < end; ++i) collapsed_.push_back(entries[i].input);
                continue;
            }
            const int even = int(end - first) - odd;
            const int t = surface.mesh.triangleCount();
            surface.mesh.triangles.push_back(odd > even ? std::array{a, c, b} : std::array{a, b, c});
            surface.facets.push_back({t});
            const size_t kept = odd > even ? end - 1 : first;
            soup_.inputs.push_back(entries[kept].input);
            copies_.push_back(end - first == 1 ? Copies::One : odd * even > 0 ? Copies::Opposed : Copies::Alike);
            // The one at the far end comes first: if any faces the other way, that does.
            for (size_t i = 1; i < end - first; ++i)
                repeats_.insert({t, entries[odd > even ? first + i - 1 : end - i].input});
        }
    }

    /// As `hashOf` three points does, but with each point hashed once.
    void hashTriangles() {
        const Mesh& mesh = soup_.surface.mesh;
        std::vector<uint64_t> points(mesh.points.size());
        forEachIndex(mesh.pointCount(), [&](int v) { points[v] = hashOf(mesh.points[v]); });
        soup_.hashes.resize(mesh.triangles.size());
        forEachIndex(mesh.triangleCount(), [&](int t) {
            const auto [a, b, c] = mesh.triangles[t];
            soup_.hashes[t] = scramble(points[a] + points[b] + points[c]);
        });
    }

    void adoptSecondWalls(const std::vector<int>& doubled) {
        for (const int original : doubled) {
            const auto repeat = repeats_.lower_bound(original);
            soup_.inputs.push_back(repeat->second);
            soup_.hashes.push_back(scramble(soup_.hashes[original]));
            repeats_.erase(repeat);
        }
    }

    void nameComponents() {
        soup_.components = componentsOf(soup_.surface);
        soup_.componentHashes.resize(soup_.components.count);
        soup_.componentAreas.resize(soup_.components.count);
        soup_.inputPieces.assign(welded_.triangles.size(), -1);
        for (size_t t = 0; t < soup_.inputs.size(); ++t) {
            soup_.componentHashes[soup_.components.of[t]] += soup_.hashes[t];
            soup_.componentAreas[soup_.components.of[t]] += norm(soup_.surface.mesh.areaVector(int(t)));
            soup_.inputPieces[soup_.inputs[t]] = soup_.components.of[t];
        }
        // Bodies that the input's indices keep apart may be exact copies of each other.
        std::unordered_map<uint64_t, int> seen;
        std::vector<int> ranks;
        for (uint64_t& hash : soup_.componentHashes) {
            ranks.push_back(seen[hash]++);
            hash += ranks.back();
        }
        for (size_t t = 0; t < soup_.hashes.size(); ++t) soup_.hashes[t] += ranks[soup_.components.of[t]];
    }

    void recordRemoval(std::vector<int> inputs, FaultKind cause, std::string_view what) {
        std::vector<Segment> lines;
        uint64_t hash = 0;
        for (const int t : inputs) {
            auto corners = welded_.triangles[t];
            std::ranges::sort(corners);
            for (int k = 0; k < 3; ++k)
                lines.push_back({welded_.points[corners[k]], welded_.points[corners[(k + 1) % 3]]});
            hash += hashOf(welded_.corner(t, 0), welded_.corner(t, 1), welded_.corner(t, 2));
        }
        Decision decision{.id = {DecisionKind::Removal, scramble(hash)},
                          .chosen = {Action::Discard},
                          .reason = fmt::format("{} {}", counted(inputs.size(), "triangle"), what),
                          .place = placeOf(std::move(lines))};
        decision.size = decision.place.box.diagonal();
        decision.place.inputElements = std::move(inputs);
        soup_.findings.push_back({std::move(decision), cause});
    }

    void recordRemovals() {
        if (!collapsed_.empty()) recordRemoval(collapsed_, FaultKind::Degenerate, "with two corners in one place");
        std::map<int, std::vector<int>> byComponent;
        for (const auto& [t, input] : repeats_) byComponent[soup_.components.of[t]].push_back(input);
        for (auto& [component, inputs] : byComponent)
            recordRemoval(std::move(inputs), FaultKind::Duplicate, "repeated");
    }

    void recordContact(std::vector<Segment> lines, FaultKind cause, std::string reason) {
        auto hash = uint64_t(cause);
        for (const auto& [from, to] : lines) hash += scramble(hashOf(from) + hashOf(to));
        Decision decision{.id = {DecisionKind::Contact, hash},
                          .chosen = {Action::Separate},
                          .reason = std::move(reason),
                          .place = placeOf(std::move(lines))};
        decision.size = decision.place.box.diagonal();
        soup_.findings.push_back({std::move(decision), cause});
    }

    /// One finding for each connected set of edges.
    void recordEdges(const std::vector<std::array<int, 2>>& edges, FaultKind cause, std::string_view what) {
        if (edges.empty()) return;
        DisjointSets sets(welded_.points.size());
        for (const auto [a, b] : edges) sets.unite(a, b);
        std::map<int, std::vector<Segment>> lines;
        for (const auto [a, b] : edges) lines[sets.find(a)].push_back({welded_.points[a], welded_.points[b]});
        for (const auto& [set, some] : lines)
            recordContact(some, cause, fmt::format("{} {}", counted(some.size(), "edge"), what));
    }

    /// Finds the vertices where a whole fan meets another. Open fans that meet belong to a crack or a hole.
    void recordPinchedVertices(const std::vector<std::array<int, 3>>& weldedCorners, const Sheets& sheets) {
        const LinkedMesh& surface = soup_.surface;
        if (collapsed_.empty() && surface.mesh.points.size() == welded_.points.size()) return;
        std::vector<int> pointOf(surface.mesh.points.size());
        std::vector<bool> open(surface.mesh.points.size());
        for (int h = 0; h < surface.halfEdgeCount(); ++h) {
            pointOf[surface.mesh.from(h)] = weldedCorners[h / 3][h % 3];
            if (surface.twins[h] < 0) open[surface.mesh.from(h)] = true;
        }
        std::vector<int> fans(welded_.points.size());
        for (const int point : pointOf) ++fans[point];
        for (const auto [a, b] : sheets.crowded) fans[a] = fans[b] = 0;
        for (const int t : sheets.doubled)
            for (const int point : weldedCorners[t]) fans[point] = 0;
        for (size_t v = 0; v < pointOf.size(); ++v) {
            if (open[v] || fans[pointOf[v]] < 2) continue;
            const Vec3& point = surface.mesh.points[v];
            recordContact({{point, point}}, FaultKind::NonManifoldVertex,
                          fmt::format("{} surfaces touch at one vertex", std::exchange(fans[pointOf[v]], 0)));
        }
    }

    Soup soup_;
    Mesh welded_;
    std::vector<Copies> copies_;
    std::vector<int> collapsed_;
    std::multimap<int, int> repeats_;  ///< From a kept triangle to the inputs that repeat it.
};

}  // namespace

Soup soupOf(Mesh input, std::vector<MeshPart> runs, bool singlePrecision) {
    checkCoordinates(input);
    if (runs.empty()) runs.emplace_back();
    auto isApart = [&](const MeshPart& run) { return run.part != runs[0].part || run.volume != runs[0].volume; };
    input = std::ranges::any_of(runs, isApart) ? weldedApart(input, runs) : weldedOf(input);
    Soup soup = SoupBuilder(std::move(input), singlePrecision).build();
    soup.runs = std::move(runs);
    return soup;
}

}  // namespace brepair::repairing
