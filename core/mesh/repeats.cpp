#include "core/mesh/repeats.h"

#include <gp_Ax3.hxx>

#include <algorithm>
#include <deque>
#include <optional>

#include "core/mesh/adjacency.h"
#include "core/mesh/locator.h"
#include "core/mesh/shells.h"

namespace brepair {
namespace {

struct Body {
    Body(const Mesh& whole, const MeshShell& own) : shell(own), mesh(subMeshOf(whole, own.triangles)), locator(mesh) {
        for (int t = 0; t < mesh.triangleCount(); ++t)
            centre += mesh.centroid(t) * (norm(mesh.areaVector(t)) / own.area);
    }

    const MeshShell& shell;
    Mesh mesh;
    Locator locator;
    Vec3 centre;
};

/// How far the vertices and the middles of the triangles of a body are from another; stops early above `limit`.
/// \param nearest gets the triangle of the whole mesh for each of the first body's.
double distanceOf(const Body& from, const gp_Trsf& motion, const Body& to, double limit, std::vector<int>& nearest) {
    double furthest = 0;
    auto measure = [&](Vec3 point) {
        motion.Transforms(point);
        const Locator::Hit hit = to.locator.nearest(point);
        furthest = std::max(furthest, hit.distance);
        return hit.triangle;
    };
    nearest.clear();
    for (int v = 0; v < from.mesh.pointCount() && furthest <= limit; ++v) measure(from.mesh.points[v]);
    for (int t = 0; t < from.mesh.triangleCount() && furthest <= limit; ++t)
        nearest.push_back(to.shell.triangles[measure(from.mesh.centroid(t))]);
    return furthest;
}

/// The shift from one centre to the other, and then the motions that take two far vertices to some that are as far.
std::vector<gp_Trsf> motionsBetween(const Body& a, const Body& b, double tolerance) {
    constexpr size_t mostMotions = 500;
    std::vector<gp_Trsf> motions(1);
    motions.front().SetTranslation(b.centre - a.centre);
    const Vec3 p = std::ranges::max(a.mesh.points, {}, [&](const Vec3& v) { return distance(v, a.centre); }) - a.centre;
    const Vec3 q =
        std::ranges::max(a.mesh.points, {}, [&](const Vec3& v) { return norm(cross(v - a.centre, p)); }) - a.centre;
    auto asFarAs = [&](const Vec3& arm) {
        std::vector<Vec3> arms;
        for (const Vec3& point : b.mesh.points)
            if (std::abs(distance(point, b.centre) - norm(arm)) <= tolerance) arms.push_back(point - b.centre);
        return arms;
    };
    const std::vector<Vec3> seconds = asFarAs(q);
    for (const Vec3& first : asFarAs(p)) {
        for (const Vec3& second : seconds) {
            if (std::abs(distance(first, second) - distance(p, q)) > tolerance ||
                norm(cross(first, second)) <= tolerance * norm(p))
                continue;
            motions.emplace_back().SetDisplacement(gp_Ax3(a.centre, cross(p, q), p),
                                                   gp_Ax3(b.centre, cross(first, second), first));
            if (motions.size() == mostMotions) return motions;
        }
    }
    return motions;
}

std::optional<Repeat> repeatOf(const Body& original, const Body& body, double tolerance) {
    Repeat repeat{body.shell.triangles};
    std::vector<int> unused;
    for (const gp_Trsf& motion : motionsBetween(original, body, tolerance)) {
        repeat.motion = motion;
        repeat.error = distanceOf(body, motion.Inverted(), original, tolerance, repeat.originals);
        if (repeat.error <= tolerance)
            repeat.error = std::max(repeat.error, distanceOf(original, motion, body, tolerance, unused));
        if (repeat.error <= tolerance) return repeat;
    }
    return {};
}

/// Text files keep six digits, which moves two vertices apart by up to this share of their coordinates. But no more is
/// taken for rounding than the second share of a body's size, which nobody designs.
constexpr double sixDigits = 2e-5;
constexpr double sizeShare = 2e-4;

double toleranceFor(const MeshShell& a, const MeshShell& b, double precision) {
    const double far = std::max({norm(a.box.low), norm(a.box.high), norm(b.box.low), norm(b.box.high)});
    return std::max(4 * precision, std::min(sixDigits * far, sizeShare * a.box.diagonal()));
}

}  // namespace

std::vector<Repeat> findRepeats(const Mesh& mesh, double precision, double limit) {
    const std::vector<MeshShell> shells = shellsOf(mesh, twinsOf(mesh));
    std::vector<Box> voids;
    for (const MeshShell& shell : shells)
        if (shell.volume < 0) voids.push_back(shell.box);
    std::deque<std::optional<Body>> bodies(shells.size());
    auto bodyOf = [&](size_t s) -> const Body& { return bodies[s] ? *bodies[s] : bodies[s].emplace(mesh, shells[s]); };
    std::vector<size_t> originals;
    std::vector<Repeat> repeats;
    for (size_t s = 0; s < shells.size(); ++s) {
        const MeshShell& shell = shells[s];
        if (!shell.closed || !(shell.volume > 0) ||
            std::ranges::any_of(voids, [&](const Box& box) { return box.overlaps(shell.box); }))
            continue;
        std::optional<Repeat> repeat;
        for (size_t i = 0; i < originals.size() && !repeat; ++i) {
            const MeshShell& other = shells[originals[i]];
            const double tolerance = std::min(toleranceFor(shell, other, precision), limit);
            if (std::abs(shell.volume - other.volume) <= tolerance * shell.area)
                repeat = repeatOf(bodyOf(originals[i]), bodyOf(s), tolerance);
        }
        repeat ? repeats.push_back(std::move(*repeat)) : originals.push_back(s);
    }
    return repeats;
}

}  // namespace brepair
