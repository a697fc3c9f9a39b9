#include "core/assemble/seams.h"

#include <Geom_Circle.hxx>

#include <algorithm>

namespace brepair {
namespace {

/// One angular coordinate along one edge.
struct Track {
    int edge = 0;
    bool free = false;  ///< A loop that may start anywhere.
    std::vector<double> parameters;
    std::vector<gp_XY> path;
};

std::vector<Track> tracksOf(const Chart& chart, const Wireframe& wireframe) {
    std::vector<Track> tracks;
    for (const int e : wireframe.edgesOfPatch[0]) {
        const Wireframe::Edge& edge = wireframe.edges[e];
        Track& track = tracks.emplace_back(Track{e, edge.from == Layout::none, edge.arc.stations()});
        track.path = chart.trace(edge.arc, track.parameters);
    }
    return tracks;
}

/// The axis of a circular rim suits a sphere best; otherwise the poles are kept far from the edges.
Vec3 sphereAxis(const Surface& sphere, const Vec3& centroid, const Wireframe& wireframe) {
    std::vector<Vec3> rim;
    std::vector<std::pair<Vec3, double>> candidates;  // Each with a bonus.
    for (const Wireframe::Edge& edge : wireframe.edges) {
        const Arc& arc = edge.arc;
        for (const double t : arc.stations()) rim.push_back(unit(arc.at(t) - sphere.origin));
        const auto circle = Handle(Geom_Circle)::DownCast(arc.curve);
        if (!circle.IsNull() && arc.last - arc.first > 1.5 * pi)
            candidates.emplace_back(circle->Axis().Direction().XYZ(), 10);
    }
    if (rim.empty()) return sphere.axis;
    const Vec3 offset = centroid - sphere.origin;
    const Vec3 middle = norm(offset) > 0 ? unit(offset) : sphere.axis;
    constexpr int turns = 12;
    const Vec3 x = perpendicular(middle);
    for (int i = 0; i < turns; ++i)
        candidates.emplace_back(x * std::cos(pi * i / turns) + cross(middle, x) * std::sin(pi * i / turns), 2);
    candidates.emplace_back(middle, 0.5);
    return std::ranges::max(candidates, {},
                            [&](const auto& candidate) {
                                double clearance = 1;
                                for (const Vec3& point : rim)
                                    clearance = std::min(clearance, norm(cross(point, candidate.first)));
                                return clearance * candidate.second;
                            })
        .first;
}

/// The middle of the widest range of angles that no edge reaches.
std::optional<double> clearAngle(const std::vector<Track>& tracks, int c) {
    constexpr double narrowest = 1e-3;
    std::vector<std::pair<double, double>> spans;
    for (const Track& track : tracks) {
        const auto [low, high] =
            std::ranges::minmax(track.path, {}, [c](const gp_XY& uv) { return coordinate(uv, c); });
        const double turns = 2 * pi * std::floor(coordinate(low, c) / (2 * pi));
        for (const double shift : {-turns, 2 * pi - turns})
            spans.emplace_back(coordinate(low, c) + shift, coordinate(high, c) + shift);
    }
    if (spans.empty()) return 0.0;
    std::ranges::sort(spans);
    std::optional<double> clear;
    double widest = narrowest;
    double reached = spans.front().second;
    for (const auto& [low, high] : spans) {
        if (low >= 2 * pi && low - reached > widest) {
            widest = low - reached;
            clear = (low + reached) / 2;
        }
        reached = std::max(reached, high);
    }
    return clear;
}

/// The seam at one angle of coordinate `c`.
struct Cut {
    const Chart& chart;
    int c;
    double angle;
    double snap;  ///< A vertex this near, in mm, is on the seam.

    double offset(const gp_XY& uv) const { return std::remainder(coordinate(uv, c) - angle, 2 * pi); }

    bool touches(const gp_XY& uv) const {
        gp_XY onSeam = uv;
        onSeam.SetCoord(c + 1, angle);
        return std::abs(offset(uv)) < 1e-2 && distance(chart.at(uv), chart.at(onSeam)) <= snap;
    }

    /// The steps of a track within which it crosses, other than at a vertex.
    std::vector<size_t> crossings(const Track& track) const {
        std::vector<size_t> steps;
        const size_t last = track.path.size() - 1;
        for (size_t i = 0; i < last; ++i) {
            if (!track.free && ((i == 0 && touches(track.path[0])) || (i + 1 == last && touches(track.path[last]))))
                continue;
            const double a = offset(track.path[i]);
            const double b = offset(track.path[track.free && i + 1 == last ? 0 : i + 1]);
            if ((a < 0) != (b < 0) && std::abs(a - b) < pi) steps.push_back(i);
        }
        return steps;
    }

