#include "core/assemble/outline.h"

#include <algorithm>
#include <map>
#include <utility>

namespace brepair {
namespace {

Stroke reversed(Stroke stroke) {
    stroke.forward = !stroke.forward;
    std::swap(stroke.from, stroke.to);
    std::ranges::reverse(stroke.path);
    return stroke;
}

/// The area between a path and the smooth curve through it, which decides the sign of a thin crescent's.
double bulgeOf(const std::vector<gp_XY>& path) {
    double area = 0;
    for (size_t i = 1; path.size() > 2 && i < path.size(); ++i) {
        const size_t k = std::min(i, path.size() - 2);
        const gp_XY before = path[k] - path[k - 1];
        const gp_XY after = path[k + 1] - path[k];
        const double sides = before.Modulus() * after.Modulus() * (before + after).Modulus();
        if (sides > 0) area += before.Crossed(after) / sides * std::pow((path[i] - path[i - 1]).Modulus(), 3) / 6;
    }
    return area;
}

double signedArea(const Loop& loop) {
    double area = 0;
    const gp_XY base = loop.front().path.front();
    gp_XY before = base;
    for (const Stroke& stroke : loop)
        for (const gp_XY& uv : stroke.path) area += (std::exchange(before, uv) - base).Crossed(uv - base) / 2;
    for (const Stroke& stroke : loop) area += bulgeOf(stroke.path);
    return area;
}

bool encloses(const Loop& loop, const gp_XY& point) {
    bool inside = false;
    gp_XY a = loop.back().path.back();
    for (const Stroke& stroke : loop) {
        for (const gp_XY& b : stroke.path) {
            if ((a.Y() > point.Y()) != (b.Y() > point.Y()) && ((b - a).Crossed(point - a) > 0) == (b.Y() > a.Y()))
                inside = !inside;
            a = b;
        }
    }
    return inside;
}

/// Whether the outer loops are those of one face that narrows to points: each touches another, and lies outside it.
bool arePinched(const std::vector<Outline>& outlines) {
    return std::ranges::all_of(outlines, [&](const Outline& own) {
        bool touches = false;
        for (const Outline& other : outlines) {
            if (&other == &own) continue;
            if (encloses(other.front(), own.front().front().path[1])) return false;
            for (const Stroke& stroke : own.front())
                touches |= std::ranges::count(other.front(), stroke.from, &Stroke::from) > 0;
        }
        return touches;
    });
}

class Outliner {
public:
    Outliner(const Chart& chart, Wireframe& wireframe) : chart_(chart), wireframe_(wireframe) {
        for (const int e : wireframe.edgesOfPatch[0]) {
            const Wireframe::Edge& edge = wireframe.edges[e];
            Stroke stroke{
                Stroke::Kind::Border, e, true, edge.from, edge.to, chart.trace(edge.arc, edge.arc.stations())};
            strokes_.push_back((edge.left == 0) != chart.surface().hollow ? stroke : reversed(stroke));
        }
    }

    std::vector<Outline> outlines() {
        const bool aroundAxis = chart_.isPeriodic(0) && addSeams(0);
        const bool aroundTube = chart_.isPeriodic(1) && addSeams(1);
        if (aroundAxis && aroundTube) throw PatchFailure("its border winds both ways round the torus");
        addPoleEdges();
        std::vector<Loop> loops = chain();
        if (std::ranges::none_of(loops, [](const Loop& loop) { return signedArea(loop) > 0; }))
            loops.push_back(wholeSurface());
        return nest(std::move(loops));
    }

private:
    bool isAtPole(const gp_XY& uv) const {
        return std::ranges::any_of(chart_.poles(), [&](const Pole& pole) { return uv.Y() == pole.v; });
    }

    bool coincide(const gp_XY& a, const gp_XY& b) const {
        const double apart = isAtPole(a) && isAtPole(b) ? 1e-9 : pi;
        return (!chart_.isPeriodic(0) || std::abs(a.X() - b.X()) < apart) &&
               (!chart_.isPeriodic(1) || std::abs(a.Y() - b.Y()) < pi);
    }

