#include "core/recognize/blends.h"

#include <algorithm>

#include "core/geometry/surface_fit.h"

namespace brepair {
namespace {

bool isAsFine(const Survey& survey, const Region& region, const Fineness& fineness) {
    return std::ranges::all_of(region.triangles, [&](int t) {
        const Seat seat = seatOf(survey, region.surface, t);
        return seat.spread <= 1.1 * fineness.step && seat.sag <= 1.5 * fineness.sag &&
               seat.sag > 2 * region.tolerance && liesOn(survey, region.surface, t, region.tolerance);
    });
}

/// Where a facet leaves a neighbour smoothly, and the neighbour's normal there.
struct Contact {
    Vec3 point, normal, along;
};

std::optional<Surface> blendOf(const Survey& survey, const Segmentation& segmentation, const Region& flat,
                               Points points) {
    std::vector<Contact> contacts;
    for (const int t : flat.triangles) {
        for (int h = 3 * t; h < 3 * t + 3; ++h) {
            const int other = survey.beyond(h);
            if (!survey.isSmooth(h) || segmentation.regionOf[other] == segmentation.regionOf[t]) continue;
            const Vec3 middle = (survey.start(h) + survey.end(h)) / 2;
            contacts.push_back({middle,
                                footOn(segmentation.regions[segmentation.regionOf[other]].surface, middle).normal,
                                unit(survey.end(h) - survey.start(h))});
        }
    }
    for (size_t i = 0; i < contacts.size(); ++i) {
        for (const Contact& b : std::span(contacts).subspan(i + 1)) {
            const Contact& a = contacts[i];
            const Vec3 axis = unit(cross(a.normal, b.normal));
            if (angleBetween(a.normal, b.normal) < degree ||
                std::min(std::abs(dot(a.along, axis)), std::abs(dot(b.along, axis))) < 0.9999)
                continue;
            // The ball's centre is as deep under one contact as under the other.
            const Vec3 turn = a.normal - b.normal;
            const Vec3 chord = across(a.point - b.point, axis);
            const double radius = dot(chord, turn) / dot(turn, turn);
            if (norm(chord - turn * radius) > 10 * flat.tolerance) continue;
            const Vec3 centre = (a.point - a.normal * radius + b.point - b.normal * radius) / 2;
            const Surface blend{SurfaceKind::Cylinder, centre, axis, std::abs(radius), 0, 0, radius < 0};
            if (maxDistance(blend, points) <= 2 * flat.tolerance) return blend;
        }
    }
    return {};
}

}  // namespace

void settleSmallFaces(const Survey& survey, const Fineness& fineness, Segmentation& segmentation) {
    std::vector<Surface> known;
    for (const Region& region : segmentation.regions)
        if (region.surface.kind != SurfaceKind::Plane && !region.surface.spline && !region.faceted)
            known.push_back(region.surface);
    Marks scratch(survey.areas.size());
    for (Region& flat : segmentation.regions) {
        if (flat.surface.kind != SurfaceKind::Plane || flat.faceted || evidenceFor(survey, flat, false, scratch).strong)
            continue;
        const std::vector<Vec3> points = survey.pointsOf(flat.triangles);
        auto adopt = [&](const Surface& surface) {
            const Region curved{surface, flat.triangles, 2 * flat.tolerance};
            if (!isAsFine(survey, curved, fineness)) return false;
            flat = curved;
            return true;
        };
        if (std::ranges::any_of(
                known, [&](const Surface& s) { return distance(s, points.front()) <= 2 * flat.tolerance && adopt(s); }))
            continue;
        if (const auto blend = blendOf(survey, segmentation, flat, points)) adopt(*blend);
    }
}

}  // namespace brepair
