#include "core/recognize/cost.h"

#include <algorithm>

#include "core/recognize/growth.h"
#include "core/recognize/stations.h"

namespace brepair {
namespace {

using enum SurfaceKind;

constexpr Cost::Prices ofScans{
    .number = 8, .free = 3, .doubt = 0.3, .lenience = 0.15, .border = 1.5, .kink = 2, .gap = 2, .clearAngle = 0.5};
constexpr Cost::Prices ofTessellations{
    .number = 3, .free = 9, .doubt = 1, .lenience = 0.08, .border = 1, .kink = 3, .gap = 1, .clearAngle = 0.765};

/// Student's distribution: as a normal one near 0, but a stray vertex does not outweigh a face.
constexpr double freedoms = 5;
double lossFactor(double z) { return 1 + z * z / freedoms; }
double lossOfFactor(double factor) { return freedoms / 2 * std::log(factor); }

/// How much rarer and more pliant than a plane a surface is.
double rankOf(const Surface& surface) { return std::array{0.0, 2.0, 2.5, 4.0, 4.5, 4.5}[size_t(surface.kind)]; }

/// Whether it is a simpler surface in all but name.
bool isDegenerate(const Surface& surface, double largest) {
    constexpr double leastDraft = 0.004;  // Radians.
    constexpr double leastRingShare = 0.03;
    if (surface.kind == Cone)
        return std::abs(std::sin(2 * surface.halfAngle)) < 2 * leastDraft || surface.radius > largest;
    return surface.radius + std::abs(surface.majorRadius) > largest ||
           (surface.kind == Torus && std::abs(surface.majorRadius) < leastRingShare * surface.radius);
}

int innerVertexCount(const Survey& survey, std::span<const int> triangles) {
    std::vector<int> sorted(triangles.begin(), triangles.end());
    std::ranges::sort(sorted);
    int inner = int(survey.verticesOf(triangles).size());
    for (const int t : triangles)
        for (int h = 3 * t; h < 3 * t + 3; ++h) inner -= int(!std::ranges::binary_search(sorted, survey.beyond(h)));
    return inner;
}

}  // namespace

Encounter encounterOf(const Surface& a, const Surface& b, const Vec3& point) {
    constexpr double probe = 1e-4;  // mm
    constexpr double mostSkew = 0.15;
    const Foot p = footOn(a, point);
    const Foot q = footOn(b, point);
    const Vec3 kink = p.normal - q.normal;
    const double apart = p.height - q.height;
    Encounter met{norm(kink), std::abs(apart), 0, point};
    const double along = met.gap / (met.angle + 1e-12);
    const double over = (p.height + q.height) / (norm(p.normal + q.normal) + 1e-12);
    met.crossing = std::sqrt(along * along + over * over);
    met.athwart = unit(kink);
    if (met.angle >= ofTessellations.clearAngle || (a.kind == Plane && b.kind == Plane)) return met;
    if (met.angle < 1e-9) {
        met.gapAtTouch = met.gap;
        met.athwart = {};
        return met;
    }
    // The kink changes across the border only, so its rate along any way points across.
    auto rateAlong = [&](const Vec3& way) {
        const Vec3 near = point + way * probe;
        return (footOn(a, near).normal - footOn(b, near).normal - kink) / probe;
    };
    const Vec3 way = unit(rateAlong(kink / met.angle));
    const double bend = dot(rateAlong(way), way);
    const double angle = dot(kink, way);
    if (std::abs(bend) < 1e-9 || norm(kink - way * angle) > mostSkew) return met;
    met.athwart = way;
    met.touch = point - way * (angle / bend);
    met.gapAtTouch = std::abs(apart - angle * angle / (2 * bend));
    return met;
}

Cost::Cost(const Survey& surveyed, const ErrorModel& measured)
    : survey(surveyed),
      errors(measured),
      prices(errors.isScan() ? ofScans : ofTessellations),
      chord_(errors.chord),
      onCrease_(survey.mesh.points.size()) {
    for (int h = 0; h < survey.halfEdgeCount(); ++h)
        if (!survey.isSmooth(h)) onCrease_[survey.mesh.from(h)] = true;
}

double Cost::weightOf(int triangle) const {
    return errors.isScan() ? survey.areas[triangle] / (errors.grain * errors.grain) : 1;
}

double Cost::ofTriangle(const Surface& surface, const Footing& footing, int triangle) const {
    // An exporter approximates some edges, so a vertex may miss slightly, and on a crease by more, at a fixed price.
    constexpr double slightFactor = 4;
    constexpr double creaseFactor = 20;
    constexpr double strayFactor = 300;
    constexpr double deepestDent = 1.6;  // Of a scan, in strays.
    const bool scan = errors.isScan();
    const auto& vertices = survey.mesh.triangles[triangle];
    const std::array corners{errors.points[vertices[0]], errors.points[vertices[1]], errors.points[vertices[2]]};
    std::array<Vec3, 3> normals;
    double factor = 1;
    double sigma = 0;
    for (int k = 0; k < 3; ++k) {
        const Foot foot = footing.at(corners[k]);
        const double miss = std::abs(foot.height);
        if (!(miss <= (scan ? deepestDent : 1) * errors.stray)) return Box::huge;
        const double own = lossFactor(std::max(0.0, miss - errors.warp) / errors.sigmas[vertices[k]]);
        factor *= scan ? own
                       : std::min({own, slightFactor * lossFactor(miss / errors.slights[vertices[k]]),
                                   onCrease_[vertices[k]] ? creaseFactor : strayFactor});
        sigma = std::max(sigma, errors.sigmas[vertices[k]]);
        const bool apex = surface.kind == Cone && across(corners[k] - surface.origin, surface.axis).SquareModulus() <
                                                      errors.stray * errors.stray;
        normals[k] = apex ? footing.at(survey.mesh.centroid(triangle)).normal : foot.normal;
    }
    const double rank = surface.spline ? 0 : rankOf(surface);
    const double misses = lossOfFactor(factor) / 3 * (1 + prices.lenience * rank);
    constexpr double filledShare = 0.2;
    if (scan && errors.filled[triangle]) {
        // A fill says little, but one that spans a hole across its surface is no part of that.
        const bool spans = std::max({survey.length(3 * triangle), survey.length(3 * triangle + 1),
                                     survey.length(3 * triangle + 2)}) > 6 * errors.grain;
        const bool athwart = dot(normals[0] + normals[1] + normals[2], survey.normals[triangle]) < 1;
        return spans && athwart ? 2 * prices.free : filledShare * misses;
    }

    // A triangle leans from its surface by what its step and its errors explain.
    constexpr double leastTilt = 0.05;
    constexpr double steepestLean = 0.8;
    const double spread =
        std::sqrt(std::max({squaredDistance(normals[0], normals[1]), squaredDistance(normals[1], normals[2]),
                            squaredDistance(normals[2], normals[0])}));
    const double lean =
        std::min(steepestLean, 0.7 * spread) + std::min(2.0, leastTilt + 3 * sigma / (survey.widths[triangle] + 1e-30));
    const double tilt =
        2 * excess(distance(unit(normals[0] + normals[1] + normals[2]), survey.normals[triangle]), lean);
    if (!scan) return misses + tilt + ofChords(surface, footing, corners, normals, spread);
    // A warp can mimic any curved surface, and a scan has the odd triangle that is turned over.
    constexpr double pricePerRank = 0.06;
    return misses + std::min(tilt, prices.free + 1) + (surface.spline ? prices.free / 3 : pricePerRank * rank);
}

/// No exporter makes a higher chord or a wider step on one face than on the others.
double Cost::ofChords(const Surface& surface, const Footing& footing, const std::array<Vec3, 3>& corners,
                      const std::array<Vec3, 3>& normals, double spread) const {
    constexpr double widestStep = 0.65;  // The chord of the unit circle over 38°.
    if (surface.kind == Plane) return 0;
    double sag = 0;
    for (int k = 0; k < 3; ++k) {
        const int next = (k + 1) % 3;
        sag = std::max(sag, std::abs(dot(normals[k] - normals[next], corners[k] - corners[next])) / 8);
        if (surface.kind != Torus) continue;
        // A disc that closes a torus has its normal at every vertex, but not between.
        const Foot middle = footing.at((corners[k] + corners[next]) / 2);
        sag = std::max(sag, std::abs(middle.height) * (dot(middle.normal, normals[k]) < std::sqrt(0.5) ? 1e3 : 1));
    }
    const double widest =
        widestStep * (surface.kind <= Cone ? 1 : std::sqrt(2.0)) * (errors.kind == MeshKind::Decimated ? 2 : 1);
    return 4 * excess(sag, chord_) + 100 * excess(spread, widest);
}

double Cost::ofSurface(const Surface& surface, int shared) const {
    constexpr int fewestPoles = 16;
    constexpr double largestOnScan = 4;  // In sizes of the part; a gentler curve is warp.
    if (surface.spline) return fewestPoles * prices.number;
    if (surface.kind != Plane &&
        (isDegenerate(surface, errors.isScan() ? largestOnScan * survey.size : largestRadius(survey)) ||
         (surface.kind != Cone && surface.radius < errors.blur)))
        return Box::huge;
    // Spheres are rare. So is a torus that crosses its axis, which follows many a scrap of a free-form face.
    const bool spindle = surface.kind == Torus && surface.majorRadius < 0.9 * surface.radius;
    const double rarity = spindle ? freedomsOf(Torus) : surface.kind == Sphere ? 2.5 : 0;
    // An axis has four numbers, but there are several to choose from; so a shared one stays dearer than a simpler kind.
    return prices.number * (freedomsOf(surface.kind) + rarity - (shared > 2 ? 0.9 : 0.45) * shared);
}

double Cost::ofFewStations(const Surface& surface, Points points, std::span<const int> triangles, int shared) const {
    constexpr size_t manyTriangles = 1000;
    if (errors.isScan() || surface.kind == Plane || triangles.size() > manyTriangles) return 0;
    if (surface.kind == Sphere) {
        // Any two circles on one axis, or that mirror each other, lie on a sphere; a vertex between them is the proof.
        const int inner = innerVertexCount(survey, triangles);
        return inner > 1 ? 0 : 2 * prices.number * double(inner == 1 ? 1 : triangles.size());
    }
    const Stations stations = stationsOf(surface, points, 2 * errors.noise);
    const bool asExported = stations.step <= 1.1 * errors.step;
    const bool fillet = shared > 2;
    if (stations.step > maxSmoothBend && errors.kind != MeshKind::Decimated) return Box::huge;
    if (stations.count <= 2) return fillet && asExported ? 2 * prices.number : Box::huge;
    if (stations.count >= 5 || fillet || (stations.count == 4 && stations.even)) return 0;
    const double numbers = stations.count == 4 ? 4 : stations.even && asExported ? 3 : 5;
    return prices.number * numbers * (surface.kind == Torus ? 2 : 1);
}

double Cost::ofInnerEdge(bool free, int halfEdge) const {
    if (!free) return survey.creased[halfEdge] ? 3 * prices.free : 0;
    return errors.isScan() ? 0 : ofBorder({}, {}, halfEdge);
}

double Cost::slightnessOf(double angle) const { return std::max(0.0, 1 - std::pow(angle / prices.clearAngle, 2)); }

double Cost::ofBorder(const Surface* left, const Surface* right, int halfEdge) const {
    const bool known = left != nullptr && right != nullptr;
    if (!errors.isScan())
        return (survey.isSmooth(halfEdge) ? prices.border : 0) +
               (known ? ofKink(*left, *right, halfEdge) : prices.kink * slightnessOf(survey.bends[halfEdge]));
    // Along its borders a pliant surface fits the scanner's rounding.
    constexpr double pricePerRank = 0.2;
    return survey.length(halfEdge) / errors.grain *
           (prices.border + (known ? pricePerRank * (rankOf(*left) + rankOf(*right)) + ofKink(*left, *right, halfEdge)
                                   : prices.kink / 2));
}

double Cost::raggednessOf(const Encounter& met, int halfEdge) const {
    constexpr double clearSine = 0.6;
    if (errors.isScan() || errors.kind == MeshKind::Decimated) return 0;
    const double stride = std::abs(dot(survey.end(halfEdge) - survey.start(halfEdge), met.athwart));
    const double noise =
        2 * std::max(errors.sigmas[survey.mesh.from(halfEdge)], errors.sigmas[survey.mesh.to(halfEdge)]);
    return slightnessOf(met.angle) *
           std::pow(std::clamp((stride - noise) / (clearSine * survey.length(halfEdge) + 1e-30), 0.0, 1.0), 2);
}

double Cost::ofKink(const Surface& left, const Surface& right, int halfEdge) const {
    constexpr double furthest = 10;  // In reaches; a wider gap is no worse.
    const bool scan = errors.isScan();
    const Encounter met = encounterOf(left, right, (survey.start(halfEdge) + survey.end(halfEdge)) / 2);
    const double noise =
        scan ? 2 * errors.sigma + errors.warp
             : 2 * std::max(errors.sigmas[survey.mesh.from(halfEdge)], errors.sigmas[survey.mesh.to(halfEdge)]);
    const double reach = scan ? (errors.grain + errors.blur) / 2 : survey.length(halfEdge) / 4 + noise;
    const double apart = std::min(
        {met.crossing / reach, met.angle < ofTessellations.clearAngle ? met.gap / noise : Box::huge, furthest});
    const double untangent = std::pow(std::min(met.gapAtTouch, 1e3 * noise) / noise, 2);
    return prices.kink * (slightnessOf(met.angle) * untangent / (1 + untangent) + raggednessOf(met, halfEdge)) +
           prices.gap * lossOfFactor(lossFactor(apart));
}

}  // namespace brepair