    double cost(const std::vector<Track>& tracks) const {
        constexpr double crowded = 3 * degree;
        double sum = 0;
        for (const Track& track : tracks) {
            sum += double(crossings(track).size()) * (track.free ? 0.5 : 1);
            for (size_t i = 0; i < track.path.size(); ++i) {
                const double apart = std::abs(offset(track.path[i]));
                const bool end = i == 0 || i + 1 == track.path.size();
                if (apart > crowded || (end && track.free)) continue;
                if (end) {
                    sum += touches(track.path[i]) ? 0.2 : 5 * (1 - apart / crowded);
                } else if (offset(track.path[i - 1]) * offset(track.path[i + 1]) > -1e-8) {
                    sum += 5 * (1 - apart / crowded);  // The edge runs along the seam or grazes it.
                }
            }
        }
        return sum;
    }
};

double cheapestAngle(const Chart& chart, const std::vector<Track>& tracks, int c, double snap) {
    constexpr size_t mostVertices = 24;
    constexpr int evenly = 23;
    std::vector<double> angles;
    for (size_t i = 0; i < tracks.size(); i += 1 + tracks.size() / mostVertices)
        if (!tracks[i].free) angles.push_back(coordinate(tracks[i].path.front(), c));
    for (int i = 0; i < evenly; ++i) angles.push_back(2 * pi * i / evenly);
    return std::ranges::min(angles, {}, [&](double angle) { return Cut{chart, c, angle, snap}.cost(tracks); });
}

/// Edges of an excerpt and parameters on them, in the order in which they are split.
using Splits = std::vector<std::pair<int, double>>;

void splitAtSeam(const Cut& cut, const std::vector<Track>& tracks, Wireframe& wireframe, Splits& splits) {
    for (const Track& track : tracks) {
        const Arc arc = wireframe.edges[track.edge].arc;
        std::vector<double> parameters;
        for (const size_t step : cut.crossings(track)) {
            double low = track.parameters[step];
            double high = track.parameters[step + 1];
            const bool rising = cut.offset(track.path[step]) < 0;
            for (int halving = 0; halving < 45; ++halving) {
                const double middle = (low + high) / 2;
                ((cut.offset(cut.chart.locate(arc.at(middle))) < 0) == rising ? low : high) = middle;
            }
            parameters.push_back(low);
        }
        // A loop starts at the first; the rest go from the far end, so that the edge keeps its index.
        std::reverse(parameters.begin() + int(track.free && !parameters.empty()), parameters.end());
        for (const double t : parameters) wireframe.split(track.edge, splits.emplace_back(track.edge, t).second);
    }
}

std::pair<Chart, Splits> seamsOf(Surface surface, const Vec3& centroid, double snap, Wireframe excerpt) {
    if (surface.kind == SurfaceKind::Sphere) surface.axis = sphereAxis(surface, centroid, excerpt);
    const Chart trial(surface, perpendicular(surface.axis));
    std::array<double, 2> seam{0, -pi};
    Splits splits;
    for (int c = 0; c < 2 && trial.isPeriodic(c); ++c) {
        const std::vector<Track> tracks = tracksOf(trial, excerpt);
        const auto clear = clearAngle(tracks, c);
        seam[c] = clear ? *clear : cheapestAngle(trial, tracks, c, snap);
        if (!clear) splitAtSeam({trial, c, seam[c], snap}, tracks, excerpt, splits);
    }
    return {{surface, trial.outward(seam[0]), seam[1] - 2 * pi * std::ceil(seam[1] / (2 * pi) - 0.5)}, splits};
}

}  // namespace

Chart chooseChart(const Layout& layout, int patch, Memo& memo, Wireframe& wireframe) {
    const Surface& surface = layout.patches[patch].surface;
    if (surface.kind == SurfaceKind::Plane || surface.spline) return {surface, perpendicular(surface.axis)};
    const Vec3 centroid = surface.kind == SurfaceKind::Sphere ? layout.patches[patch].middle : Vec3();
    const Wireframe excerpt = excerptOf(wireframe, patch).wireframe;
    const double snap = 4 * layout.precision;
    const auto seams =
        memo.get(digestOf(surface, centroid, snap, excerpt), [&] { return seamsOf(surface, centroid, snap, excerpt); });
    for (const auto& [edge, t] : seams->second) wireframe.split(wireframe.edgesOfPatch[patch][edge], t);
    return seams->first;
}

}  // namespace brepair
