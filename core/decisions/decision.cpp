#include "core/decisions/decision.h"

#include <algorithm>

namespace brepair {
namespace {

constexpr std::array<std::string_view, 39> actionNames = {
    "merge",    "separate", "merge-with", "split",    "fill",     "bridge", "leave",    "keep",   "close",   "discard",
    "untangle", "outward",  "inward",     "unite",    "subtract", "plane",  "cylinder", "cone",   "sphere",  "torus",
    "spline",   "facets",   "impose",     "reject",   "fit",      "ignore", "parallel", "square", "coaxial", "coplanar",
    "equal",    "tangent",  "radius",     "distance", "angle",    "round",  "frame",    "detail", "turn"};
static_assert(actionNames.size() == size_t(Action::Turn) + 1);

}  // namespace

std::string_view nameOf(Action action) { return actionNames[size_t(action)]; }

std::optional<Action> parseAction(std::string_view name) {
    const auto* found = std::ranges::find(actionNames, name);
    if (found == actionNames.end()) return {};
    return Action(found - actionNames.begin());
}

Place placeOf(std::vector<Segment> lines) {
    Place place;
    for (const Segment& line : lines)
        for (const Vec3& end : line) place.box.add(end);
    if (!lines.empty()) place.point = (lines[0][0] + lines[0][1]) / 2;
    place.lines = std::move(lines);
    return place;
}

}  // namespace brepair
