#include "core/inspect/close_up.h"

#include <unordered_map>

#include "core/geometry/triangle.h"

namespace brepair {
namespace {

/// The shortest step from the middle of `lines[index]` to another line that runs beside it.
std::optional<Vec3> stepAcross(const std::vector<Segment>& lines, size_t index) {
    const Vec3 middle = (lines[index][0] + lines[index][1]) / 2;
    std::optional<Vec3> shortest;
    for (size_t other = 0; other < lines.size(); ++other) {
        const auto& [a, b] = lines[other];
        if (other == index || dot(middle - a, b - a) <= 0 || dot(middle - b, a - b) <= 0) continue;
        const Vec3 step = nearestOnSegment(middle, a, b) - middle;
        if (!shortest || norm(step) < norm(*shortest)) shortest = step;
    }
    return shortest;
}

}  // namespace

CloseUp closeUpOf(const Place& place, const RayCaster& surface) {
    if (place.box.empty()) return {place.point};
    const double extent = place.box.diagonal();
    constexpr double neighbourhoodShare = 0.02;
    return {place.box.centre(), extent, surface.normalNear(place.point, neighbourhoodShare * extent)};
}

std::optional<CloseUp> closeUpOfGap(const Place& place, double width, const RayCaster& surface) {
    // Each trial looks at every line, so a long seam is sampled.
    constexpr size_t trials = 64;
    constexpr double widthSlack = 1.5;
    Vec3 gap;
    size_t widest = 0;
    for (size_t i = 0; i < place.lines.size(); i += 1 + place.lines.size() / trials) {
        const auto step = stepAcross(place.lines, i);
        if (!step || norm(*step) <= norm(gap) || norm(*step) > widthSlack * width) continue;
        gap = *step;
        widest = i;
    }
    if (norm(gap) == 0) return {};
    const auto& [a, b] = place.lines[widest];
    CloseUp closeUp{(a + b + gap) / 2, norm(gap)};
    closeUp.outward = surface.normalNear(closeUp.centre, 2 * width);
    // A step in the surface hides its own gap from above.
    if (std::abs(dot(closeUp.outward, unit(gap))) > std::cos(40 * degree))
        closeUp.outward = unit(closeUp.outward + unit(cross(b - a, gap)));
    return closeUp;
}

void applyShifts(const std::vector<Segment>& shifts, std::vector<Segment>& lines) {
    if (lines.empty()) return;
    std::unordered_map<uint64_t, Vec3> moved(shifts.size());
    for (const auto& [from, to] : shifts) moved.emplace(hashOf(from), to);
    for (Segment& line : lines)
        for (Vec3& end : line)
            if (const auto found = moved.find(hashOf(end)); found != moved.end()) end = found->second;
}

}  // namespace brepair
