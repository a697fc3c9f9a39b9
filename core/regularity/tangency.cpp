#include <algorithm>
#include <map>

#include "core/regularity/detectors.h"

namespace brepair::regular {
namespace {

using enum SurfaceKind;
using Residuals = Clause::Residuals;

/// A border is tried for tangency if its faces meet at less than this all along it. An error of e in a surface of
/// radius r opens a crease of the root of 2 e / r, which is far wider than the error of its direction.
double widestCrease(const Scene& scene, double radius) {
    constexpr double ragged = 10;  // A border of a noisy mesh strays from the line of contact by a facet or two.
    const double error = ragged * scene.gate * std::max(scene.noise, scene.layout->precision);
    return std::clamp(std::sqrt(2 * error / radius), 3 * degree, 25 * degree);
}

double senseOf(const Surface& surface) { return surface.hollow ? -1 : 1; }

/// The centre of the ball that touches a curved surface from within at the point nearest to `near`.
Vec3 spineOf(const Surface& surface, const Vec3& near) {
    const Vec3 offset = near - surface.origin;
    if (surface.kind == Sphere) return surface.origin;
    if (surface.kind == Torus) return surface.origin + unit(across(offset, surface.axis)) * surface.majorRadius;
    const auto [radius, height] = profileOf(axisOf(surface), near);
    return surface.origin + surface.axis * (height + radius * std::tan(surface.halfAngle));
}

/// How far that ball is from touching `other`: 0 if the spine lies on the right offset of it.
double clearance(const Surface& rolling, const Surface& other, const Vec3& near) {
    const Vec3 centre = spineOf(rolling, near);
    return footOn(other, centre).height - footOn(rolling, centre).height;
}

/// The two surfaces of a border, the one with the tighter curve across it first.
struct Join {
    const Scene& scene;
    int first, second;
    Vec3 middle;   ///< A point of the border.
    Vec3 heading;  ///< Its direction there.

    const Surface& a() const { return scene.surfaces[first]; }
    const Surface& b() const { return scene.surfaces[second]; }
    bool parallel() const { return scene.bearingOf[first] == scene.bearingOf[second]; }

