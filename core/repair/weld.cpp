#include "core/repair/weld.h"

#include <tbb/parallel_sort.h>

#include <bit>

#include "core/decisions/decision_id.h"

namespace brepair {
namespace {

struct Position {
    std::array<double, 3> xyz;
    int id;
};

/// Gives each position an id when it is first seen: a hash table with open addressing.
class PositionTable {
public:
    explicit PositionTable(size_t capacity) : slots_(std::bit_ceil(capacity + capacity / 2 + 1), -1) {}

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

    std::vector<Position> positions = std::move(table).positions();
    tbb::parallel_sort(positions, [](const Position& a, const Position& b) { return a.xyz < b.xyz; });
    mesh.points.reserve(positions.size());
    for (const auto& [xyz, id] : positions) {
        ids[id] = mesh.pointCount();
        mesh.points.emplace_back(xyz[0], xyz[1], xyz[2]);
    }
    for (auto& triangle : mesh.triangles)
        for (int& vertex : triangle) vertex = ids[vertex];
    return mesh;
}

}  // namespace brepair
