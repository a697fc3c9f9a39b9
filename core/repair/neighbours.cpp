#include "core/repair/neighbours.h"

#include <algorithm>
#include <numeric>
#include <tuple>
#include <utility>

namespace brepair::repairing {
namespace {

std::vector<bool> findCandidates(const std::vector<Member>& members, bool mayTouch, double margin) {
    std::vector<Box> boxes;
    boxes.reserve(members.size());
    for (const Member& member : members) boxes.push_back(member.body->box.grown(margin));
    const BoxTree tree(boxes);
    std::vector<bool> candidates(members.size());
    for (int m = 0; m < int(members.size()); ++m) {
        bool found = mayTouch || members[m].body->crosses;
        tree.forEachAccepted([&](const Box& box) { return !found && box.overlaps(boxes[m]); },
                             [&](int other) { found = other != m && members[other].body->closed; });
        candidates[m] = found && members[m].body->closed && !members[m].piece->flat;
    }
    return candidates;
}

MeshShell addShell(const Body& body, Mesh& mesh) {
    const Mesh& own = body.surface.mesh;
    MeshShell shell{std::vector<int>(own.triangles.size()), body.box};
    std::iota(shell.triangles.begin(), shell.triangles.end(), mesh.triangleCount());
    for (int t = 0; t < own.triangleCount(); ++t) {
        shell.volume += dot(own.corner(t, 0) - own.points[0], own.areaVector(t)) / 3;
        shell.area += norm(own.areaVector(t));
    }
    append(mesh, own);
    return shell;
}

/// Shells that were drawn apart along a wall still touch there. Those that overlap elsewhere are not kept apart.
void addWovenWalls(Neighbours& neighbours) {
    for (const ShellPair& pair : std::exchange(neighbours.apart, {})) {
        auto contact = std::ranges::find(neighbours.contacts, pair,
                                         [](const Contact& c) -> ShellPair { return std::minmax(c.first, c.second); });
        if (contact == neighbours.contacts.end())
            contact = neighbours.contacts.insert(contact, {.first = pair.first, .second = pair.second});
        if (contact->kind == Contact::Kind::Crossing) continue;
        neighbours.apart.insert(pair);
        for (TrianglePair triangles : neighbours.walls->weaving().at(pair)) {
            if (contact->first != pair.first) std::swap(triangles[0], triangles[1]);
            contact->pairs.push_back(triangles);
            contact->walls.emplace_back(triangles, 0);
        }
    }
}

/// Whether most of a body faced inwards in the input.
bool wasWoundInwards(const Body& body) {
    int vote = 0;
    for (const Facet& facet : body.surface.facets)
        if (facet.source >= 0) vote += facet.turned ? 1 : -1;
    return vote > 0;
}

}  // namespace

Neighbours neighboursOf(const std::vector<Member>& members, bool mayTouch, const Precision& precision,
                        double furthestMove) {
    Neighbours neighbours{.shells = std::vector<MeshShell>(members.size(), {.closed = false})};
    const std::vector<bool> candidates = findCandidates(members, mayTouch, precision.leastTolerance());
    for (size_t m = 0; m < members.size(); ++m)
        if (candidates[m]) neighbours.shells[m] = addShell(*members[m].body, neighbours.mesh);
    if (neighbours.mesh.triangles.empty()) return neighbours;
    const double hair = std::max(hairOf(neighbours.mesh), precision.leastTolerance());
    neighbours.hair = std::min(hair, furthestMove / (2 * hairsMoved));
    std::vector<TrianglePair> crossings = TriangleTree(neighbours.mesh).crossingPairs();
    if (std::ranges::count(candidates, true) > 1) {
        std::vector<bool> negative;
        negative.reserve(members.size());
        for (const Member& member : members) negative.push_back(member.origin.negative);
        const Walls& walls = neighbours.walls.emplace(neighbours.mesh, neighbours.shells, negative, crossings,
                                                      neighbours.hair, furthestMove / 2);
        for (const auto& [pair, triangles] : walls.weaving())
            if (!negative[pair.first] && !negative[pair.second]) neighbours.apart.insert(pair);
        neighbours.moved = walls.settle(neighbours.apart, neighbours.mesh);
        if (neighbours.moved > 0) crossings = TriangleTree(neighbours.mesh).crossingPairs();
    }
    neighbours.contacts = contactsOf(neighbours.mesh, neighbours.shells, crossings, hair);
    addWovenWalls(neighbours);
    return neighbours;
}

void nest(const Neighbours& neighbours, const Overrides& overrides, std::vector<Member>& members) {
    auto inOneVolume = [&](int a, int b) {
        auto keyOf = [](const MeshPart& origin) { return std::tie(origin.part, origin.volume, origin.negative); };
        return keyOf(members[a].origin) == keyOf(members[b].origin);
    };
    std::vector<bool> meets(members.size());
    for (const Contact& contact : neighbours.contacts)
        if (contact.first != contact.second && inOneVolume(contact.first, contact.second) && !contact.pairs.empty())
            meets[contact.first] = meets[contact.second] = true;
    std::vector<bool> inwards(members.size());
    for (size_t m = 0; m < members.size(); ++m)
        inwards[m] = neighbours.shells[m].closed && wasWoundInwards(*members[m].body);

    // From the outside in. Of two that coincide, a cavity comes before what fills it.
    const std::vector<std::vector<int>> enclosers = enclosersOf(neighbours.contacts, members.size());
    std::vector<int> order(members.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, {}, [&](int m) { return std::pair(enclosers[m].size(), !inwards[m]); });
    std::vector<int> ranks(members.size(), -1);
    for (int rank = 0; const int m : order) {
        Member& member = members[m];
        int winding = 0;
        for (const int outer : enclosers[m]) {
            if (ranks[outer] < 0 || !inOneVolume(outer, m)) continue;
            winding += members[outer].isVoid ? -1 : 1;
            if (member.host < 0 || ranks[outer] > ranks[member.host]) member.host = outer;
        }
        ranks[m] = rank++;
        member.isVoid = winding > 0 && (!meets[m] || inwards[m] != inwards[member.host]);
        const DecisionId id = orientationIdOf(*member.piece);
        member.inward = overrides.says(id, Action::Inward) || (member.isVoid && !overrides.says(id, Action::Outward));
    }

    int lastPart = 0;
    for (const Member& member : members) lastPart = std::max(lastPart, member.origin.part);
    for (const int m : order) {
        Member& member = members[m];
        if (member.isVoid && !member.inward)
            member.origin.part = ++lastPart;
        else if (member.host >= 0)
            member.origin.part = members[member.host].origin.part;
    }
}

}  // namespace brepair::repairing
