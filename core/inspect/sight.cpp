#include "core/inspect/sight.h"

#include "core/geometry/triangle.h"

namespace brepair {
namespace {

constexpr int runLength = 64;

std::optional<double> depthOfHit(const Ray& ray, const Vec3& a, const Vec3& b, const Vec3& c) {
    const Vec3 first = b - a;
    const Vec3 second = c - a;
    const Vec3 side = cross(ray.direction, second);
    const double determinant = dot(first, side);
    if (determinant == 0) return {};
    // Barycentric slack, so that a ray along a shared edge meets one of its triangles.
    constexpr double slack = 1e-12;
    const Vec3 offset = ray.origin - a;
    const double u = dot(offset, side) / determinant;
    if (u < -slack || u > 1 + slack) return {};
    const Vec3 lift = cross(offset, first);
    const double v = dot(ray.direction, lift) / determinant;
    if (v < -slack || u + v > 1 + slack) return {};
    return dot(second, lift) / determinant;
}

template <class Visit>
void forEachOfRun(const Mesh& mesh, int run, const Visit& visit) {
    for (int t = run * runLength; t < std::min(mesh.triangleCount(), (run + 1) * runLength); ++t) visit(t);
}

}  // namespace

bool pierces(const Ray& ray, const Box& box) {
    double enter = -Box::huge;
    double leave = Box::huge;
    for (int axis = 0; axis < 3; ++axis) {
        const double low = coordinate(box.low, axis) - coordinate(ray.origin, axis);
        const double high = coordinate(box.high, axis) - coordinate(ray.origin, axis);
        const double step = coordinate(ray.direction, axis);
        if (low > high || (step == 0 && (low > 0 || high < 0))) return false;
        if (step == 0) continue;
        enter = std::max(enter, std::min(low / step, high / step));
        leave = std::min(leave, std::max(low / step, high / step));
    }
    return enter <= leave;
}

Vec3 nearestTo(const Ray& ray, const Segment& segment) {
    const Vec3 along = across(segment[1] - segment[0], ray.direction);
    const double squared = dot(along, along);
    const double share = squared > 0 ? std::clamp(dot(ray.origin - segment[0], along) / squared, 0.0, 1.0) : 0;
    return segment[0] + (segment[1] - segment[0]) * share;
}

std::optional<Passage> passageThrough(const Ray& ray, const std::vector<Segment>& rim) {
    const Vec3 x = perpendicular(ray.direction);
    const Vec3 y = cross(ray.direction, x);
    bool inside = false;
    Vec3 centre;
    Vec3 area;
    Box box;
    for (const auto& [from, to] : rim) {
        const Vec3 a = from - ray.origin;
        const Vec3 b = to - ray.origin;
        if ((dot(a, y) > 0) != (dot(b, y) > 0) && dot(a + (b - a) * (dot(a, y) / dot(a - b, y)), x) > 0)
            inside = !inside;
        centre += from / double(rim.size());
        area += cross(from - rim[0][0], to - rim[0][0]);
        box.add(from);
    }
    const Vec3 normal = unit(area);
    const double facing = dot(normal, ray.direction);
    if (!inside || facing == 0) return {};
    double warp = 0;
    for (const Segment& line : rim) warp = std::max(warp, std::abs(dot(line[0] - centre, normal)));
    constexpr double mostWarpedShare = 0.25;
    if (warp > mostWarpedShare * box.diagonal()) return {};
    return Passage{dot(centre - ray.origin, normal) / facing, warp / std::abs(facing)};
}

RayCaster::RayCaster(const Mesh& mesh) : mesh_(mesh) {
    std::vector<Box> boxes((mesh.triangles.size() + runLength - 1) / runLength);
    for (int t = 0; t < mesh.triangleCount(); ++t)
        for (int k = 0; k < 3; ++k) boxes[t / runLength].add(mesh.corner(t, k));
    runs_ = BoxTree(boxes);
}

std::optional<RayCaster::Hit> RayCaster::cast(const Ray& ray,
                                              const std::function<bool(int, const Vec3&)>& counts) const {
    std::optional<Hit> first;
    auto visit = [&](int t) {
        const auto depth = depthOfHit(ray, mesh_.corner(t, 0), mesh_.corner(t, 1), mesh_.corner(t, 2));
        if (depth && (!first || *depth < first->depth) && counts(t, ray.at(*depth))) first = Hit{t, *depth};
    };
    runs_.forEachAccepted([&](const Box& box) { return pierces(ray, box); },
                          [&](int run) { forEachOfRun(mesh_, run, visit); });
    return first;
}

Vec3 RayCaster::normalNear(const Vec3& point, double radius) const {
    Vec3 sum;
    runs_.forEachOverlap(Box{point, point}.grown(radius), [&](int run) {
        forEachOfRun(mesh_, run, [&](int t) {
            const Vec3 foot = nearestOnTriangle(point, mesh_.corner(t, 0), mesh_.corner(t, 1), mesh_.corner(t, 2));
            if (distance(point, foot) <= radius) sum += unit(mesh_.areaVector(t));
        });
    });
    return unit(sum);
}

}  // namespace brepair
