#include "core/recognize/chains.h"

#include <algorithm>

namespace brepair {

std::vector<Chain> chainsOf(const HalfEdgeMesh& mesh, std::span<const int> regionOf) {
    auto leftOf = [&](int h) { return regionOf[h / 3]; };
    auto rightOf = [&](int h) { return mesh.twins[h] < 0 ? -1 : leftOf(mesh.twins[h]); };
    std::vector<int> starts;  // Each border edge once.
    std::vector<int> valence(mesh.mesh.points.size());
    for (int h = 0; h < mesh.halfEdgeCount(); ++h) {
        if (leftOf(h) <= rightOf(h)) continue;
        starts.push_back(h);
        ++valence[mesh.mesh.from(h)];
        ++valence[mesh.mesh.to(h)];
    }
    auto isJunction = [&](int vertex) { return valence[vertex] > 2; };
    std::stable_partition(starts.begin(), starts.end(), [&](int h) { return isJunction(mesh.mesh.from(h)); });
    std::vector<bool> traced(mesh.twins.size());
    std::vector<Chain> chains;
    for (int h : starts) {
        if (traced[h]) continue;
        Chain chain{leftOf(h), rightOf(h), {}, {mesh.mesh.from(h)}, !isJunction(mesh.mesh.from(h))};
        while (!traced[h]) {
            traced[h] = true;
            chain.halfEdges.push_back(h);
            chain.vertices.push_back(mesh.mesh.to(h));
            if (isJunction(mesh.mesh.to(h))) break;
            for (h = nextHalfEdge(h); rightOf(h) == leftOf(h);) h = nextHalfEdge(mesh.twins[h]);
        }
        chains.push_back(std::move(chain));
    }
    return chains;
}

}  // namespace brepair
