#include "viewer/scene/measure.h"

#include "viewer/scene/faces.h"
#include "viewer/scene/wording.h"

namespace brepair::viewer {
namespace {

/// A point on a figure, with what is known of the surface there.
struct Spot {
    Vec3 point, normal;
    std::optional<Surface> surface;
};

/// The triangles of a face only stand for it.
std::optional<Surface> exactSurfaceAt(const Scene& scene, Side side, int triangle) {
    const Tessellation& shape = scene.figure(side).tessellation;
    if (!shape.hasFaces()) return {};
    return analyticSurfaceOf(side == Side::Input ? scene.input().model.shape : scene.outcome().shape,
                             shape.elementOf(triangle));
}

Spot spotAt(const Scene& scene, Easel& easel, const Touch& touch) {
    const Tessellation& shape = scene.figure(touch.side).tessellation;
    Spot spot{touch.point, unit(shape.mesh.areaVector(touch.triangle)),
              exactSurfaceAt(scene, touch.side, touch.triangle)};
    if (spot.surface) spot.point = nearestOn(*spot.surface, spot.point);
    if (!shape.hasFaces())
        if (const auto fit = easel.previewOf({{touch.point}}).fit) spot.surface = fit->surface;
    if (spot.surface) spot.normal = footOn(*spot.surface, spot.point).normal;
    return spot;
}

/// Where the wall under a spot ends.
std::optional<Vec3> farSideOf(const Scene& scene, Side side, const Spot& spot) {
    constexpr int refinements = 4;
    const Figure& figure = scene.figure(side);
    const Ray ray{spot.point, spot.normal.Reversed()};
    auto leaves = [&](int t, const Vec3& point) {
        return ray.depthOf(point) > 0 && dot(figure.tessellation.mesh.areaVector(t), ray.direction) > 0;
    };
    const auto hit = figure.caster.cast(ray, leaves);
    if (!hit) return {};
    double depth = hit->depth;
    const auto exact = exactSurfaceAt(scene, side, hit->triangle);
    for (int i = 0; exact && i < refinements; ++i)
        if (const Foot foot = footOn(*exact, ray.at(depth)); dot(foot.normal, ray.direction) > std::cos(85 * degree))
            depth -= foot.height / dot(foot.normal, ray.direction);
    return ray.at(depth);
}

void measureOne(const Scene& scene, Side side, const Spot& spot, Measurement& made) {
    const Surface surface = spot.surface.value_or(Surface{SurfaceKind::Spline});
    made.subject = titleOf(surface, scene.step());
    if (surface.kind == SurfaceKind::Cylinder || surface.kind == SurfaceKind::Sphere)
        made.readings.push_back({"Diameter", 2 * surface.radius});
    if (surface.kind == SurfaceKind::Torus) made.readings.push_back({"Radius", surface.radius});
    if (surface.kind == SurfaceKind::Cone)
        made.readings.push_back({"Angle", 2 * std::abs(surface.halfAngle) / degree, true});
    const auto far = farSideOf(scene, side, spot);
    if (far) made.readings.push_back({"Wall thickness", distance(spot.point, *far)});
    made.sketch.lines.push_back({far.value_or(spot.point), spot.point});
}

void measureTwo(const Spot& a, const Spot& b, Measurement& made) {
    made.subject = "Two points";
    made.sketch.lines = {{a.point, b.point}, {b.point, a.point}};
    std::optional<double> angle = angleBetween(a.normal, b.normal);
    if (a.surface && b.surface) {
        made.subject = capitalised(nameOf(a.surface->kind)) + " and " + std::string(nameOf(b.surface->kind));
        if (const auto apart = separationOf(*a.surface, *b.surface, (a.point + b.point) / 2))
            made.readings.push_back({"Distance", *apart});
        angle = angleOf(*a.surface, *b.surface);
    }
    made.readings.push_back({"Point to point", distance(a.point, b.point)});
    if (angle) made.readings.push_back({"Angle", *angle / degree, true});
}

}  // namespace

Measurement measure(const Scene& scene, Easel& easel, std::span<const Touch> touches) {
    Measurement made;
    if (touches.empty()) return made;
    const Spot last = spotAt(scene, easel, touches.back());
    if (touches.size() == 1)
        measureOne(scene, touches[0].side, last, made);
    else
        measureTwo(spotAt(scene, easel, touches[0]), last, made);
    if (touches.front().side == touches.back().side)
        made.subject += touches[0].side == Side::Input ? " on the input" : " on the result";
    made.position = gp_Pnt(last.point).Transformed(scene.placement()).XYZ();
    return made;
}

}  // namespace brepair::viewer
