#include "core/beautify/relations.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/geometry/id_set.h"

namespace brepair::regular {
namespace {

using enum SurfaceKind;
using Residuals = Clause::Residuals;

bool isRevolved(SurfaceKind kind) { return kind == Cylinder || kind == Cone || kind == Torus; }
bool hasRadius(SurfaceKind kind) { return kind == Cylinder || kind == Sphere || kind == Torus; }

/// Of the patches that reach a point, that whose surface is nearest, and of two on one surface the smaller.
int patchAt(const Vec3& point, const Scene& scene, std::span<const Observation> observed) {
    std::tuple best(Box::huge, Layout::none);
    for (int patch = 0; patch < scene.patchCount(); ++patch) {
        Box box;
        for (const Vec3& own : observed[patch].points) box.add(own);
        for (const int b : scene.bordersOf[patch])
            for (const Vec3& own : scene.layout->borders[b].guide) box.add(own);
        if (!scene.active[patch] || box.empty()) continue;
        constexpr double chordShare = 0.05;  // Of its extent; the point is on a facet.
        const double away = distance(scene.surfaces[patch], point) + std::sqrt(box.squaredDistanceTo(point));
        if (away <= observed[patch].reach + chordShare * box.diagonal())
            best = std::min(best, std::tuple(away + scene.noise * box.diagonal() / scene.size, patch));
    }
    return std::get<1>(best);
}

/// Two patches, the one with the simpler surface first.
struct Pair {
    const Scene& scene;
    int a, b;

    const Surface& first() const { return scene.surfaces[a]; }
    const Surface& second() const { return scene.surfaces[b]; }
    bool directed() const { return first().kind != Sphere && second().kind != Sphere; }
    /// An axis lies along a plane if it is square to its normal.
    bool mixed() const { return first().kind == Plane && second().kind != Plane; }

    /// Of their axes or normals.
    Clause aligned(bool square) const {
        const double size = scene.size;
        if (square) return {{a, b}, 1, [size](Operands s) { return Residuals{size * dot(s[0].axis, s[1].axis)}; }};
        const Vec3 u = perpendicular(first().axis);
        return {{a, b}, 2, [u, v = cross(first().axis, u), size](Operands s) {
                    const Vec3 turn = cross(s[0].axis, s[1].axis) * size;
                    return Residuals{dot(turn, u), dot(turn, v)};
                }};
    }

    /// From the plane, the axis or the centre of one to that of the other.
    Quantity separation() const {
        if (first().kind == Plane)
            return {{a, b}, [sense = footOn(first(), second().origin).height < 0 ? -1 : 1](Operands s) {
                        return sense * dot(s[1].origin - s[0].origin, s[0].axis);
                    }};
        return {{a, b}, [](Operands s) {
                    const Vec3 offset = s[1].origin - s[0].origin;
                    return norm(s[0].hasAxis()   ? across(offset, s[0].axis)
                                : s[1].hasAxis() ? across(offset, s[1].axis)
                                                 : offset);
                }};
    }

    Quantity angle() const {
        return {{a, b},
                [mixed = mixed()](Operands s) {
                    const double between =
                        std::atan2(norm(cross(s[0].axis, s[1].axis)), std::abs(dot(s[0].axis, s[1].axis)));
                    return mixed ? pi / 2 - between : between;
                },
                true};
    }