    /// Both sides of the seam of coordinate `c` between two places along it; first the side that runs forward.
    std::array<Stroke, 2> seam(int c, int from, double start, int to, double end) {
        auto at = [c](double level, double along) { return c == 0 ? gp_XY(level, along) : gp_XY(along, level); };
        const double ahead = chart_.lowest(c) + (c == 0 ? 2 * pi : 0);
        const double back = chart_.lowest(c) + (c == 0 ? 0 : 2 * pi);
        const int id = seams_++;
        return {Stroke{Stroke::Kind::Seam, id, true, from, to, {at(ahead, start), at(ahead, end)}},
                Stroke{Stroke::Kind::Seam, id, false, to, from, {at(back, end), at(back, start)}}};
    }

    /// Where the border leaves the chart through its seam, the face lies on its left, so a seam edge begins or ends.
    bool addSeams(int c) {
        struct Gate {
            double along = 0;
            int balance = 0;  ///< Strokes that arrive at the high side less those that leave it.
            int vertex = 0;
        };
        std::map<int, Gate> gates;
        for (const Stroke& stroke : strokes_) {
            for (const auto& [vertex, uv, sign] :
                 {std::tuple(stroke.from, stroke.path.front(), -1), std::tuple(stroke.to, stroke.path.back(), 1)}) {
                if (coordinate(uv, c) < chart_.lowest(c) + 2 * pi - 0.1 || isAtPole(uv)) continue;
                Gate& gate = gates[vertex];
                gate = {coordinate(uv, 1 - c), gate.balance + sign * (c == 0 ? 1 : -1), vertex};
            }
        }
        std::vector<Gate> order;
        for (const auto& [vertex, gate] : gates)
            if (gate.balance != 0) order.push_back(gate);
        if (order.empty()) return false;
        std::ranges::sort(order, {}, &Gate::along);
        const auto& poles = chart_.poles();
        if (order.front().balance < 0 && !poles.empty())
            order.insert(order.begin(), {poles.front().v, 1, vertexAt(poles.front())});
        if (order.back().balance > 0 && poles.size() == 2)
            order.push_back({poles.back().v, -1, vertexAt(poles.back())});
        for (size_t i = 0; i < order.size(); i += 2) {
            if (i + 1 == order.size() || order[i].balance != 1 || order[i + 1].balance != -1)
                throw PatchFailure("its border does not close around the axis");
            for (const Stroke& side : seam(c, order[i].vertex, order[i].along, order[i + 1].vertex, order[i + 1].along))
                strokes_.push_back(side);
        }
        return true;
    }

    int vertexAt(const Pole& pole) {
        for (const Stroke& stroke : strokes_)
            if (stroke.path.front().Y() == pole.v) return stroke.from;
        return wireframe_.addVertex(pole.point);
    }

    /// Along a pole the wire runs from each stroke that arrives to the next that leaves.
    void addPoleEdges() {
        const std::vector<Pole>& poles = chart_.poles();
        for (size_t p = 0; p < poles.size(); ++p) {
            const double direction = p == 0 ? 1 : -1;
            std::vector<Stroke> added;
            for (const Stroke& arriving : strokes_) {
                const gp_XY end = arriving.path.back();
                if (end.Y() != poles[p].v) continue;
                std::optional<gp_XY> next;
                for (const Stroke& leaving : strokes_) {
                    const gp_XY start = leaving.path.front();
                    if (leaving.from != arriving.to || start.Y() != end.Y() || direction * (start.X() - end.X()) <= 0)
                        continue;
                    if (!next || direction * start.X() < direction * next->X()) next = start;
                }
                if (next && std::abs(next->X() - end.X()) > 1e-9)
                    added.push_back({Stroke::Kind::Pole, 0, true, arriving.to, arriving.to, {end, *next}});
            }
            strokes_.insert(strokes_.end(), added.begin(), added.end());
        }
    }

