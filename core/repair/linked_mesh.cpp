#include "core/repair/linked_mesh.h"

#include <algorithm>
#include <utility>

#include "core/geometry/disjoint_sets.h"
#include "core/geometry/parallel.h"

namespace brepair::repairing {

int LinkedMesh::nextOnBorder(int h) const {
    h = nextHalfEdge(h);
    while (twins[h] >= 0) h = nextHalfEdge(twins[h]);
    return h;
}

int LinkedMesh::addPoint(const Vec3& point) {
    mesh.points.push_back(point);
    firstHome.push_back(-1);
    return mesh.pointCount() - 1;
}

int LinkedMesh::addTriangle(const std::array<int, 3>& corners, const Facet& facet) {
    mesh.triangles.push_back(corners);
    facets.push_back(facet);
    twins.insert(twins.end(), 3, -1);
    return mesh.triangleCount() - 1;
}

void LinkedMesh::glue(int a, int b) {
    if (a >= 0) twins[a] = b;
    if (b >= 0) twins[b] = a;
}

void LinkedMesh::removeTriangle(int t) {
    for (int h = 3 * t; h < 3 * t + 3; ++h) {
        if (twins[h] >= 0 && twins[twins[h]] == h) twins[twins[h]] = -1;
        twins[h] = -1;
    }
    mesh.triangles[t] = {-1, -1, -1};
}

int LinkedMesh::splitSide(int h, int vertex) {
    const int after = nextHalfEdge(h);
    facets[h / 3].touched = true;
    const int added = 3 * addTriangle({vertex, mesh.to(h), apex(h)}, Facet(facets[h / 3]));
    mesh.triangles[h / 3][after % 3] = vertex;
    glue(added + 1, twins[after]);
    glue(added + 2, after);
    return added;
}

void LinkedMesh::move(int vertex, const Vec3& place) {
    if (squaredDistance(mesh.points[vertex], place) == 0) return;
    if (firstHome[vertex] < 0) adoptHomes(vertex, vertex);
    mesh.points[vertex] = place;
}

bool LinkedMesh::mayMove(int vertex, const Vec3& place, double tolerance) const {
    if (firstHome[vertex] < 0) return distance(mesh.points[vertex], place) <= tolerance;
    for (int home = firstHome[vertex]; home >= 0; home = homes[home].next)
        if (distance(homes[home].point, place) > tolerance) return false;
    return true;
}

namespace {

void addHome(LinkedMesh& surface, int vertex, const Vec3& point) {
    surface.homes.push_back({point, surface.firstHome[vertex]});
    surface.firstHome[vertex] = int(surface.homes.size()) - 1;
}

void copyHomes(LinkedMesh& surface, int vertex, const LinkedMesh& source, int other) {
    for (int home = source.firstHome[other]; home >= 0; home = source.homes[home].next)
        addHome(surface, vertex, Vec3(source.homes[home].point));
}

}  // namespace

void LinkedMesh::adoptHomes(int vertex, int other) {
    const bool otherIsHome = firstHome[other] < 0;
    if (firstHome[vertex] < 0) addHome(*this, vertex, mesh.points[vertex]);
    if (other == vertex) return;
    otherIsHome ? addHome(*this, vertex, mesh.points[other]) : copyHomes(*this, vertex, *this, other);
}

void turnOver(LinkedMesh& surface, const std::vector<bool>& turn) {
    if (std::ranges::find(turn, true) == turn.end()) return;
    for (int& twin : surface.twins)
        if (twin >= 0 && turn[twin / 3]) twin = turnedHalfEdge(twin);
    for (int t = 0; t < surface.mesh.triangleCount(); ++t) {
        if (!turn[t]) continue;
        std::swap(surface.mesh.triangles[t][1], surface.mesh.triangles[t][2]);
        std::swap(surface.twins[3 * t], surface.twins[3 * t + 2]);
        surface.facets[t].turned = !surface.facets[t].turned;
    }
}

void append(LinkedMesh& surface, const LinkedMesh& other) {
    auto shifted = [](int id, size_t base) { return id < 0 ? id : id + int(base); };
    const size_t points = surface.mesh.points.size();
    const size_t halfEdges = surface.twins.size();
    const size_t homes = surface.homes.size();
    if (points == 0 && halfEdges == 0) {
        surface = other;
        return;
    }
    append(surface.mesh, other.mesh);
    surface.facets.insert(surface.facets.end(), other.facets.begin(), other.facets.end());
    for (const int twin : other.twins) surface.twins.push_back(shifted(twin, halfEdges));
    for (const int home : other.firstHome) surface.firstHome.push_back(shifted(home, homes));
    for (const Home& home : other.homes) surface.homes.push_back({home.point, shifted(home.next, homes)});
}

Labels componentsOf(const LinkedMesh& surface) {
    DisjointSets sets(surface.facets.size());
    for (int h = 0; h < surface.halfEdgeCount(); ++h)
        if (unsigned(surface.twins[h]) < unsigned(h)) sets.unite(h / 3, surface.twins[h] / 3);
    Labels labels{std::vector<int>(surface.facets.size(), -1)};
    for (int t = 0; t < surface.mesh.triangleCount(); ++t) {
        if (surface.isRemoved(t)) continue;
        const int first = sets.find(t);
        labels.of[t] = first == t ? labels.count++ : labels.of[first];
    }
    return labels;
}

namespace {

/// For each vertex, whether its triangles are one fan that has no other vertex at its hub.
std::vector<char> findPlainVertices(const LinkedMesh& surface) {
    struct Star {
        int size = 0;
        int halfEdge = 0;
    };
    std::vector<Star> stars(surface.mesh.points.size());
    for (int t = 0; t < surface.mesh.triangleCount(); ++t) {
        for (int k = 0; k < 3 && !surface.isRemoved(t); ++k) {
            Star& star = stars[surface.mesh.triangles[t][k]];
            star = {star.size + 1, 3 * t + k};
        }
    }
    std::vector<char> plain(stars.size());
    forEachIndex(surface.mesh.pointCount(), [&](int v) {
        int left = stars[v].size;
        if (left == 0) return;
        surface.walkFan(stars[v].halfEdge,
                        [&](int h) { return (left = surface.mesh.from(h) == v ? left - 1 : -1) >= 0; });
        plain[v] = char(left == 0);
    });
    return plain;
}

}  // namespace

std::vector<LinkedMesh> partition(const LinkedMesh& surface, const Labels& labels) {
    std::vector<int> counts(labels.count);
    std::vector<int> slots(labels.of.size(), -1);
    for (size_t t = 0; t < slots.size(); ++t)
        if (labels.of[t] >= 0) slots[t] = counts[labels.of[t]]++;
    std::vector<LinkedMesh> parts(labels.count);
    // Cutting the fans apart may add some vertices.
    const double share = 1.1 * surface.mesh.pointCount() / std::max(1, surface.mesh.triangleCount());
    for (int label = 0; label < labels.count; ++label) {
        parts[label].mesh.triangles.assign(counts[label], {-1, -1, -1});
        parts[label].twins.resize(3 * size_t(counts[label]));
        parts[label].facets.resize(counts[label]);
        parts[label].mesh.points.reserve(size_t(share * counts[label]) + 2);
        parts[label].firstHome.reserve(parts[label].mesh.points.capacity());
    }

    forEachIndex(int(slots.size()), [&](int t) {
        if (slots[t] < 0) return;
        LinkedMesh& part = parts[labels.of[t]];
        part.facets[slots[t]] = surface.facets[t];
        for (int k = 0; k < 3; ++k) {
            const int twin = surface.twins[3 * t + k];
            part.twins[3 * slots[t] + k] = twin < 0 ? -1 : 3 * slots[twin / 3] + twin % 3;
        }
    });

    const std::vector<char> plain = findPlainVertices(surface);
    // For a plain vertex, what it has become; for another, the last fan that it was met in.
    std::vector<int> seen(plain.size(), -1);
    auto addFan = [&](LinkedMesh& part, int first) {
        const int vertex = part.addPoint(surface.start(first));
        bool holdsUnmoved = false;
        surface.walkFan(first, [&](int h) {
            part.mesh.triangles[slots[h / 3]][h % 3] = vertex;
            const int old = surface.mesh.from(h);
            if (std::exchange(seen[old], first) == first) return true;
            holdsUnmoved = holdsUnmoved || surface.firstHome[old] < 0;
            copyHomes(part, vertex, surface, old);
            return true;
        });
        if (holdsUnmoved && part.firstHome[vertex] >= 0) addHome(part, vertex, surface.start(first));
    };
    for (int t = 0; t < int(slots.size()); ++t) {
        if (slots[t] < 0) continue;
        LinkedMesh& part = parts[labels.of[t]];
        for (int k = 0; k < 3; ++k) {
            const int old = surface.mesh.triangles[t][k];
            int& corner = part.mesh.triangles[slots[t]][k];
            if (plain[old] == 0) {
                if (corner < 0) addFan(part, 3 * t + k);
                continue;
            }
            if (seen[old] < 0) copyHomes(part, seen[old] = part.addPoint(surface.mesh.points[old]), surface, old);
            corner = seen[old];
        }
    }
    return parts;
}

LinkedMesh compacted(const LinkedMesh& surface) {
    Labels labels{std::vector<int>(surface.facets.size()), 1};
    for (int t = 0; t < surface.mesh.triangleCount(); ++t)
        if (surface.isRemoved(t)) labels.of[t] = -1;
    return std::move(partition(surface, labels)[0]);
}

}  // namespace brepair::repairing
