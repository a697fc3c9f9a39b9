#include "tests/core/repair/soups.h"

#include <algorithm>
#include <map>
#include <random>
#include <set>

#include "core/geometry/disjoint_sets.h"
#include "core/geometry/predicates.h"
#include "core/mesh/mesh_shape.h"

namespace brepair::test {

Mesh grid(const std::function<Vec3(double, double)>& surface, int columns, int rows) {
    Mesh mesh;
    for (int j = 0; j <= rows; ++j)
        for (int i = 0; i <= columns; ++i) mesh.points.push_back(surface(double(i) / columns, double(j) / rows));
    for (int j = 0; j < rows; ++j) {
        for (int i = 0; i < columns; ++i) {
            const int low = j * (columns + 1) + i;
            const int high = low + columns + 1;
            for (const auto& triangle : {std::array{low, low + 1, high + 1}, std::array{low, high + 1, high}}) {
                mesh.triangles.push_back(triangle);
                if (norm(mesh.areaVector(mesh.triangleCount() - 1)) == 0) mesh.triangles.pop_back();
            }
        }
    }
    return mesh;
}

Mesh sheet(const Vec3& origin, const Vec3& u, const Vec3& v, int cells) {
    return grid([&](double s, double t) { return origin + u * s + v * t; }, cells, cells);
}

std::vector<Mesh> boxFaces(const Vec3& low, const Vec3& high, int cells) {
    std::vector<Mesh> faces;
    for (int face = 0; face < 6; ++face) {
        auto point = [&](double s, double t) {
            std::array<double, 3> shares{};
            shares[face / 2] = face % 2;
            shares[(face / 2 + 1) % 3] = face % 2 == 1 ? s : t;
            shares[(face / 2 + 2) % 3] = face % 2 == 1 ? t : s;
            return Vec3(std::lerp(low.X(), high.X(), shares[0]), std::lerp(low.Y(), high.Y(), shares[1]),
                        std::lerp(low.Z(), high.Z(), shares[2]));
        };
        faces.push_back(grid(point, cells, cells));
    }
    return faces;
}

Mesh boxMesh(const Vec3& low, const Vec3& high, int cells) { return together(boxFaces(low, high, cells)); }

Mesh revolved(const std::vector<std::array<double, 2>>& profile, int sides) {
    const int rows = int(profile.size()) - 1;
    auto point = [&](double s, double t) {
        const auto [radius, z] = profile[std::lround(t * rows)];
        const double angle = s == 1 ? 0 : 2 * pi * s;
        return Vec3(radius * std::cos(angle), radius * std::sin(angle), z);
    };
    return grid(point, sides, rows);
}

std::vector<std::array<double, 2>> arc(double from, double to, int steps, double lift) {
    std::vector<std::array<double, 2>> profile;
    for (int i = 0; i <= steps; ++i) {
        const double latitude = std::lerp(from, to, double(i) / steps);
        profile.push_back(
            {std::abs(latitude) == 90 ? 0 : 10 * std::cos(latitude * degree), 10 * std::sin(latitude * degree) + lift});
    }
    return profile;
}

Mesh mobiusStrip() {
    auto point = [](double s, double t) {
        const double angle = s == 1 ? 0 : 2 * pi * s;
        const double offset = (s == 1 ? -4 : 4) * (t - 0.5);
        const double radius = 10 + offset * std::cos(angle / 2);
        return Vec3(radius * std::cos(angle), radius * std::sin(angle), offset * std::sin(angle / 2));
    };
    return grid(point, 24, 2);
}

Mesh together(const std::vector<Mesh>& meshes) {
    Mesh all;
    for (const Mesh& mesh : meshes) {
        const int base = all.pointCount();
        all.points.insert(all.points.end(), mesh.points.begin(), mesh.points.end());
        for (const auto [a, b, c] : mesh.triangles) all.triangles.push_back({base + a, base + b, base + c});
    }
    return all;
}

Mesh shifted(Mesh mesh, const Vec3& by) {
    for (Vec3& point : mesh.points) point += by;
    return mesh;
}

Mesh reversed(Mesh mesh) {
    for (auto& triangle : mesh.triangles) std::swap(triangle[0], triangle[1]);
    return mesh;
}

Mesh jittered(Mesh mesh, double reach, unsigned seed) {
    std::mt19937 random(seed);
    for (Vec3& point : mesh.points)
        for (int axis = 1; axis <= 3; ++axis)
            point.ChangeCoord(axis) += reach * (2 * double(random()) / std::mt19937::max() - 1);
    return mesh;
}

Outcome repaired(const Mesh& soup, const RepairOptions& options, const Overrides& overrides) {
    Outcome outcome = repair(shapeOf(soup), options, overrides);
    listUnmatched(overrides, outcome);
    return outcome;
}

std::vector<Decision> decisionsOf(const Outcome& outcome, DecisionKind kind, std::optional<Action> action) {
    std::vector<Decision> found;
    for (const Decision& decision : outcome.decisions)
        if (decision.id.kind == kind && (!action || decision.chosen.action == action)) found.push_back(decision);
    return found;
}

Decision decisionAt(const Outcome& outcome, DecisionKind kind, const Vec3& point) {
    const std::vector<Decision> all = decisionsOf(outcome, kind);
    if (all.empty()) throw std::runtime_error("there is no decision of this kind");
    return std::ranges::min(all, {}, [&](const Decision& d) { return distance(d.place.box.centre(), point); });
}

Overrides overriding(const DecisionId& id, const Choice& choice) {
    Overrides overrides;
    overrides.set(id, choice);
    return overrides;
}

std::vector<FaultKind> kindsOf(const std::vector<Fault>& faults) {
    std::set<FaultKind> kinds;
    for (const Fault& fault : faults) kinds.insert(fault.kind);
    return {kinds.begin(), kinds.end()};
}

Health healthOf(const Mesh& mesh) {
    Health health{.manifold = true};
    std::map<std::pair<int, int>, int> halfEdges;
    for (int h = 0; h < 3 * mesh.triangleCount(); ++h)
        if (!halfEdges.insert({{mesh.from(h), mesh.to(h)}, h}).second || mesh.from(h) == mesh.to(h))
            health.manifold = false;
    DisjointSets shells(mesh.triangles.size());
    DisjointSets fans(3 * mesh.triangles.size());
    health.shells = mesh.triangleCount();
    int fanCount = 3 * mesh.triangleCount();
    std::set<int> vertices;
    for (const auto& [edge, h] : halfEdges) {
        vertices.insert(edge.first);
        const auto twin = halfEdges.find({edge.second, edge.first});
        if (twin == halfEdges.end()) {
            ++health.openEdges;
            continue;
        }
        health.shells -= int(shells.unite(h / 3, twin->second / 3));
        fanCount -= int(fans.unite(h, nextHalfEdge(twin->second)));
    }
    health.manifold = health.manifold && fanCount == int(vertices.size());
    health.euler = int(vertices.size()) - (int(halfEdges.size()) + health.openEdges) / 2 + mesh.triangleCount();
    for (int t = 0; t < mesh.triangleCount(); ++t) {
        health.volume += dot(mesh.corner(t, 0) - mesh.points[0], mesh.areaVector(t)) / 3;
        health.area += norm(mesh.areaVector(t));
    }
    return health;
}

Health healthOf(const Outcome& outcome) { return healthOf(meshOf(outcome.shape)); }

testing::AssertionResult isSolid(const Outcome& outcome, double volume, double slack, int shells, int handles) {
    const Health health = healthOf(outcome);
    if (outcome.faults.empty() && health.manifold && health.openEdges == 0 && health.shells == shells &&
        health.euler == 2 * (shells - handles) && std::abs(health.volume - volume) <= slack)
        return testing::AssertionSuccess();
    return testing::AssertionFailure() << "manifold " << health.manifold << ", open edges " << health.openEdges
                                       << ", shells " << health.shells << ", Euler " << health.euler << ", volume "
                                       << health.volume << ", first fault: "
                                       << (outcome.faults.empty() ? "none" : outcome.faults[0].description);
}

int countCrossings(const Mesh& mesh) {
    std::vector<Corners> all(mesh.triangles.size());
    int count = 0;
    for (int t = 0; t < mesh.triangleCount(); ++t) {
        for (int k = 0; k < 3; ++k) all[t][k] = {mesh.corner(t, k).X(), mesh.corner(t, k).Y(), mesh.corner(t, k).Z()};
        count += int(isCollinear(all[t]));
        for (int other = 0; other < t; ++other) count += int(trianglesCross(all[t], all[other]));
    }
    return count;
}

std::vector<std::array<double, 9>> geometryOf(const Mesh& mesh) {
    std::vector<std::array<double, 9>> triangles;
    for (int t = 0; t < mesh.triangleCount(); ++t) {
        std::array<std::array<double, 9>, 3> turns{};
        for (int first = 0; first < 3; ++first)
            for (int i = 0; i < 9; ++i) turns[first][i] = coordinate(mesh.corner(t, (first + i / 3) % 3), i % 3);
        triangles.push_back(std::ranges::min(turns));
    }
    std::ranges::sort(triangles);
    return triangles;
}

std::vector<std::array<double, 9>> geometryOf(const Outcome& outcome) { return geometryOf(meshOf(outcome.shape)); }

std::vector<std::string> recordOf(const Outcome& outcome) {
    std::vector<std::string> lines;
    lines.reserve(outcome.decisions.size());
    for (const Decision& decision : outcome.decisions)
        lines.push_back(toString(decision.id) + " " + std::string(nameOf(decision.chosen.action)) + " " +
                        decision.reason);
    std::ranges::sort(lines);
    return lines;
}

}  // namespace brepair::test
