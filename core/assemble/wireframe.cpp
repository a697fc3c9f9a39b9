#include "core/assemble/wireframe.h"

#include <tbb/parallel_for.h>

#include <algorithm>

#include "core/assemble/chart.h"

namespace brepair {
namespace {

/// A border between two vertices, with no corner in it.
struct Run {
    Course course;
    Wireframe::Edge edge;
    bool straight = false;
};

Run runOf(const Layout& layout, int index) {
    const Layout::Border& border = layout.borders[index];
    Run run{{{}, border.guide, border.from == Layout::none, layout.precision, layout.tolerance},
            {{}, border.from, border.to, border.left, border.right, index}};
    for (const int patch : {border.left, border.right}) {
        if (patch == Layout::none) continue;
        run.course.surfaces.push_back(&layout.patches[patch].surface);
        run.straight |= layout.patches[patch].faceted;
    }
    return run;
}

/// The guide points at which an edge must end although no third surface meets it: where two branches of one
/// intersection cross, or between the chords of facets.
std::vector<size_t> cornersOf(const Run& run) {
    const auto& guide = run.course.guide;
    const bool flat = std::ranges::all_of(run.course.surfaces, [](const Surface* s) { return s->kind == SurfaceKind::Plane; });
    const bool polygonal = flat || run.straight;
    if (guide.size() == 2) return {};
    if (const auto conic = polygonal ? std::nullopt : conicAlong(run.course); conic && conic->gap <= 10 * run.course.precision) return {};
    constexpr double sharpTurn = 44 * degree;
    const bool loop = run.course.loop;
    std::vector<size_t> corners;
    if (flat && !loop && run.course.surfaces.size() == 2 && !run.straight && conicAlong(run.course)) return {};
    for (size_t i = loop ? 0 : 1; i + 1 < guide.size(); ++i) {
        const Vec3& before = guide[i == 0 ? guide.size() - 2 : polygonal && !corners.empty() ? corners.back() : i - 1];
        const double offset = norm(across(guide[i] - before, unit(guide[i + 1] - before)));
        const double turn = angleBetween(guide[i] - before, guide[i + 1] - guide[i]);
        if (turn > sharpTurn ? offset > run.course.precision || turn > pi / 2 : polygonal && offset > run.course.precision) corners.push_back(i);
    }
    return corners;
}

void appendSplitAtCorners(Run run, Wireframe& wireframe, std::vector<Run>& runs) {
    std::vector<size_t> corners = cornersOf(run);
    std::vector<Vec3> guide = run.course.guide;
    if (run.course.loop && !corners.empty()) {
        const size_t start = corners.front();
        guide.pop_back();
        std::ranges::rotate(guide, guide.begin() + std::ptrdiff_t(start));
        guide.push_back(guide.front());
        corners.erase(corners.begin());
        for (size_t& corner : corners) corner -= start;
        run.edge.from = run.edge.to = wireframe.addVertex(guide.front());
    }
    const int end = run.edge.to;
    corners.push_back(guide.size() - 1);
    size_t start = 0;
    for (const size_t corner : corners) {
        run.course.guide.assign(guide.begin() + std::ptrdiff_t(start), guide.begin() + std::ptrdiff_t(corner) + 1);
        run.edge.to = corner + 1 == guide.size() ? end : wireframe.addVertex(guide[corner]);
        run.course.loop = run.edge.from == run.edge.to;
        runs.push_back(run);
        run.edge.from = run.edge.to;
        start = corner;
    }
}

void placeVertices(const std::vector<Run>& runs, const Layout& layout, Wireframe& wireframe) {
    struct Meeting {
        std::vector<const Surface*> surfaces;
        double reach = 1e300;
    };
    std::vector<Meeting> meetings(wireframe.vertices.size());
    for (const Run& run : runs) {
        if (run.edge.from == Layout::none) continue;
        const auto& guide = run.course.guide;
        const double extent = distance(guide.front(), guide[run.course.loop ? guide.size() / 2 : guide.size() - 1]);
        for (const int vertex : {run.edge.from, run.edge.to}) {
            Meeting& meeting = meetings[vertex];
            // Neither end may overtake the other.
            meeting.reach = std::min({meeting.reach, 0.4 * extent, run.straight ? layout.precision : 3 * layout.tolerance});
            for (const Surface* surface : run.course.surfaces)
                if (std::ranges::find(meeting.surfaces, surface) == meeting.surfaces.end()) meeting.surfaces.push_back(surface);
        }
    }
    tbb::parallel_for(size_t(0), meetings.size(), [&](size_t v) {
        Vec3& point = wireframe.vertices[v];
        point = meetingPoint(meetings[v].surfaces, point, meetings[v].reach);
        for (const Surface* surface : meetings[v].surfaces)
            for (const Pole& pole : polesOf(*surface))
                if (surface->hasAxis() && distance(pole.point, point) <= std::min(meetings[v].reach, layout.tolerance)) point = pole.point;
    });
}

}  // namespace

int Wireframe::addVertex(const Vec3& point) {
    vertices.push_back(point);
    return int(vertices.size()) - 1;
}

void Wireframe::addEdge(const Edge& edge) {
    for (const int patch : {edge.left, edge.right})
        if (patch != Layout::none) edgesOfPatch[patch].push_back(int(edges.size()));
    edges.push_back(edge);
}

void Wireframe::split(int edge, double parameter) {
    Edge& head = edges[edge];
    const int vertex = addVertex(head.arc.at(parameter));
    if (head.from == Layout::none) {
        head.from = head.to = vertex;
        head.arc.last += parameter - head.arc.first;
        head.arc.first = parameter;
        return;
    }
    Edge tail = head;
    head.to = tail.from = vertex;
    head.arc.last = tail.arc.first = parameter;
    addEdge(tail);
}

Wireframe wireframeOf(const Layout& layout) {
    Wireframe wireframe{layout.junctions, {}, std::vector<std::vector<int>>(layout.patches.size())};
    std::vector<Run> runs;
    for (int border = 0; border < int(layout.borders.size()); ++border) appendSplitAtCorners(runOf(layout, border), wireframe, runs);
    placeVertices(runs, layout, wireframe);
    tbb::parallel_for(size_t(0), runs.size(), [&](size_t i) {
        auto& [course, edge, straight] = runs[i];
        auto& guide = course.guide;
        guide.front() = edge.from == Layout::none ? meetingPoint(course.surfaces, guide.front(), course.tolerance) : wireframe.vertices[edge.from];
        guide.back() = edge.from == Layout::none ? guide.front() : wireframe.vertices[edge.to];
        try {
            edge.arc = straight ? straightArc(guide.front(), guide.back()) : intersectionAlong(course);
        } catch (const Standard_Failure&) {
            edge.arc = {};  // Its patches are reported as failed.
        }
    });
    for (Run& run : runs) {
        const Arc& arc = run.edge.arc;
        if (run.edge.from == Layout::none && (arc.curve.IsNull() || !arc.curve->IsPeriodic()))
            run.edge.from = run.edge.to = wireframe.addVertex(run.course.guide.front());
        wireframe.addEdge(run.edge);
    }
    return wireframe;
}

}  // namespace brepair
