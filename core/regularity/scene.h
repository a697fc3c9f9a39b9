#pragma once

#include "core/geometry/id_set.h"
#include "core/layout/layout.h"
#include "core/regularity/cluster.h"
#include "core/regularity/regularity.h"

namespace brepair::regular {

/// Patches whose normals or axes are parallel, and so share one direction.
struct Bearing {
    std::vector<int> patches;

    int leader() const { return patches.front(); }
};

/// A quantity as it stands.
struct Reading {
    double value = 0;
    double spread = 0;  ///< Its standard deviation; 0 if the regularities imposed so far fix it.
};

/// A scalar feature, and the patches that it belongs to.
struct Measure {
    Quantity quantity;
    std::vector<int> patches;
};

/// A part as the detectors see it: with the regularities of earlier layers exact, and the certainty that they bring.
struct Scene {
    const Layout* layout = nullptr;
    std::vector<Surface> surfaces;
    std::vector<bool> active;  ///< Whether each patch takes part; free-form and faceted ones do not.
    std::vector<std::vector<int>> bordersOf;
    std::vector<Bearing> bearings;    ///< The best known first.
    std::vector<int> bearingOf;       ///< `Layout::none` for a sphere.
    std::vector<bool> tangent;        ///< Whether each border has been made so.
    std::vector<Measure> dimensions;  ///< The lengths and angles that earlier layers have found.
    double size = 0;                  ///< Of the part, in mm.
    double noise = 0;                 ///< Of a typical patch, in mm.
    double gate = 0;                  ///< An error of more standard deviations than this is design.

    std::function<Reading(const Quantity&)> read;
    /// A new operand that is free to move from where it starts.
    std::function<int(const Vec3&)> addPoint;

    int patchCount() const { return int(surfaces.size()); }
    bool is(int patch, SurfaceKind kind) const {
        return patch != Layout::none && active[patch] && surfaces[patch].kind == kind;
    }
    int leaderOf(int bearing) const { return bearings[bearing].leader(); }
    const Vec3& directionOf(int bearing) const { return surfaces[leaderOf(bearing)].axis; }

    /// The spread of a reading, but never quite 0: a fixed quantity is still compared with others.
    double blurred(const Reading& reading, bool angular = false) const;
    /// Whether a quantity may be `value`.
    bool admits(const Quantity& quantity, double value) const;

    /// The active patches that share a border with one.
    std::vector<int> neighboursOf(int patch) const;
    /// The patches of a bearing that have an axis of revolution.
    std::vector<int> revolvedOf(int bearing) const;
    /// Up to three bearings that are exactly square to each other, the best known among them.
    std::vector<int> mainBearings() const;
};

/// A regularity for each cluster of equal measures, single ones included; its dimension is the best known of them.
Regularities groupEqual(const Scene& scene, const std::vector<Measure>& measures, RegularityKind kind,
                        const std::string& predicate);

/// The point that a surface singles out: a cone's apex, else its origin.
Vec3 rootOf(const Surface& surface);

/// Whether three planes cross steeply enough to fix a point, and that point.
bool fixCorner(const Surface& a, const Surface& b, const Surface& c);
Vec3 cornerOf(const Surface& a, const Surface& b, const Surface& c);

/// How far the root of `patch` lies along the direction of `along`, from `datum`.
Quantity heightOf(int patch, int along, const Vec3& datum);

/// The origin of `patch` lies on the axis of `axis`.
Clause onAxis(const Scene& scene, int patch, int axis);

}  // namespace brepair::regular
