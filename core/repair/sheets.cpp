#include "core/repair/sheets.h"

#include <algorithm>

#include "core/mesh/adjacency.h"

namespace brepair::repairing {
namespace {

/// The half-edges on one edge.
using Fan = std::vector<int>;

/// Which triangles to turn so that each component agrees with most of its area. Cuts the edges where it cannot agree.
std::vector<bool> orientComponents(LinkedMesh& surface, Sheets& sheets) {
    const Mesh& mesh = surface.mesh;
    std::vector<bool> turn(mesh.triangles.size());
    std::vector<bool> seen(mesh.triangles.size());
    std::vector<int> members;
    size_t shared = 0;
    size_t disagreeing = 0;
    for (int seed = 0; seed < mesh.triangleCount(); ++seed) {
        if (seen[seed]) continue;
        seen[seed] = true;
        members = {seed};
        double vote = 0;
        for (size_t i = 0; i < members.size(); ++i) {
            const int t = members[i];
            vote += norm(mesh.areaVector(t)) * (turn[t] ? -1 : 1);
            for (int h = 3 * t; h < 3 * t + 3; ++h) {
                const int twin = surface.twins[h];
                if (twin < 0) continue;
                const bool disagree = mesh.from(h) == mesh.from(twin);
                ++shared;
                disagreeing += size_t(disagree);
                if (!seen[twin / 3]) {
                    seen[twin / 3] = true;
                    turn[twin / 3] = turn[t] != disagree;
                    members.push_back(twin / 3);
                } else if (turn[twin / 3] != (turn[t] != disagree)) {
                    surface.twins[h] = surface.twins[twin] = -1;
                    surface.facets[t].oneSided = true;
                    sheets.cuts.push_back({mesh.from(h), mesh.to(h)});
                }
            }
        }
        if (vote < 0)
            for (const int t : members) turn[t] = !turn[t];
    }
    constexpr double strayShare = 0.05;
    sheets.trustOrientation = double(disagreeing) <= strayShare * double(shared);
    return turn;
}

/// For each component, whether it is a wall between two bodies: all repeated, and held all round by other surfaces.
std::vector<bool> findSharedWalls(const LinkedMesh& surface, const Labels& components,
                                  const std::vector<Copies>& copies, const std::vector<Fan>& crowded) {
    struct Evidence {
        int freeEdges = 0;
        int heldEdges = 0;
        bool oddEdge = false;
        Copies least = Copies::Opposed;
    };
    std::vector<Evidence> evidence(components.count);
    for (int h = 0; h < surface.halfEdgeCount(); ++h) {
        Evidence& found = evidence[components.of[h / 3]];
        found.least = std::min(found.least, copies[h / 3]);
        found.freeEdges += int(surface.twins[h] < 0);
    }
    for (const Fan& fan : crowded) {
        for (const int h : fan) {
            Evidence& found = evidence[components.of[h / 3]];
            ++found.heldEdges;
            found.oddEdge = found.oddEdge || fan.size() % 2 == 1;
        }
    }
    // A file that holds everything twice says nothing by it.
    const bool telling = std::ranges::count(copies, Copies::One) > 0;
    std::vector<bool> walls;
    walls.reserve(evidence.size());
    for (const auto& [freeEdges, heldEdges, oddEdge, least] : evidence)
        walls.push_back(telling && heldEdges > 0 && heldEdges == freeEdges &&
                        (least == Copies::Opposed || (least == Copies::Alike && oddEdge)));
    return walls;
}

void doubleSharedWalls(LinkedMesh& surface, const std::vector<Copies>& copies, std::vector<Fan>& crowded,
                       std::vector<bool>& turn, Sheets& sheets) {
    const Labels components = componentsOf(surface);
    const std::vector<bool> walls = findSharedWalls(surface, components, copies, crowded);
    std::vector<int> copyOf(copies.size(), -1);
    for (int t = 0; t < int(copies.size()); ++t) {
        if (!walls[components.of[t]]) continue;
        copyOf[t] = surface.addTriangle(std::array(surface.mesh.triangles[t]), {surface.mesh.triangleCount()});
        sheets.doubled.push_back(t);
        turn.push_back(!turn[t]);
        // Of two that face apart, each is the input's triangle that faces its way.
        if (copies[t] != Copies::Opposed) continue;
        surface.facets[t].turned = turn[t];
        surface.facets.back().turned = !turn[t];
    }
    auto copied = [&](int h) { return h < 0 || copyOf[h / 3] < 0 ? -1 : 3 * copyOf[h / 3] + h % 3; };
    for (const int t : sheets.doubled)
        for (int h = 3 * t; h < 3 * t + 3; ++h) surface.twins[copied(h)] = copied(surface.twins[h]);
    for (Fan& fan : crowded)
        for (const int h : Fan(fan))
            if (copied(h) >= 0) fan.push_back(copied(h));
}

bool isInsideOut(const Mesh& mesh) {
    const Vec3 centre = boxOf(mesh).centre();
    double volume = 0;
    for (int t = 0; t < mesh.triangleCount(); ++t) volume += dot(mesh.corner(t, 0) - centre, mesh.areaVector(t));
    return volume < 0;
}

}  // namespace

void pairAcrossMaterial(LinkedMesh& surface, const Fan& fan, bool insideOut, bool nests, double resolution) {
    const Vec3 axis = unit(surface.end(fan[0]) - surface.start(fan[0]));
    const Vec3 x = perpendicular(axis);
    const Vec3 y = cross(axis, x);
    struct Leaf {
        double angle;
        int halfEdge;
        bool opens;  ///< Material lies after it.
        auto operator<=>(const Leaf&) const = default;
    };
    std::vector<Leaf> leaves;
    for (const int h : fan) {
        const Vec3 inward = surface.inward(h);
        const bool opens = (surface.mesh.from(h) != surface.mesh.from(fan[0])) != insideOut;
        // Leaning each leaf into its material, by the noise of its angle, sorts faces that lie on each other.
        constexpr double leastLean = 1e-6;
        constexpr double mostLean = 0.05;
        const double lean = std::clamp(4 * resolution / std::max(norm(inward), resolution), leastLean, mostLean);
        const double angle = std::atan2(dot(inward, y), dot(inward, x)) + (opens ? lean : -lean);
        leaves.push_back({std::remainder(angle, 2 * pi), h, opens});
    }
    std::ranges::sort(leaves);
    // Like brackets, from where the space is emptiest.
    int depth = 0;
    std::vector<int> depths;
    depths.reserve(leaves.size());
    for (const Leaf& leaf : leaves) depths.push_back(depth += leaf.opens ? 1 : -1);
    const auto [least, most] = std::ranges::minmax_element(depths);
    if (depth != 0 || (!nests && *most - *least > 1)) return;
    std::rotate(leaves.begin(), leaves.begin() + (least - depths.begin()) + 1, leaves.end());
    std::vector<int> opened;
    for (const Leaf& leaf : leaves) {
        if (leaf.opens) {
            opened.push_back(leaf.halfEdge);
        } else {
            surface.glue(opened.back(), leaf.halfEdge);
            opened.pop_back();
        }
    }
}

Sheets joinSheets(LinkedMesh& surface, const std::vector<Copies>& copies, const Precision& precision) {
    Sheets sheets;
    auto [partners, crowded, oriented] = sharedEdgesOf(surface.mesh);
    surface.twins = std::move(partners);
    sheets.trustOrientation = oriented;
    std::vector<bool> turn = oriented ? std::vector<bool>(surface.facets.size()) : orientComponents(surface, sheets);
    if (!crowded.empty()) doubleSharedWalls(surface, copies, crowded, turn, sheets);
    turnOver(surface, turn);

    const bool insideOut = !crowded.empty() && isInsideOut(surface.mesh);
    for (Fan& fan : crowded) {
        for (int& h : fan)
            if (turn[h / 3]) h = turnedHalfEdge(h);
        sheets.crowded.push_back({surface.mesh.from(fan[0]), surface.mesh.to(fan[0])});
        pairAcrossMaterial(surface, fan, insideOut, oriented, precision.resolution);
    }
    return sheets;
}

}  // namespace brepair::repairing
