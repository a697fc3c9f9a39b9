#include "core/repair/editor.h"

#include <algorithm>

namespace brepair::repairing {

Editor::Editor(LinkedMesh& surface) : surface_(surface), leaving_(surface.mesh.points.size(), -1) {
    for (int t = 0; t < surface.mesh.triangleCount(); ++t) remember(t);
}

void Editor::remember(int t) {
    if (surface_.isRemoved(t)) return;
    for (int h = 3 * t; h < 3 * t + 3; ++h) leaving_[surface_.mesh.from(h)] = h;
}

std::vector<int> Editor::star(int vertex) const {
    return leaving_[vertex] < 0 ? std::vector<int>() : surface_.fanOf(leaving_[vertex]);
}

bool Editor::isOnBorder(int vertex) const { return surface_.twins[star(vertex)[0]] < 0; }

bool Editor::areJoined(int a, int b) const {
    return std::ranges::any_of(star(a), [&](int h) { return surface_.mesh.to(h) == b || surface_.apex(h) == b; });
}

bool Editor::canFlip(int h) const {
    const int twin = surface_.twins[h];
    return twin >= 0 && surface_.apex(h) != surface_.apex(twin) && !areJoined(surface_.apex(h), surface_.apex(twin));
}

void Editor::flip(int h) {
    LinkedMesh& s = surface_;
    const int twin = s.twins[h];
    const std::array apexes = {s.apex(h), s.apex(twin)};
    const std::array outer = {s.twins[nextHalfEdge(h)], s.twins[nextHalfEdge(twin)]};
    // The taller triangle covers most of both new ones.
    Facet facet = s.facets[(norm(s.inward(h)) > norm(s.inward(twin)) ? h : twin) / 3];
    facet.touched = true;
    s.mesh.triangles[h / 3][nextHalfEdge(h) % 3] = apexes[1];
    s.mesh.triangles[twin / 3][nextHalfEdge(twin) % 3] = apexes[0];
    s.glue(h, outer[1]);
    s.glue(twin, outer[0]);
    s.glue(nextHalfEdge(h), nextHalfEdge(twin));
    for (const int t : {h / 3, twin / 3}) {
        s.facets[t] = facet;
        remember(t);
    }
}

bool Editor::canCollapse(int h) const {
    const LinkedMesh& s = surface_;
    const int twin = s.twins[h];
    std::vector<int> neighbours;
    int onBorder = 0;
    for (const int vertex : {s.mesh.from(h), s.mesh.to(h)}) {
        const std::vector<int> around = star(vertex);
        for (const int leaving : around) neighbours.push_back(s.mesh.to(leaving));
        if (s.twins[around[0]] >= 0) continue;
        neighbours.push_back(s.apex(around.back()));
        ++onBorder;
    }
    for (const int side : {h, twin})
        if (side >= 0 && s.twins[nextHalfEdge(side)] < 0 && s.twins[previousHalfEdge(side)] < 0) return false;
    // The link condition: the ends have no neighbour in common but the apexes. Six neighbours make a tetrahedron.
    std::ranges::sort(neighbours);
    const auto common = neighbours.end() - std::unique(neighbours.begin(), neighbours.end());
    if (twin < 0) return common == 1;
    return common == 2 && onBorder < 2 && s.apex(h) != s.apex(twin) && (onBorder > 0 || neighbours.size() > 6);
}

void Editor::dissolve(int h) {
    LinkedMesh& s = surface_;
    const std::array outer = {s.twins[nextHalfEdge(h)], s.twins[previousHalfEdge(h)]};
    for (const int vertex : s.mesh.triangles[h / 3])
        if (leaving_[vertex] / 3 == h / 3) leaving_[vertex] = -1;
    s.removeTriangle(h / 3);
    if (outer[0] / 3 == h / 3 && outer[0] >= 0) return;
    s.glue(outer[0], outer[1]);
    for (const int side : outer)
        if (side >= 0) remember(side / 3);
}

void Editor::collapse(int h, const Vec3& place) {
    LinkedMesh& s = surface_;
    const int gone = s.mesh.from(h);
    const int kept = s.mesh.to(h);
    const int twin = s.twins[h];
    for (const int leaving : star(gone)) s.mesh.triangles[leaving / 3][leaving % 3] = kept;
    s.adoptHomes(kept, gone);
    leaving_[gone] = -1;
    dissolve(h);
    if (twin >= 0) dissolve(twin);
    move(kept, place);
}

void Editor::move(int vertex, const Vec3& place) {
    surface_.move(vertex, place);
    for (const int h : star(vertex)) surface_.facets[h / 3].touched = true;
}

void Editor::split(int h, const Vec3& place) {
    const int twin = surface_.twins[h];
    const int vertex = surface_.addPoint(place);
    leaving_.push_back(-1);
    const int added = surface_.splitSide(h, vertex);
    if (twin >= 0) {
        const int other = surface_.splitSide(twin, vertex);
        surface_.glue(h, other);
        surface_.glue(twin, added);
        remember(other / 3);
    }
    remember(added / 3);
}

}  // namespace brepair::repairing
