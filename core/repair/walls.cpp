#include "core/repair/walls.h"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/geometry/parallel.h"
#include "core/geometry/triangle.h"
#include "core/mesh/adjacency.h"
#include "core/mesh/contacts.h"

namespace brepair::repairing {
namespace {

/// Facets of one curved wall differ by less than this, and flat walls that are meant to be one by far less.
constexpr double widestStep = 20 * degree;
constexpr double flatAngle = 2 * degree;
/// No exporter leaves a higher chord, as a share of the size.
constexpr double highestChordShare = 1e-3;

/// By the bends at its edges; 0 on a flat.
double chordHeightAt(const Mesh& mesh, const std::vector<int>& twins, int t) {
    double height = 0;
    for (int h = 3 * t; h < 3 * t + 3; ++h) {
        if (twins[h] < 0) continue;
        const Vec3 own = mesh.areaVector(t);
        const Vec3 other = mesh.areaVector(twins[h] / 3);
        const double length = distance(mesh.points[mesh.from(h)], mesh.points[mesh.to(h)]);
        if (const double bend = angleBetween(own, other); bend <= widestStep && length > 0)
            height = std::max(height, std::min(norm(own), norm(other)) / length * std::tan(bend / 4));
    }
    return height;
}

}  // namespace

Walls::Walls(Mesh mesh, const std::vector<MeshShell>& shells, std::vector<bool> negative,
             const std::vector<TrianglePair>& crossings, double hair, double furthest)
    : mesh_(std::move(mesh)),
      negative_(std::move(negative)),
      hair_(hair),
      furthest_(furthest),
      shellOf_(mesh_.triangles.size()),
      fans_(mesh_.points.size()),
      chords_(mesh_.triangles.size()),
      reach_(hair),
      tree_(boxesOf(mesh_)) {
    for (int s = 0; s < int(shells.size()); ++s) {
        for (const int t : shells[s].triangles) {
            shellOf_[t] = s;
            for (const int vertex : mesh_.triangles[t]) fans_[vertex].push_back(t);
        }
    }
    if (!crossings.empty()) findWeaving(crossings);
}

Vec3 Walls::normalOf(int wall, int own) const {
    return unit(mesh_.areaVector(wall)) * (negative_[shellOf_[own]] ? -1 : 1);
}

bool Walls::areAgainst(int own, int wall, double angle) const {
    return shellOf_[own] != shellOf_[wall] && !negative_[shellOf_[wall]] &&
           dot(unit(mesh_.areaVector(own)), normalOf(wall, own)) < -std::cos(angle);
}

void Walls::findWeaving(const std::vector<TrianglePair>& crossings) {
    const std::vector<int> twins = twinsOf(mesh_);
    const double highest = highestChordShare * boxOf(mesh_).diagonal();
    forEachIndex(mesh_.triangleCount(), [&](int t) { chords_[t] = std::min(chordHeightAt(mesh_, twins, t), highest); });
    for (const auto [a, b] : crossings) {
        const double chord = chordOf(a, b);
        if (chord == 0 || (!areAgainst(a, b, widestStep) && !areAgainst(b, a, widestStep))) continue;
        const double depth = penetrationOf(mesh_.corners(a), mesh_.corners(b));
        if (depth <= hairsPerTouch * hair_ || depth > chord || chord > furthest_) continue;
        weaving_[{shellOf_[a], shellOf_[b]}].push_back({a, b});
        double& deepest = deepest_[{shellOf_[a], shellOf_[b]}];
        deepest = std::max(deepest, depth);
        reach_ = std::max(reach_, chord);
    }
}

Vec3 Walls::placeOf(int vertex, const std::set<ShellPair>& apart) const {
    const Vec3& home = mesh_.points[vertex];
    const std::vector<int>& fan = fans_[vertex];
    Vec3 point = home;
    tree_.forEachOverlap(Box{home, home}.grown(reach_), [&](int wall) {
        const ShellPair pair = std::minmax(shellOf_[fan.front()], shellOf_[wall]);
        if (pair.first == pair.second) return;
        const auto [a, b, c] = mesh_.corners(wall);
        const double gap = distance(home, nearestOnTriangle(home, a, b, c));
        const Vec3 towards = normalOf(wall, fan.front()) * (apart.contains(pair) ? 1 : -1);
        for (const int own : fan) {
            const double chord = weaving_.contains(pair) ? chordOf(own, wall) : 0;
            // Flat walls need no help to stay apart, nor to be united if they are exactly in one plane.
            if (chord == 0 && (apart.contains(pair) || dot(home - a, towards) == 0)) continue;
            // Uneven triangles may show less than the wall's chord height.
            const double weave = chord > 0 ? deepest_.at(pair) : 0;
            const double depth = std::max({hair_, chord, weave});
            // A wall that runs on past this one has no vertex here, and cannot give way for its half. What is
            // pressed is buried, so more does no harm there.
            const double clearance = std::max(depth / 2, (apart.contains(pair) ? 1.5 : 2) * weave);
            if (gap <= depth && areAgainst(own, wall, chord > 0 ? widestStep : flatAngle))
                point += towards * std::max(0.0, clearance - dot(point - a, towards));
        }
    });
    return distance(point, home) <= furthest_ ? point : home;
}

double Walls::settle(const std::set<ShellPair>& apart, Mesh& mesh) const {
    tbb::parallel_for(0, mesh.pointCount(), [&](int v) { mesh.points[v] = placeOf(v, apart); });
    return foldOver(
        mesh.pointCount(), [&](int v) { return distance(mesh.points[v], mesh_.points[v]); },
        [](double a, double b) { return std::max(a, b); });
}

}  // namespace brepair::repairing
