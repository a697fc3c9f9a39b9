#include "core/assemble/wireframe.h"

#include <tbb/parallel_for.h>
#include <tbb/parallel_for_each.h>

#include <algorithm>
#include <map>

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
    bool arbitrary = false;  ///< It divides one smooth area into deformable patches, and follows no line of the design.
};

Run runOf(const Layout& layout, int index) {
    const Layout::Border& border = layout.borders[index];
    if (border.curve) return {{}, {*border.curve, border.from, border.to, border.left, border.right, index, true}};
    Run run{{{}, border.guide, border.from == Layout::none, layout.precision, layout.tolerance},
            {{}, border.from, border.to, border.left, border.right, index}};
    for (const int patch : {border.left, border.right})
        if (patch != Layout::none) run.course.surfaces.push_back(&layout.patches[patch].surface);
    run.hold = border.hold;
    if (run.hold != Hold::Free) run.course.leverage = run.hold == Hold::Close ? 4 : 1;
    run.arbitrary = run.hold == Hold::Close && layout.deformableSides(index) == 2;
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
    if (corners.empty()) {
        run.course.loop = run.edge.from == run.edge.to;
        return runs.push_back(std::move(run));
    }
    std::vector<Vec3> guide = run.course.guide;
    if (run.course.loop) {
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

/// The surfaces at a vertex.
struct Meeting {
    std::vector<const Surface*> surfaces;
    std::vector<const Surface*> firm;  ///< Those that will not be bent to meet the vertex.
    double reach = Box::huge;
    double leverage = Box::huge;

    Vec3 pointNear(Vec3 point, const Layout& layout) const {
        point = meetingPoint(surfaces, point, reach, leverage);
        if (!firm.empty() && firm.size() < surfaces.size())
            point = meetingPoint(firm, point, reach, std::max(2.0, leverage));
        point = touchingPoint(firm, point, reach, layout.precision);
        for (const Surface* surface : surfaces)
            for (const Pole& pole : polesOf(*surface))
                if (surface->hasAxis() && distance(pole.point, point) <= std::min(reach, layout.tolerance))
                    point = pole.point;
        return point;
    }
};

void placeVertices(const std::vector<Run>& runs, const Layout& layout, Memo& memo, Wireframe& wireframe) {
    std::vector<Meeting> meetings(wireframe.vertices.size());
    for (const Run& run : runs) {
        if (run.edge.from == Layout::none || run.edge.given) continue;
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
                if (!layout.patches[patch].deformable) meeting.firm.push_back(surface);
            }
        }
    }
    tbb::parallel_for(size_t(0), meetings.size(), [&](size_t v) {
        const Meeting& meeting = meetings[v];
        Vec3& point = wireframe.vertices[v];
        if (meeting.surfaces.empty()) return;
        const uint64_t key = digestOf(meeting.surfaces, meeting.firm, meeting.reach, meeting.leverage, point,
                                      layout.precision, layout.tolerance);
        point = *memo.get(key, [&] { return meeting.pointNear(point, layout); });
    });
}

/// The curve of a run between its vertices, or why there is none.
std::pair<Arc, std::string> curveOf(const Run& run) {
    try {
        const auto& guide = run.course.guide;
        return {run.hold >= Hold::Straight ? straightArc(guide.front(), guide.back()) : intersectionAlong(run.course),
                {}};
    } catch (const Standard_Failure& failure) {
        return {{}, describe(failure)};
    }
}

/// Where the surfaces do not quite meet, neither do the edges. The middle of their ends needs the least tolerance.
void centreVertices(const Layout& layout, Wireframe& wireframe) {
    std::vector<Box> ends(wireframe.vertices.size());
    for (const Wireframe::Edge& edge : wireframe.edges) {
        if (edge.from == Layout::none || edge.arc.curve.IsNull() || edge.given ||
            layout.deformableSides(edge.border) > 0)
            continue;
        ends[edge.from].add(edge.arc.at(edge.arc.first));
        ends[edge.to].add(edge.arc.at(edge.arc.last));
    }
    // A facet is sound only between its own corners.
    for (const Wireframe::Edge& edge : wireframe.edges)
        if (edge.from != Layout::none && layout.borders[edge.border].hold == Hold::Exact)
            ends[edge.from] = ends[edge.to] = {};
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

int Wireframe::addEdge(const Edge& edge) {
    for (const int patch : {edge.left, edge.right == edge.left ? Layout::none : edge.right})
        if (patch != Layout::none) edgesOfPatch[patch].push_back(int(edges.size()));
    edges.push_back(edge);
    return int(edges.size()) - 1;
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

Excerpt excerptOf(const Wireframe& wireframe, int patch) {
    Excerpt excerpt{{.edgesOfPatch = {{}}}};
    std::map<int, int> own{{Layout::none, Layout::none}};
    for (const int e : wireframe.edgesOfPatch[patch]) {
        Wireframe::Edge edge = wireframe.edges[e];
        for (int* side : {&edge.left, &edge.right}) *side = *side == patch ? 0 : Layout::none;
        for (int* end : {&edge.from, &edge.to}) {
            const auto [entry, isNew] = own.try_emplace(*end, int(excerpt.vertices.size()));
            if (isNew) excerpt.wireframe.addVertex(wireframe.vertices[excerpt.vertices.emplace_back(*end)]);
            *end = entry->second;
        }
        excerpt.wireframe.addEdge(edge);
    }
    return excerpt;
}

void addTo(Digest& digest, const Wireframe& excerpt) {
    digest(excerpt.vertices);
    for (const Wireframe::Edge& edge : excerpt.edges) digest(edge.arc, edge.from, edge.to, edge.left, edge.failure);
}

Wireframe wireframeOf(const Layout& layout, Memo& memo) {
    Wireframe wireframe{.edgesOfPatch = std::vector<std::vector<int>>(layout.patches.size())};
    for (const Layout::Junction& junction : layout.junctions) wireframe.addVertex(junction.point);
    std::vector<Run> wholes(layout.borders.size());
    std::vector<std::vector<size_t>> corners(wholes.size());
    tbb::parallel_for(size_t(0), wholes.size(), [&](size_t border) {
        const Run& run = wholes[border] = runOf(layout, int(border));
        if (run.course.guide.size() > 2)
            corners[border] = *memo.get(digestOf(run.course, run.hold, run.arbitrary), [&] { return cornersOf(run); });
    });
    std::vector<Run> runs;
    for (size_t border = 0; border < wholes.size(); ++border)
        appendSplitAtCorners(std::move(wholes[border]), std::move(corners[border]), wireframe, runs);
    placeVertices(runs, layout, memo, wireframe);
    tbb::parallel_for_each(runs, [&](Run& run) {
        Wireframe::Edge& edge = run.edge;
        if (edge.given) return;
        auto& guide = run.course.guide;
        guide.front() = edge.from == Layout::none ? meetingPoint(run.course.surfaces, guide.front(), layout.tolerance)
                                                  : wireframe.vertices[edge.from];
        guide.back() = edge.from == Layout::none ? guide.front() : wireframe.vertices[edge.to];
        std::tie(edge.arc, edge.failure) = *memo.get(digestOf(run.course, run.hold), [&] { return curveOf(run); });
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
