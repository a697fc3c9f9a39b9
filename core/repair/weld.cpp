#include "core/repair/weld.h"

#include <tbb/parallel_sort.h>

#include <bit>
#include <tuple>

#include "core/decisions/decision_id.h"

namespace brepair::repairing {
namespace {

struct Position {
    std::array<double, 3> xyz;
    int id;
};

/// Gives each position an id when it is first seen: a hash table with open addressing.
class PositionTable {
public:
    explicit PositionTable(size_t capacity) : slots_(std::bit_ceil(capacity + capacity / 2 + 1), -1) {
        positions_.reserve(capacity);
    }

    int idOf(const Vec3& point) {
        const std::array xyz = {point.X() + 0.0, point.Y() + 0.0, point.Z() + 0.0};
        for (size_t probe = hashOf(point);; ++probe) {
            int& slot = slots_[probe & (slots_.size() - 1)];
            if (slot < 0) {
                slot = int(positions_.size());
                positions_.push_back({xyz, slot});
            }
            if (positions_[slot].xyz == xyz) return slot;
        }
    }

    std::vector<Position> positions() && { return std::move(positions_); }

private:
    std::vector<int> slots_;
    std::vector<Position> positions_;
};

/// Gives `mesh`, whose triangles name the ids of `positions`, those points in ascending order.
void adoptSorted(Mesh& mesh, std::vector<Position> positions) {
    tbb::parallel_sort(
        positions, [](const Position& a, const Position& b) { return std::tie(a.xyz, a.id) < std::tie(b.xyz, b.id); });
    std::vector<int> ranks(positions.size());
    mesh.points.reserve(positions.size());
    for (const auto& [xyz, id] : positions) {
        ranks[id] = mesh.pointCount();
        mesh.points.emplace_back(xyz[0], xyz[1], xyz[2]);
    }
    for (auto& triangle : mesh.triangles)
        for (int& vertex : triangle) vertex = ranks[vertex];
}

}  // namespace

Mesh weld(const Mesh& soup) {
    Mesh mesh{{}, soup.triangles};
    PositionTable table(soup.points.size());
    std::vector<int> ids(soup.points.size(), -1);
    for (auto& triangle : mesh.triangles) {
        for (int& vertex : triangle) {
            if (ids[vertex] < 0) ids[vertex] = table.idOf(soup.points[vertex]);
            vertex = ids[vertex];
        }
    }
    adoptSorted(mesh, std::move(table).positions());
    return mesh;
}

Mesh sortPoints(const Mesh& mesh) {
    std::vector<Position> positions(mesh.points.size(), {{}, 0});
    for (int v = 0; v < mesh.pointCount(); ++v) positions[v].id = v;
    // A point that no triangle uses may hold anything, so it is not read.
    for (const auto& triangle : mesh.triangles)
        for (const int v : triangle) positions[v].xyz = {mesh.points[v].X(), mesh.points[v].Y(), mesh.points[v].Z()};
    Mesh sorted{{}, mesh.triangles};
    adoptSorted(sorted, std::move(positions));
    return sorted;
}

}  // namespace brepair::repairing
