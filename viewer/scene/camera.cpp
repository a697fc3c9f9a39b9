#include "viewer/scene/camera.h"

#include <gp_Pnt.hxx>
#include <gp_Quaternion.hxx>
#include <gp_QuaternionSLerp.hxx>

namespace brepair::viewer {
namespace {

gp_Quaternion attitudeOf(const Camera& camera) {
    return gp_Quaternion(gp_Mat(camera.right(), camera.up, camera.direction.Reversed()));
}

Vec3 turned(const gp_Quaternion& turn, const Vec3& vector) { return turn.Multiply(gp_Vec(vector)).XYZ(); }

}  // namespace

Camera Camera::facing(const Vec3& along) const {
    const Vec3 ahead = unit(along);
    const bool vertical = std::abs(ahead.Z()) > std::cos(1 * degree);
    return {centre, ahead, unit(across(vertical ? Vec3(0, -ahead.Z(), 0) : Vec3(0, 0, 1), ahead)), span};
}

Camera Camera::moved(const gp_Trsf& motion) const {
    const gp_Quaternion turn = motion.GetRotation();
    return {gp_Pnt(centre).Transformed(motion).XYZ(), turned(turn, direction), turned(turn, up), span};
}

Camera Camera::orbited(const Vec3& pivot, double yaw, double pitch) const {
    const gp_Quaternion turn = gp_Quaternion(gp_Vec(up), yaw) * gp_Quaternion(gp_Vec(right()), pitch);
    const Vec3 ahead = unit(turned(turn, direction));
    return {pivot + turned(turn, centre - pivot), ahead, unit(across(turned(turn, up), ahead)), span};
}

Camera Camera::zoomed(const Vec3& fixed, double factor) const {
    return {fixed + (centre - fixed) * factor, direction, up, span * factor};
}

Camera Camera::fitted(const std::vector<Vec3>& points, double aspect) const {
    const Vec3 rightward = right();
    Box seen;
    for (const Vec3& point : points) seen.add(Vec3(dot(point, rightward), dot(point, up), dot(point, direction)));
    const Vec3 size = seen.high - seen.low;
    const Vec3 middle = seen.centre();
    constexpr double margin = 1.15;
    const double needed = std::max(size.X() / std::max(aspect, 1.0), size.Y() * std::min(aspect, 1.0));
    return {rightward * middle.X() + up * middle.Y() + direction * middle.Z(), direction, up,
            margin * (needed > 0 ? needed : seen.diagonal())};
}

Camera between(const Camera& from, const Camera& to, double share) {
    if (share >= 1) return to;
    const gp_Quaternion attitude = gp_QuaternionSLerp::Interpolate(attitudeOf(from), attitudeOf(to), share);
    return {from.centre + (to.centre - from.centre) * share, turned(attitude, {0, 0, -1}), turned(attitude, {0, 1, 0}),
            std::lerp(from.span, to.span, share)};
}

}  // namespace brepair::viewer
