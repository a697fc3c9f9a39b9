#include "core/assemble/leads.h"

#include <algorithm>

#include "core/geometry/box.h"
#include "core/geometry/interpolation.h"

namespace brepair {
namespace {

double lengthOf(const Arc& arc) {
    const Vec3 middle = arc.at((arc.first + arc.last) / 2);
    return distance(arc.at(arc.first), middle) + distance(middle, arc.at(arc.last));
}

/// A stretch of an arc, with its ends shifted.
Arc shifted(const Arc& arc, double first, double last, const Vec3& atFirst, const Vec3& atLast) {
    constexpr int parts = 4;
    std::vector<double> parameters;
    std::vector<Vec3> points;
    for (int i = 0; i <= parts; ++i) {
        const double share = double(i) / parts;
        parameters.push_back(std::lerp(first, last, share));
        points.push_back(arc.at(parameters.back()) + atFirst * (1 - share) + atLast * share);
    }
    return {interpolate(points, parameters), first, last, arc.gap};
}

}  // namespace

void leadEdgesIntoVertices(Wireframe& wireframe) {
    constexpr double comparable = 0.1;
    constexpr double runUp = 8;  // Times the miss.
    auto isBuilt = [](const Wireframe::Edge& edge) {
        return edge.from != Layout::none && !edge.arc.curve.IsNull() && !edge.given;
    };
    std::vector<double> shortest(wireframe.vertices.size(), Box::huge);
    std::vector<int> valence(wireframe.vertices.size());
    for (const Wireframe::Edge& edge : wireframe.edges) {
        if (!isBuilt(edge)) continue;
        for (const int vertex : {edge.from, edge.to}) {
            shortest[vertex] = std::min(shortest[vertex], lengthOf(edge.arc));
            ++valence[vertex];
        }
    }
    auto missAt = [&](int vertex, const Vec3& end) {
        const Vec3 miss = wireframe.vertices[vertex] - end;
        // In a mere corner of one border there is no third edge for a bent end to cross.
        const double harmless = valence[vertex] == 2 ? 0 : comparable * shortest[vertex];
        return norm(miss) > std::max(harmless, Layout::unnoticedGap) ? miss : Vec3();
    };
    for (int e = int(wireframe.edges.size()) - 1; e >= 0; --e) {
        if (!isBuilt(wireframe.edges[e])) continue;
        const Wireframe::Edge edge = wireframe.edges[e];
        const Arc& arc = edge.arc;
        const Vec3 atFirst = missAt(edge.from, arc.at(arc.first));
        const Vec3 atLast = missAt(edge.to, arc.at(arc.last));
        const double miss = std::max(norm(atFirst), norm(atLast));
        if (miss == 0) continue;
        const double reach = (arc.last - arc.first) * runUp * miss / lengthOf(arc);
        if (3 * reach > arc.last - arc.first) {
            wireframe.edges[e].arc = shifted(arc, arc.first, arc.last, atFirst, atLast);
            continue;
        }
        if (norm(atLast) > 0) wireframe.replace(e, shifted(arc, arc.last - reach, arc.last, {}, atLast));
        if (norm(atFirst) > 0) wireframe.replace(e, shifted(arc, arc.first, arc.first + reach, atFirst, {}));
    }
}

}  // namespace brepair
