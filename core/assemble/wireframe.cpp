#include "core/assemble/wireframe.h"

#include <tbb/parallel_for.h>

#include <algorithm>

#include "core/assemble/chart.h"
#include "core/geometry/box.h"
#include "core/geometry/failure.h"
#include "core/geometry/triangle.h"

namespace brepair {
namespace {

using Hold = Layout::Hold;

/// A border between two vertices, with no corner in it.
struct Run {
    Course course;
    Wireframe::Edge edge;
    Hold hold = Hold::Free;
    bool arbitrary = false;  ///< It divides one smooth area into pliant patches, and follows no line of the design.
};

Run runOf(const Layout& layout, int index) {
    const Layout::Border& border = layout.borders[index];
    Run run{{{}, border.guide, border.from == Layout::none, layout.precision, layout.tolerance},
            {{}, border.from, border.to, border.left, border.right, index}};
    for (const int patch : {border.left, border.right})
        if (patch != Layout::none) run.course.surfaces.push_back(&layout.patches[patch].surface);
    run.hold = border.hold;
    if (run.hold != Hold::Free) run.course.leverage = run.hold == Hold::Close ? 4 : 1;
    run.arbitrary = run.hold == Hold::Close && border.right != Layout::none && layout.patches[border.left].pliant &&
                    layout.patches[border.right].pliant;
    if (run.arbitrary) run.course.leverage = 1.5;
    return run;
}

/// Whether one smooth curve through these three points would follow their polygon.
bool isSmoothAt(const Vec3& before, const Vec3& point, const Vec3& after, const Run& run) {
    constexpr double sharpTurn = 44 * degree;
    const double turn = angleBetween(point - before, after - point);
    if (run.hold == Hold::Free) return turn <= sharpTurn;
    // The shorter side sets the tangent and the longer one swings out, with no surface to pull it back.
    const auto [shorter, longer] = std::minmax({distance(before, point), distance(point, after)});
    return turn * std::min(longer / shorter, 20.0) <= (run.arbitrary ? 0.4 : 0.7) * sharpTurn;
}

/// The guide points at which an edge must end although no third surface meets it: where two branches of one
/// intersection cross, or between the chords of facets.
std::vector<size_t> cornersOf(const Run& run) {
    const Course& course = run.course;
    const auto& guide = course.guide;
    if (guide.size() == 2) return {};
    const bool flat =
        std::ranges::all_of(course.surfaces, [](const Surface* s) { return s->kind == SurfaceKind::Plane; });
    if (run.hold < Hold::Straight) {
        const auto conic = conicAlong(course);
        if (conic && (conic->gap <= std::max(10 * course.precision, course.tolerance / 50) ||
                      (flat && course.surfaces.size() == 2)))
            return {};
    }
    const bool polygonal = flat || run.hold >= Hold::Straight;
    const double inLine = run.hold == Hold::Exact ? 1e-9 : course.precision;
    std::vector<size_t> corners;
    for (size_t i = course.loop ? 0 : 1; i + 1 < guide.size(); ++i) {
        const size_t lastCorner = corners.empty() ? 0 : corners.back();
        const Vec3& before = guide[i == 0 ? guide.size() - 2 : polygonal ? lastCorner : i - 1];
        if (distance(guide[i], nearestOnSegment(guide[i], before, guide[i + 1])) <= inLine) continue;
        if (polygonal || !isSmoothAt(before, guide[i], guide[i + 1], run)) corners.push_back(i);
    }
    return corners;
}

void appendSplitAtCorners(Run run, std::vector<size_t> corners, Wireframe& wireframe, std::vector<Run>& runs) {
    std::vector<Vec3> guide = run.course.guide;
    if (run.course.loop && !corners.empty()) {
        const size_t start = corners.front();
        guide.pop_back();
        std::rotate(guide.begin(), guide.begin() + std::ptrdiff_t(start), guide.end());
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
        std::vector<const Surface*> firm;  ///< Those that will not be bent to meet the vertex.
        double reach = Box::huge;
        double leverage = Box::huge;
    };
    std::vector<Meeting> meetings(wireframe.vertices.size());
    for (const Run& run : runs) {
        if (run.edge.from == Layout::none) continue;
        const auto& guide = run.course.guide;
        const double extent = distance(guide.front(), guide[run.course.loop ? guide.size() / 2 : guide.size() - 1]);
        for (const int vertex : {run.edge.from, run.edge.to}) {
            Meeting& meeting = meetings[vertex];
            // Neither end may overtake the other.
            meeting.reach = std::min({meeting.reach, 0.4 * extent,
                                      run.hold == Hold::Exact      ? 0
                                      : run.hold == Hold::Straight ? layout.precision
                                                                   : 3 * layout.tolerance});
            meeting.leverage = std::min(meeting.leverage, run.course.leverage);
            for (const int patch : {run.edge.left, run.edge.right}) {
                if (patch == Layout::none) continue;
                const Surface* surface = &layout.patches[patch].surface;
                if (std::ranges::count(meeting.surfaces, surface) > 0) continue;
                meeting.surfaces.push_back(surface);
                if (!layout.patches[patch].pliant) meeting.firm.push_back(surface);
            }
        }
    }
    tbb::parallel_for(size_t(0), meetings.size(), [&](size_t v) {
        Vec3& point = wireframe.vertices[v];
        point = meetingPoint(meetings[v].surfaces, point, meetings[v].reach, meetings[v].leverage);
        if (!meetings[v].firm.empty() && meetings[v].firm.size() < meetings[v].surfaces.size())
            point = meetingPoint(meetings[v].firm, point, meetings[v].reach, std::max(2.0, meetings[v].leverage));
        point = touchingPoint(meetings[v].firm, point, meetings[v].reach, layout.precision);
        for (const Surface* surface : meetings[v].surfaces)
            for (const Pole& pole : polesOf(*surface))
                if (surface->hasAxis() && distance(pole.point, point) <= std::min(meetings[v].reach, layout.tolerance))
                    point = pole.point;
    });
}

/// Where the surfaces do not quite meet, neither do the edges. The middle of their ends needs the least tolerance.
void centreVertices(const Layout& layout, Wireframe& wireframe) {
    std::vector<Box> ends(wireframe.vertices.size());
    for (const Wireframe::Edge& edge : wireframe.edges) {
        if (edge.from == Layout::none || edge.arc.curve.IsNull() || layout.yields(edge.border)) continue;
        ends[edge.from].add(edge.arc.at(edge.arc.first));
        ends[edge.to].add(edge.arc.at(edge.arc.last));
    }
    for (size_t v = 0; v < ends.size(); ++v)
        if (!ends[v].empty() &&
            ends[v].diagonal() + distance(ends[v].centre(), wireframe.vertices[v]) > 10 * layout.precision)
            wireframe.vertices[v] = ends[v].centre();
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

void Wireframe::replace(int edge, const Arc& piece) {
    if (edges[edge].from == Layout::none) split(edge, piece.first);
    if (piece.last < edges[edge].arc.last) split(edge, piece.last);
    if (piece.first > edges[edge].arc.first) {
        split(edge, piece.first);
        edge = int(edges.size()) - 1;
    }
    edges[edge].arc = piece;
}

Wireframe wireframeOf(const Layout& layout) {
    Wireframe wireframe{layout.junctions, {}, std::vector<std::vector<int>>(layout.patches.size())};
    std::vector<std::vector<size_t>> corners(layout.borders.size());
    tbb::parallel_for(0, int(corners.size()), [&](int border) { corners[border] = cornersOf(runOf(layout, border)); });
    std::vector<Run> runs;
    for (int border = 0; border < int(corners.size()); ++border)
        appendSplitAtCorners(runOf(layout, border), std::move(corners[border]), wireframe, runs);
    placeVertices(runs, layout, wireframe);
    tbb::parallel_for(size_t(0), runs.size(), [&](size_t i) {
        auto& [course, edge, hold, arbitrary] = runs[i];
        auto& guide = course.guide;
        guide.front() = edge.from == Layout::none ? meetingPoint(course.surfaces, guide.front(), course.tolerance)
                                                  : wireframe.vertices[edge.from];
        guide.back() = edge.from == Layout::none ? guide.front() : wireframe.vertices[edge.to];
        try {
            edge.arc = hold >= Hold::Straight ? straightArc(guide.front(), guide.back()) : intersectionAlong(course);
        } catch (const Standard_Failure& failure) {
            edge.arc = {};
            edge.failure = describe(failure);
        }
    });
    for (Run& run : runs) {
        const Arc& arc = run.edge.arc;
        if (run.edge.from == Layout::none && (arc.curve.IsNull() || !arc.curve->IsPeriodic()))
            run.edge.from = run.edge.to = wireframe.addVertex(run.course.guide.front());
        wireframe.addEdge(run.edge);
    }
    centreVertices(layout, wireframe);
    return wireframe;
}

}  // namespace brepair