    /// Follows the strokes end to start, and closes a loop whenever the walk meets itself. So a hole that touches the
    /// outer wire in a vertex is still a wire of its own.
    std::vector<Loop> chain() {
        std::multimap<int, Stroke> leaving;
        for (Stroke& stroke : strokes_) leaving.emplace(stroke.from, std::move(stroke));
        std::vector<Loop> loops;
        Loop walk;
        std::multimap<int, size_t> visited;
        while (!leaving.empty()) {
            auto next = leaving.begin();
            if (!walk.empty()) {
                const auto [first, last] = leaving.equal_range(walk.back().to);
                next = std::find_if(first, last, [&](const auto& entry) {
                    return coincide(entry.second.path.front(), walk.back().path.back());
                });
                if (next == last) throw PatchFailure("its border does not close");
            }
            visited.emplace(next->first, walk.size());
            walk.push_back(std::move(next->second));
            leaving.erase(next);
            const auto [first, last] = visited.equal_range(walk.back().to);
            const auto met = std::find_if(first, last, [&](const auto& entry) {
                return coincide(walk[entry.second].path.front(), walk.back().path.back());
            });
            if (met == last) continue;
            const size_t start = met->second;
            loops.emplace_back(walk.begin() + std::ptrdiff_t(start), walk.end());
            walk.resize(start);
            std::erase_if(visited, [&](const auto& entry) { return entry.second >= start; });
        }
        if (!walk.empty()) throw PatchFailure("its border does not close");
        return loops;
    }

    /// The outer wire of a closed surface that has only holes.
    Loop wholeSurface() {
        const auto& poles = chart_.poles();
        if (poles.size() == 2 && seams_ == 0) {
            const int south = wireframe_.addVertex(poles[0].point);
            const int north = wireframe_.addVertex(poles[1].point);
            const auto [up, down] = seam(0, south, poles[0].v, north, poles[1].v);
            return {up,
                    {Stroke::Kind::Pole, 0, true, north, north, {up.path.back(), down.path.front()}},
                    down,
                    {Stroke::Kind::Pole, 0, true, south, south, {down.path.back(), up.path.front()}}};
        }
        if (!chart_.isPeriodic(1) || seams_ > 0) throw PatchFailure("its border runs the wrong way round");
        const double v = chart_.lowest(1);
        const int corner = wireframe_.addVertex(chart_.at({0, v}));
        const auto [up, down] = seam(0, corner, v, corner, v + 2 * pi);
        const auto [ahead, back] = seam(1, corner, 0, corner, 2 * pi);
        return {ahead, up, back, down};
    }

    std::vector<Outline> nest(std::vector<Loop> loops) const {
        const auto holes =
            std::stable_partition(loops.begin(), loops.end(), [](const Loop& loop) { return signedArea(loop) > 0; });
        std::vector<Outline> outlines;
        for (auto loop = loops.begin(); loop != holes; ++loop) outlines.push_back({std::move(*loop)});
        if (outlines.size() > 1 && seams_ == 0 && !arePinched(outlines))
            throw PatchFailure("a hole in it runs the wrong way round");
        for (Loop& hole : std::span(holes, loops.end())) {
            const gp_XY point = hole.front().path[1];
            const auto host = std::ranges::find_if(outlines, [&](const Outline& outline) {
                return outlines.size() == 1 || encloses(outline.front(), point);
            });
            if (host == outlines.end()) throw PatchFailure("a hole lies outside it");
            host->push_back(std::move(hole));
        }
        return outlines;
    }

    const Chart& chart_;
    Wireframe& wireframe_;
    std::vector<Stroke> strokes_;
    int seams_ = 0;
};

}  // namespace

std::vector<Outline> outlinesOf(const Chart& chart, Wireframe& excerpt) { return Outliner(chart, excerpt).outlines(); }

}  // namespace brepair