    /// Whether the border runs about the axis of a surface rather than along its profile.
    bool circles(const Surface& s) const {
        return s.kind == Sphere || s.kind == Plane ||
               std::abs(dot(heading, unit(cross(s.axis, middle - s.origin)))) > std::sqrt(0.5);
    }
};

/// Contact along a straight line: the ball touches, and goes on touching as it rolls along the axis.
Clause alongLine(const Join& join) {
    return {{join.first, join.second}, 2, [near = join.middle, size = join.scene.size](Operands s) {
                const Vec3 normal = footOn(s[1], spineOf(s[0], near)).normal;
                return Residuals{clearance(s[0], s[1], near),
                                 size * (dot(normal, s[0].axis) + senseOf(s[0]) * std::sin(s[0].halfAngle))};
            }};
}

/// Contact along a circle about a common axis, where the profiles touch.
std::optional<Clause> aboutAxis(const Join& join) {
    const bool directed = join.a().kind != Sphere && join.b().kind != Sphere;
    if (directed ? !join.parallel() : !join.a().hasAxis() && !join.b().hasAxis()) return {};
    if (join.b().kind == Plane)
        return Clause{{join.first, join.second}, 1, [near = join.middle](Operands s) {
                          return Residuals{clearance(s[0], s[1], near)};
                      }};
    const int axial = join.a().hasAxis() ? 0 : 1;
    const Vec3& axis = (axial == 0 ? join.a() : join.b()).axis;
    const Vec3 u = perpendicular(axis);
    // A ball in a cylinder or a cone has its centre on the axis, where the distance has a crease; the profile has none.
    const bool ball = join.a().kind == Sphere && join.b().kind != Torus;
    return Clause{{join.first, join.second}, 3, [near = join.middle, u, v = cross(axis, u), axial, ball](Operands s) {
                      const Vec3 offset = across(s[1 - axial].origin - s[axial].origin, s[axial].axis);
                      const double height = dot(s[0].origin - s[1].origin, s[1].axis);
                      const double gap = ball ? s[1].radius * std::cos(s[1].halfAngle) +
                                                    height * std::sin(s[1].halfAngle) - s[0].radius
                                              : clearance(s[0], s[1], near);
                      return Residuals{dot(offset, u), dot(offset, v), gap};
                  }};
}

/// Contact along a circle of the tube of a torus, which goes on as another tube or ends in a ball.
std::optional<Clause> acrossTube(const Join& join) {
    const bool firstIsTorus = join.a().kind == Torus && !join.circles(join.a());
    const int torus = firstIsTorus ? join.first : join.second;
    const int other = firstIsTorus ? join.second : join.first;
    const Surface& next = join.scene.surfaces[other];
    const Vec3 near = join.middle;
    const double size = join.scene.size;
    if (next.kind == Plane || next.kind == Cone) return {};
    if (next.kind == Sphere)
        return Clause{{torus, other}, 3, [](Operands s) {
                          const auto [radius, height] = profileOf(axisOf(s[0]), s[1].origin);
                          return Residuals{s[0].radius - s[1].radius, height, radius - std::abs(s[0].majorRadius)};
                      }};
    if (next.kind == Cylinder)
        return Clause{{torus, other}, 4, [size](Operands s) {
                          const Vec3 offset = across(s[1].origin - s[0].origin, s[1].axis);
                          return Residuals{
                              s[0].radius - s[1].radius, size * dot(s[0].axis, s[1].axis), dot(offset, s[0].axis),
                              std::abs(dot(offset, cross(s[0].axis, s[1].axis))) - std::abs(s[0].majorRadius)};
                      }};
    if (join.parallel()) {
        const Surface& own = join.scene.surfaces[torus];
        const double turn = dot(spineOf(own, near) - own.origin, spineOf(next, near) - next.origin) < 0 ? 1 : -1;
        return Clause{{torus, other}, 3, [turn](Operands s) {
                          const auto [radius, height] = profileOf(axisOf(s[0]), s[1].origin);
                          return Residuals{
                              s[0].radius - s[1].radius, height,
                              radius - std::abs(std::abs(s[0].majorRadius) + turn * std::abs(s[1].majorRadius))};
                      }};
    }
    return Clause{{torus, other}, 4, [near](Operands s) {
                      const Vec3 tangent = unit(cross(s[0].axis, s[1].axis));
                      auto meeting = [&](const Surface& t) {
                          const Vec3 outward = cross(tangent, t.axis);
                          return t.origin +
                                 outward * (dot(outward, near - t.origin) < 0 ? -t.majorRadius : t.majorRadius);
                      };
                      const Vec3 gap = meeting(s[0]) - meeting(s[1]);
                      return Residuals{s[0].radius - s[1].radius, gap.X(), gap.Y(), gap.Z()};
                  }};
}

/// Analytic surfaces touch along a line, a circle about their axis, or a circle of a tube.
std::optional<Clause> contactOf(const Join& join) {
    const Surface& a = join.a();
    const Surface& b = join.b();
    if (a.kind == Plane) return {};
    if ((a.kind == Torus && !join.circles(a)) || (b.kind == Torus && !join.circles(b))) return acrossTube(join);
    if (a.kind == Torus || a.kind == Sphere) return aboutAxis(join);
    if (join.circles(a) || (b.kind != Plane && join.circles(b))) return {};
    return alongLine(join);
}

std::optional<Join> smoothJoinAt(const Scene& scene, const Layout::Border& border) {
    if (border.right == Layout::none || !scene.active[border.left] || !scene.active[border.right]) return {};
    const auto& guide = border.guide;
    auto looseness = [&](int patch) {
        const Surface& s = scene.surfaces[patch];
        return std::pair(s.kind == Plane ? 2 : s.kind == Torus || s.kind == Sphere ? 0 : 1, s.radius);
    };
    const bool leftFirst = looseness(border.left) <= looseness(border.right);
    const double widest = widestCrease(scene, scene.surfaces[leftFirst ? border.left : border.right].radius);
    for (const size_t i : {size_t(0), guide.size() / 4, guide.size() / 2, guide.size() - 1})
        if (angleBetween(footOn(scene.surfaces[border.left], guide[i]).normal,
                         footOn(scene.surfaces[border.right], guide[i]).normal) > widest)
            return {};
    // The chord over a fifth of the border, since single steps of a noisy guide point anywhere.
    const size_t middle = guide.size() / 2;
    const size_t stride = std::max<size_t>(1, guide.size() / 10);
    const Vec3& before = guide[middle - stride];
    const Vec3& after = guide[std::min(middle + stride, guide.size() - 1)];
    return Join{scene, leftFirst ? border.left : border.right, leftFirst ? border.right : border.left,
                guide.size() == 2 ? (before + after) / 2 : guide[middle], unit(after - before)};
}

}  // namespace

Regularities findTangencies(const Scene& scene) {
    std::map<int, Regularity> byRolling;
    for (int b = 0; b < int(scene.layout->borders.size()); ++b) {
        const auto join = smoothJoinAt(scene, scene.layout->borders[b]);
        auto clause = join ? contactOf(*join) : std::nullopt;
        if (!clause) continue;
        Regularity& regularity = byRolling[join->first];
        regularity.patches = {join->first};
        regularity.references.push_back(join->second);
        regularity.clauses.push_back(std::move(*clause));
        regularity.borders.push_back(b);
    }
    Regularities found;
    for (auto& [patch, regularity] : byRolling) {
        makeSet(regularity.references);
        const bool blend = regularity.references.size() >= 2 && scene.surfaces[patch].kind != Cone;
        regularity.kind = blend ? RegularityKind::Blend : RegularityKind::Tangent;
        regularity.predicate = blend ? "blending its neighbours" : "tangent to its neighbour";
        found.push_back(std::move(regularity));
    }
    return found;
}

}  // namespace brepair::regular
