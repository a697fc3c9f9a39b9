#include "core/repair/parting.h"

#include <algorithm>
#include <bit>
#include <map>
#include <set>
#include <utility>

#include "core/geometry/parallel.h"
#include "core/mesh/adjacency.h"
#include "core/repair/untangle.h"

namespace brepair::repairing {
namespace {

/// The vertices by the hash of their place, in open addressing.
class Places {
public:
    explicit Places(const Mesh& mesh) : hashes_(mesh.points.size()), slots_(std::bit_ceil(2 * hashes_.size() + 1), -1) {
        forEachIndex(mesh.pointCount(), [&](int v) { hashes_[v] = hashOf(mesh.points[v]); });
    }

    /// \returns the first vertex in the same place.
    int add(int vertex) {
        constexpr size_t ahead = 16;
        if (vertex + ahead < hashes_.size()) __builtin_prefetch(&slots_[hashes_[vertex + ahead] & (slots_.size() - 1)]);
        int& slot = slotOf(hashes_[vertex]);
        return slot < 0 ? slot = vertex : slot;
    }

    bool holds(uint64_t hash) { return slotOf(hash) >= 0; }

private:
    int& slotOf(uint64_t hash) {
        for (size_t probe = hash;; ++probe)
            if (int& slot = slots_[probe & (slots_.size() - 1)]; slot < 0 || hashes_[slot] == hash) return slot;
    }

    std::vector<uint64_t> hashes_;
    std::vector<int> slots_;
};

/// Where a surface is a saddle, or its triangles are slivers, the way into the material is hard to tell. This tries
/// other places for each parted vertex whose triangles cross others of their shell, or have lost their area.
/// \param homes where each was.
template <class Claim>
void clearCrossings(Mesh& mesh, const std::map<int, Vec3>& homes, const Precision& precision, const Claim& claim) {
    constexpr int mostPasses = 4;
    constexpr int triesPerPass = 48;
    LinkedMesh surface{{std::move(mesh)}};
    surface.twins = twinsOf(surface.mesh);
    surface.facets.resize(surface.mesh.triangles.size());
    const Labels shells = componentsOf(surface);
    const Editor editor(surface);
    std::shared_ptr<CrossingSurvey> survey;
    CrossingFinder finder(surface, survey);
    auto isFlat = [&](int t) { return heightOf(surface.mesh, t) <= precision.resolution; };
    auto faultsAt = [&](const std::vector<int>& fan) {
        finder.update(fan);
        size_t count = 0;
        for (const int t : fan) {
            count += size_t(isFlat(t));
            count += std::ranges::count(finder.crossing(cornersOf(surface.mesh, t)), shells.of[t],
                                        [&](int other) { return shells.of[other]; });
        }
        return count;
    };
    bool improved = true;
    for (int pass = 0, direction = 0; pass < mostPasses && std::exchange(improved, false); ++pass) {
        std::set<int> suspects;
        for (const auto [a, b] : finder.pairs())
            for (const int t : {a, b})
                if (shells.of[a] == shells.of[b])
                    suspects.insert(surface.mesh.triangles[t].begin(), surface.mesh.triangles[t].end());
        for (const auto& [vertex, home] : homes) {
            std::vector<int> fan = editor.star(vertex);
            for (int& h : fan) h /= 3;
            if (!suspects.contains(vertex) && std::ranges::none_of(fan, isFlat)) continue;
            Vec3& point = surface.mesh.points[vertex];
            size_t least = faultsAt(fan);
            for (int i = 0; i < triesPerPass && least > 0; ++i) {
                const Vec3 before = point;
                point = precision.rounded(home +
                                          spreadDirection(direction++) * (precision.partingDistance() / (1 + i % 2)));
                if (const size_t count = faultsAt(fan); count < least && claim(point)) {
                    least = count;
                    improved = true;
                } else {
                    point = before;
                }
            }
            finder.update(fan);
        }
    }
    mesh = std::move(surface.mesh);
}

}  // namespace

void partTouchingVertices(Mesh& mesh, const Precision& precision, bool mayMove, Outcome& outcome) {
    Places places(mesh);
    std::map<int, Vec3> normals;
    for (int v = 0; v < mesh.pointCount(); ++v)
        if (const int first = places.add(v); first != v) normals.insert({{first, {}}, {v, {}}});
    if (normals.empty()) return;
    for (int h = 0; h < 3 * mesh.triangleCount(); ++h) {
        const auto found = normals.find(mesh.from(h));
        if (found == normals.end()) continue;
        const Vec3 a = mesh.points[mesh.to(h)] - mesh.points[mesh.from(h)];
        const Vec3 b = mesh.points[mesh.from(previousHalfEdge(h))] - mesh.points[mesh.from(h)];
        found->second += unit(cross(a, b)) * angleBetween(a, b);
    }

    std::set<uint64_t> taken;
    auto claim = [&](const Vec3& place) {
        const uint64_t hash = hashOf(place);
        return !places.holds(hash) && taken.insert(hash).second;
    };
    std::map<int, Vec3> homes;
    for (const auto& [vertex, normal] : normals) {
        const Vec3 home = mesh.points[vertex];
        const Vec3 inward = norm(normal) > 0 ? unit(normal) * -1 : Vec3(1, 0, 0);
        // Fans that face the same way need different places: try some round the first.
        constexpr int attempts = 16;
        bool parted = false;
        for (int i = 0; i < attempts && mayMove && !parted; ++i) {
            const Vec3 aside = perpendicular(inward) * std::cos(i) + cross(inward, perpendicular(inward)) * std::sin(i);
            const Vec3 place = precision.rounded(home + unit(inward + aside * (i / 8.0)) * precision.partingDistance());
            parted = claim(place);
            if (parted) homes[vertex] = std::exchange(mesh.points[vertex], place);
        }
        if (!parted && taken.insert(hashOf(home)).second)
            outcome.faults.push_back(
                {FaultKind::NonManifoldVertex,
                 "surfaces touch here and this format cannot keep them apart; write OBJ, OFF or PLY, "
                 "or raise the tolerance",
                 0, placeOf({{home, home}})});
    }
    clearCrossings(mesh, homes, precision, claim);
    for (const auto& [vertex, home] : homes) outcome.shifts.push_back({home, mesh.points[vertex]});
}

}  // namespace brepair::repairing
