#include "core/recognize/evidence.h"

#include <algorithm>

#include "core/geometry/surface_fit.h"

namespace brepair {
namespace {

/// Calls `visit(halfEdge)` along the border of some triangles.
template <class Visit>
void forEachBorderEdge(const Survey& survey, std::span<const int> triangles, Marks& scratch, const Visit& visit) {
    scratch.clear();
    for (const int t : triangles) scratch.add(t);
    for (const int t : triangles)
        for (int h = 3 * t; h < 3 * t + 3; ++h)
            if (survey.beyond(h) < 0 || !scratch.has(survey.beyond(h))) visit(h);
}

int innerVertexCount(const Survey& survey, const Region& region, size_t vertices, Marks& scratch) {
    int borderEdges = 0;
    forEachBorderEdge(survey, region.triangles, scratch, [&](int) { ++borderEdges; });
    return std::max(0, int(vertices) - borderEdges);
}

/// The share of the edges within a region, by length, that are sharp.
double sharpShareWithin(const Survey& survey, const Region& region, Marks& scratch) {
    scratch.clear();
    for (const int t : region.triangles) scratch.add(t);
    double sharp = 0;
    double all = 0;
    for (const int t : region.triangles) {
        for (int h = 3 * t; h < 3 * t + 3; ++h) {
            if (survey.beyond(h) < t || !scratch.has(survey.beyond(h))) continue;
            all += survey.length(h);
            if (!survey.isSmooth(h)) sharp += survey.length(h);
        }
    }
    return all > 0 ? sharp / all : 0;
}

/// A facet of a curved face has at most four corners, however many vertices lie along its sides.
int cornerCount(const Survey& survey, const Region& region, Marks& scratch) {
    std::vector<int> border;
    forEachBorderEdge(survey, region.triangles, scratch, [&](int h) { border.push_back(h); });
    int corners = 0;
    for (const int h : border) {
        int next = nextHalfEdge(h);
        while (survey.beyond(next) >= 0 && scratch.has(survey.beyond(next))) next = nextHalfEdge(survey.twins[next]);
        const Vec3 chord = unit(survey.end(next) - survey.start(h));
        corners += int(norm(across(survey.end(h) - survey.start(h), chord)) > 4 * region.tolerance);
    }
    return corners;
}

void countStations(const Region& region, Points points, Evidence& evidence) {
    const Surface& surface = region.surface;
    const Vec3 x = perpendicular(surface.axis);
    const Vec3 y = cross(surface.axis, x);
    std::vector<double> angles;

    for (const Vec3& point : points) {
        const auto [rho, z] = profileOf(axisOf(surface), point);
        if (surface.kind == SurfaceKind::Torus)
            angles.push_back(std::atan2(z, rho - surface.majorRadius));
        else if (rho > 10 * region.tolerance)
            angles.push_back(std::atan2(dot(point - surface.origin, y), dot(point - surface.origin, x)));
    }
    if (angles.empty()) return;
    std::ranges::sort(angles);
    angles.push_back(angles.front() + 2 * pi);
    const double apart = std::clamp(4 * region.tolerance / surface.radius, 0.02 * evidence.step, 0.5 * evidence.step);
    std::vector<double> steps;
    for (size_t i = 1, last = 0; i < angles.size(); ++i) {
        if (angles[i] - angles[last] <= apart) continue;
        steps.push_back(angles[i] - angles[last]);
        last = i;
    }
    evidence.stations = int(steps.size());
    std::ranges::sort(steps);
    // The normals of a flat cone differ little even where the facets are those of a pyramid.
    if (surface.kind == SurfaceKind::Cone && steps.size() >= 2 && steps[(steps.size() - 1) / 2] > maxSmoothBend)
        evidence.stations = 0;
    evidence.even = steps.size() >= 3 && steps[steps.size() - 2] <= 1.03 * steps.front();
}

void measureFineness(const Survey& survey, const Region& region, Evidence& evidence) {
    constexpr size_t enough = 200;
    std::vector<double> steps;
    std::vector<double> sags;
    for (size_t i = 0; i < region.triangles.size(); i += 1 + region.triangles.size() / enough) {
        steps.push_back(spreadOf(survey, region.surface, region.triangles[i]));
        sags.push_back(sagOf(survey, region.surface, region.triangles[i]));
    }
    // Not the very coarsest, which may be a flat that the region has taken by mistake.
    const auto rank = std::ssize(steps) * 7 / 10;
    std::ranges::nth_element(steps, steps.begin() + rank);
    std::ranges::nth_element(sags, sags.begin() + rank);
    evidence.step = steps[rank];
    evidence.sag = sags[rank];
}

}  // namespace

Evidence evidenceFor(const Survey& survey, const Region& region, bool borrowedAxis, Marks& scratch) {
    constexpr int certainStations = 5;  // Four fit whenever they are mirror images in pairs.
    constexpr double certainSurprise = 12;
    Evidence evidence;
    const SurfaceKind kind = region.surface.kind;
    const std::vector<Vec3> points = survey.pointsOf(region.triangles);
    if (kind == SurfaceKind::Plane) {
        evidence.strong = points.size() > 4 && (innerVertexCount(survey, region, points.size(), scratch) > 0 ||
                                                cornerCount(survey, region, scratch) > 4);
        return evidence;
    }
    const int freedoms = freedomsOf(kind) - (!borrowedAxis ? 0 : kind == SurfaceKind::Sphere ? 2 : 4);
    const int spare = int(points.size()) - freedoms;
    if (spare < 1 || sharpShareWithin(survey, region, scratch) > 0.3) return evidence;
    const double rise = maxDistance(fitPlane(points, {}), points);
    evidence.surprise = spare * std::max(0.0, std::log(rise / (1.5 * region.tolerance)));
    measureFineness(survey, region, evidence);
    if (kind == SurfaceKind::Sphere) {
        // Any two circles on one axis, or that mirror each other, lie on a sphere; a vertex between them is the proof.
        evidence.stations = innerVertexCount(survey, region, points.size(), scratch) > 1 ? certainStations : 2;
    } else {
        countStations(region, points, evidence);
    }
    evidence.strong = evidence.stations >= certainStations && evidence.surprise >= certainSurprise;
    return evidence;
}

bool Fineness::allows(double otherStep, double otherSag) const {
    // Faces are divided into whole numbers of steps, so those seen may all be well under the exporter's limits.
    return otherStep <= 1.5 * step && otherSag <= 3 * sag;
}

Surroundings surroundingsOf(const Survey& survey, const Region& region,
                            const std::function<const Surface*(int)>& surfaceAt, Marks& scratch) {
    Surroundings around;
    double total = 0;
    forEachBorderEdge(survey, region.triangles, scratch, [&](int h) {
        const double length = survey.length(h);
        total += length;
        const int other = survey.beyond(h);
        const Surface* beyond = other < 0 ? nullptr : surfaceAt(other);
        if (beyond != nullptr || !survey.isSmooth(h)) around.known += length;
        if (!survey.isSmooth(h)) {
            around.sharp += length;
            return;
        }
        const Vec3 own = footOn(region.surface, survey.start(h)).normal;
        const Vec3 theirs = beyond != nullptr ? footOn(*beyond, survey.start(h)).normal : survey.normals[other];
        // The surfaces must agree far better than the facets do.
        if (angleBetween(own, theirs) < 0.1 * survey.bends[h] + survey.wobble(h / 3, region.tolerance))
            around.tangent += length;
    });
    if (total == 0) return {1, 0, 1};
    return {around.sharp / total, around.tangent / total, around.known / total};
}

}  // namespace brepair