    /// They touch from outside or from inside, whichever is nearer.
    Clause touching() const {
        const Quantity apart = separation();
        const double now = apart.of(std::array{first(), second()});
        const double sum = first().radius + second().radius;
        const double sign = std::abs(now - sum) <= std::abs(now - std::abs(first().radius - second().radius)) ? 1 : -1;
        return {{a, b}, 1, [of = apart.of, sign](Operands s) {
                    return Residuals{of(s) - std::abs(s[0].radius + sign * s[1].radius)};
                }};
    }
};

/// The point of a plane, an axis or a centre that is nearest to another.
Vec3 coreOf(const Surface& surface, const Vec3& near) {
    if (surface.kind == Plane) return nearestOn(surface, near);
    return surface.origin + surface.axis * (surface.hasAxis() ? dot(near - surface.origin, surface.axis) : 0);
}

std::optional<Surface> movedFor(Action action, Surface mover, const std::vector<Vec3>& points, const Surface& other) {
    Vec3 middle;
    for (const Vec3& point : points) middle += point / double(points.size());
    const Vec3 core = coreOf(mover, middle);
    if (action == Action::Coplanar || (action == Action::Coaxial && other.hasAxis()))
        mover.origin += coreOf(other, core) - core;
    else if (action == Action::Equal && mover.kind != Cone)
        mover.radius = other.radius;
    else
        return {};
    return mover;
}

Relation radiusFor(const Instruction& instruction, const Scene& scene, std::span<const Observation> observed) {
    if (instruction.points.empty() || !instruction.choice.value)
        return {.refusal = "it needs a value, and a point on each face"};
    Relation relation{.positions{RegularityKind::Length, {}, "given the radius {}"}};
    std::vector<int>& patches = relation.positions.patches;
    for (const Vec3& point : instruction.points) patches.push_back(patchAt(point, scene, observed));
    makeSet(patches);
    auto radiusOf = [](int patch) { return Quantity{{patch}, [](Operands s) { return s[0].radius; }}; };
    for (const int patch : patches) {
        if (patch == Layout::none || !hasRadius(scene.surfaces[patch].kind))
            return {.refusal = "its points are not all on faces that have a radius"};
        if (patch != patches.front())
            relation.positions.clauses.push_back(
                proportional(radiusOf(patch), radiusOf(patches.front()), 1, scene.size));
    }
    relation.positions.dimension = radiusOf(patches.front());
    return relation;
}

}  // namespace

std::vector<Clause> clausesToStay(const Scene& scene, int patch, const Vec3& near) {
    const Surface& now = scene.surfaces[patch];
    const Vec3 u = perpendicular(now.axis);
    std::vector<Vec3> ways;
    if (!now.hasAxis()) ways.push_back(now.axis);
    if (now.kind != Plane) ways.insert(ways.end(), {u, cross(now.axis, u)});
    std::vector<Clause> clauses;
    clauses.reserve(ways.size());
    for (const Vec3& way : ways)
        clauses.push_back({{patch}, 1, [way, core = coreOf(now, near)](Operands s) {
                               return Residuals{dot(coreOf(s[0], core) - core, way)};
                           }});
    return clauses;
}

bool canRelate(Action action, SurfaceKind a, SurfaceKind b) {
    if (a > b) std::swap(a, b);
    if (b == Spline) return false;
    switch (action) {
        case Action::Parallel:
        case Action::Square:
        case Action::Angle: return a != Sphere && b != Sphere;
        case Action::Coaxial: return a != Plane && (isRevolved(a) || isRevolved(b));
        case Action::Coplanar: return b == Plane;
        case Action::Equal: return (hasRadius(a) && hasRadius(b)) || (a == Cone && b == Cone);
        case Action::Tangent: return a != Cone && (b == Cylinder || b == Sphere || (a == Plane && b == Torus));
        default: return action == Action::Distance;
    }
}

Relation relationFor(const Instruction& instruction, const Scene& scene, std::span<const Observation> observed) {
    const Action action = instruction.choice.action;
    if (action == Action::Radius) return radiusFor(instruction, scene, observed);
    if (instruction.points.size() != 2) return {.refusal = "it needs a point on each of two faces"};
    Pair pair{scene, patchAt(instruction.points[0], scene, observed), patchAt(instruction.points[1], scene, observed)};
    if (std::min(pair.a, pair.b) == Layout::none || pair.a == pair.b)
        return {.refusal = "its points are not on two analytic faces"};
    const int mover = pair.a;
    const int other = pair.b;
    if (pair.first().kind > pair.second().kind) std::swap(pair.a, pair.b);
    if (!canRelate(action, pair.first().kind, pair.second().kind))
        return {.refusal = fmt::format("a {} and a {} cannot be '{}'", nameOf(pair.first().kind),
                                       nameOf(pair.second().kind), nameOf(action))};
    const bool measures = action == Action::Distance || action == Action::Angle;
    if (measures != instruction.choice.value.has_value())
        return {.refusal = measures ? "it needs a value" : "it takes no value"};

    const std::string predicate = action == Action::Distance ? "{} apart"
                                  : action == Action::Angle  ? "at {}"
                                                             : std::string(nameOf(action));
    Relation relation{{RegularityKind::Angle, {pair.a, pair.b}, predicate},
                      {RegularityKind::Length, {pair.a, pair.b}, predicate},
                      mover,
                      other};
    relation.moved = movedFor(action, scene.surfaces[mover], observed[mover].points, scene.surfaces[other]);

    // A ring touches a plane that is square to its axis.
    const bool lying = pair.mixed() && !(action == Action::Tangent && pair.second().kind == Torus);
    if (action == Action::Angle)
        relation.directions.dimension = pair.angle();
    else if (action != Action::Equal && pair.directed())
        relation.directions.clauses = {pair.aligned(lying != (action == Action::Square))};
    std::vector<Clause>& clauses = relation.positions.clauses;
    auto sizeOf = [](int patch, bool cone) {
        return Quantity{{patch}, [cone](Operands s) { return cone ? std::abs(s[0].halfAngle) : s[0].radius; }, cone};
    };
    if (action == Action::Distance) relation.positions.dimension = pair.separation();
    if (action == Action::Coplanar) clauses = {fixedAt(pair.separation(), 0, scene.size)};
    if (action == Action::Coaxial)
        clauses = {pair.first().hasAxis() ? onAxis(scene, pair.b, pair.a) : onAxis(scene, pair.a, pair.b)};
    if (action == Action::Tangent) clauses = {pair.touching()};
    if (const bool cones = pair.first().kind == Cone; action == Action::Equal)
        clauses = {proportional(sizeOf(pair.a, cones), sizeOf(pair.b, cones), 1, scene.size)};
    return relation;
}

}  // namespace brepair::regular
