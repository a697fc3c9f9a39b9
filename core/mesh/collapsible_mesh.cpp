#include "core/mesh/collapsible_mesh.h"

#include <utility>

namespace brepair {

CollapsibleMesh::CollapsibleMesh(HalfEdgeMesh linked) : HalfEdgeMesh(std::move(linked)) { findLeaving(); }

void CollapsibleMesh::findLeaving() {
    leaving_.assign(mesh.points.size(), -1);
    for (int h = 0; h < halfEdgeCount(); ++h) leaving_[mesh.from(h)] = h;
}

void CollapsibleMesh::gatherFan(int vertex, std::vector<int>& fan) const {
    fan.clear();
    if (leaving_[vertex] < 0) return;
    walkFan(leaving_[vertex], [&](int h) {
        fan.push_back(h);
        return true;
    });
}

bool CollapsibleMesh::mayCollapse(int halfEdge) const {
    const int twin = twins[halfEdge];
    if (twin < 0 || apex(halfEdge) == apex(twin)) return false;
    bool allowed = true;
    int others = 0;
    walkFan(halfEdge, [&](int h) {
        const int neighbour = mesh.to(h);
        allowed = twins[h] >= 0 && twins[previousHalfEdge(h)] >= 0 && (h == halfEdge || neighbour != mesh.to(halfEdge));
        if (!allowed || h == halfEdge || neighbour == apex(halfEdge) || neighbour == apex(twin)) return allowed;
        ++others;
        walkFan(twin, [&](int g) { return allowed = mesh.to(g) != neighbour && apex(g) != neighbour; });
        return allowed;
    });
    // A tetrahedron is the least that encloses anything.
    return allowed && (others > 0 || fanOf(twin).size() > 3);
}

void CollapsibleMesh::glue(int a, int b) {
    if (a >= 0) twins[a] = b;
    if (b >= 0) twins[b] = a;
}

void CollapsibleMesh::collapse(int halfEdge) {
    const int gone = mesh.from(halfEdge);
    const int kept = mesh.to(halfEdge);
    const int twin = twins[halfEdge];
    // These two lead to and from the vertex that goes, whose fan is closed.
    const int left = twins[previousHalfEdge(halfEdge)];
    const int right = twins[nextHalfEdge(twin)];
    walkFan(halfEdge, [&](int h) {
        mesh.triangles[h / 3][h % 3] = kept;
        return true;
    });
    glue(left, twins[nextHalfEdge(halfEdge)]);
    glue(right, twins[previousHalfEdge(twin)]);
    leaving_[gone] = -1;
    leaving_[kept] = left;
    leaving_[apex(halfEdge)] = nextHalfEdge(left);
    leaving_[apex(twin)] = right;
    for (const int t : {halfEdge / 3, twin / 3}) mesh.triangles[t] = {-1, -1, -1};
}

bool CollapsibleMesh::mayFlip(int halfEdge) const {
    if (twins[halfEdge] < 0) return false;
    const int other = apex(twins[halfEdge]);
    bool apart = other != apex(halfEdge);
    walkFan(previousHalfEdge(halfEdge),
            [&](int h) { return apart = apart && mesh.to(h) != other && apex(h) != other; });
    return apart;
}

void CollapsibleMesh::flip(int halfEdge) {
    const int twin = twins[halfEdge];
    const int beforeOwn = twins[previousHalfEdge(halfEdge)];
    const int beforeOther = twins[previousHalfEdge(twin)];
    const std::array corners{apex(twin), apex(halfEdge)};
    mesh.triangles[halfEdge / 3][halfEdge % 3] = corners[0];
    mesh.triangles[twin / 3][twin % 3] = corners[1];
    glue(halfEdge, beforeOther);
    glue(twin, beforeOwn);
    glue(previousHalfEdge(halfEdge), previousHalfEdge(twin));
    for (const int t : {halfEdge / 3, twin / 3})
        for (int h = 3 * t; h < 3 * t + 3; ++h) leaving_[mesh.from(h)] = h;
}

std::vector<int> CollapsibleMesh::compact() {
    std::vector<int> kept;
    std::vector<int> indexOf(mesh.triangles.size(), -1);
    for (int t = 0; t < mesh.triangleCount(); ++t) {
        if (isRemoved(t)) continue;
        indexOf[t] = int(kept.size());
        kept.push_back(t);
    }
    for (const int t : kept) {
        mesh.triangles[indexOf[t]] = mesh.triangles[t];
        for (int k = 0; k < 3; ++k) {
            const int twin = twins[3 * t + k];
            twins[3 * indexOf[t] + k] = twin < 0 ? -1 : 3 * indexOf[twin / 3] + twin % 3;
        }
    }
    mesh.triangles.resize(kept.size());
    twins.resize(3 * kept.size());
    findLeaving();
    return kept;
}

}  // namespace brepair
