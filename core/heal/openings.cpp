#include "core/heal/openings.h"

#include <algorithm>
#include <map>

#include "core/geometry/surface_fit.h"
#include "core/heal/chains.h"

namespace brepair::healing {
namespace {

std::vector<Opening::Step> stepsOf(const FaceSet& faceSet, const Pieces& pieces, const std::vector<int>& coedges) {
    std::map<int, Opening::Step> leaving;
    for (const int r : coedges) {
        const bool rising = faceSet.coedges[r].forward == (pieces.turned[faceSet.coedges[r].face] != 0);
        if (!leaving.emplace(faceSet.bucketAt(r, rising ? 0 : 1), Opening::Step{r, rising}).second) return {};
    }
    std::vector<Opening::Step> steps;
    for (auto at = leaving.begin(); at != leaving.end();) {
        const auto [coedge, rising] = steps.emplace_back(at->second);
        leaving.erase(at);
        at = leaving.find(faceSet.bucketAt(coedge, rising ? 1 : 0));
    }
    return leaving.empty() ? steps : std::vector<Opening::Step>();
}

/// A coedge is known no better than it fits its own face, and than that fits its neighbours.
double precisionOf(const FaceSet& faceSet, const std::vector<int>& coedges) {
    double error = 0;
    for (const int r : coedges) {
        const Coedge& coedge = faceSet.coedges[r];
        for (const Station& station : coedge.stations)
            error = std::max(error, distance(station.point, faceSet.faces[coedge.face].at(station.uv)));
        for (int k = 0; k < 2; ++k) {
            error = std::max(error, distance(coedge.end(k), faceSet.corners[coedge.corners[k]].point));
            for (const int other : faceSet.corners[faceSet.bucketAt(r, k)].coedges)
                error = std::max(error, faceSet.coedges[other].gap);
        }
    }
    return closedGap + 2 * error;
}

void measure(const FaceSet& faceSet, Opening& opening) {
    for (const auto& [r, rising] : opening.steps) {
        const auto& stations = faceSet.coedges[r].stations;
        for (size_t i = 0; i + 1 < stations.size(); ++i)
            opening.points.push_back(stations[rising ? i : stations.size() - 1 - i].point);
    }
    const std::vector<Vec3>& points = opening.points;
    for (size_t i = 2; i < points.size(); ++i)
        opening.area += cross(points[i - 1] - points[0], points[i] - points[0]) / 2;
    double length = 0;
    for (const auto& [r, rising] : opening.steps) {
        const Coedge& coedge = faceSet.coedges[r];
        const Vec3 intoCap = unit(cross(opening.area, coedge.middle.tangent)) * (rising ? 1 : -1);
        opening.fold += coedge.length() * dot(intoCap, coedge.middle.inward);
        length += coedge.length();
    }
    opening.fold /= length;
    opening.precision = precisionOf(faceSet, opening.coedges);
    const Surface plane = fitPlane(points, opening.area);
    if (maxDistance(plane, points) <= opening.precision) opening.plane = plane;
}

}  // namespace

Opening Opening::reversed() const {
    Opening other = *this;
    std::ranges::reverse(other.steps);
    for (Step& step : other.steps) step.rising = !step.rising;
    std::ranges::reverse(other.points);
    other.area.Reverse();
    if (other.plane) other.plane->axis.Reverse();
    return other;
}

bool Opening::boundsFace() const {
    // A dome or a cone on a flat coedge has a base however low it is; on a warped coedge, one under 60° is a panel.
    constexpr double panelFold = 0.5;
    return fold > (plane ? foldedCosine : panelFold);
}

bool Opening::encloses(const Opening& other) const {
    if (!plane || !other.plane || norm(other.area) >= norm(area) ||
        maxDistance(*plane, other.points) > precision + other.precision)
        return false;
    const Vec3& centre = other.points.front();
    double winding = 0;
    for (size_t i = 0; i < points.size(); ++i) {
        const Vec3 a = points[i] - centre;
        const Vec3 b = points[(i + 1) % points.size()] - centre;
        winding += std::atan2(dot(cross(a, b), plane->axis), dot(a, b));
    }
    return std::abs(winding) > pi;
}

std::optional<Axis> Opening::axis() const {
    constexpr size_t fewestOnCircle = 12;
    if (!plane || points.size() < fewestOnCircle) return {};
    const auto through = axisThrough(points[0], points[points.size() / 3], points[2 * points.size() / 3]);
    if (!through) return {};
    const double radius = distance(points[0], through->origin);
    const bool round = std::ranges::all_of(
        points, [&](const Vec3& p) { return std::abs(distance(p, through->origin) - radius) <= precision; });
    return round ? through : std::nullopt;
}

std::vector<Opening> openingsOf(const FaceSet& faceSet, const Pieces& pieces, const Input& input) {
    std::vector<Opening> openings;
    for (const std::vector<int>& coedges : faceSet.openBorders()) {
        Opening& opening = openings.emplace_back(Opening{{DecisionKind::Hole},
                                                         pieces.pieceOf[faceSet.coedges[coedges[0]].face],
                                                         coedges,
                                                         stepsOf(faceSet, pieces, coedges)});
        for (const int r : coedges) opening.id.hash += scramble(input.uses[faceSet.coedges[r].source].id.hash);
        if (!opening.steps.empty()) measure(faceSet, opening);
    }
    return openings;
}

}  // namespace brepair::healing
