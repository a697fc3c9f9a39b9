#include "core/beautify/wording.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>

namespace brepair::regular {
namespace {

using Fate = Verdict::Fate;

bool isFillet(const Scene& scene, int patch) {
    return std::ranges::any_of(scene.bordersOf[patch], [&](int b) {
        const Layout::Border& border = scene.layout->borders[b];
        // A cylinder that a torus or a ball ends is no fillet for that.
        const int other = border.left == patch ? border.right : border.left;
        return scene.tangent[b] &&
               (!scene.is(patch, SurfaceKind::Cylinder) || scene.surfaces[other].kind <= SurfaceKind::Cone);
    });
}

bool goesByDiameter(const Scene& scene, int patch) {
    return scene.is(patch, SurfaceKind::Cylinder) && !isFillet(scene, patch);
}

/// The number that the engineer sees for 1 of the dimension.
double scaleOf(const Scene& scene, const Regularity& regularity) {
    if (regularity.dimension.angular) return 1 / degree;
    return regularity.kind == RegularityKind::Radius && goesByDiameter(scene, regularity.patches.front()) ? 2 : 1;
}

double shownValueOf(const Scene& scene, const Regularity& regularity) {
    std::vector<Surface> operands;
    operands.reserve(regularity.dimension.operands.size());
    for (const int patch : regularity.dimension.operands) operands.push_back(scene.surfaces[patch]);
    // Rounded to what the solver guarantees, so that 5 reads as 5.
    constexpr double digits = 1e8;
    return std::round(scaleOf(scene, regularity) * regularity.dimension.of(operands) * digits) / digits;
}

/// "6 holes Ø5", "1 cylinder Ø8 and 2 cones", or only the count where there are more sorts.
std::string subjectOf(const Scene& scene, const Regularity& regularity) {
    if (regularity.kind == RegularityKind::Mirror || regularity.kind == RegularityKind::Rotation)
        return "the whole part";
    std::vector<int> patches = regularity.patches;
    makeSet(patches);
    std::map<std::pair<std::string_view, std::string>, int> sorts;
    for (const int patch : patches) {
        const Surface& s = scene.surfaces[patch];
        if (s.kind == SurfaceKind::Plane || s.kind == SurfaceKind::Cone || s.kind == SurfaceKind::Spline)
            ++sorts[{nameOf(s.kind), ""}];
        else if (goesByDiameter(scene, patch))
            ++sorts[{s.hollow ? "hole" : "cylinder", fmt::format(" Ø{:.6g}", 2 * s.radius)}];
        else
            ++sorts[{isFillet(scene, patch)          ? "fillet"
                     : s.kind == SurfaceKind::Sphere ? "ball"
                                                     : "ring",
                     fmt::format(" R{:.6g}", s.radius)}];
    }
    if (sorts.size() > 2 && regularity.kind != RegularityKind::Radius) return fmt::format("{} faces", patches.size());
    std::vector<std::string> parts;
    parts.reserve(sorts.size());
    for (const auto& [sort, count] : sorts)
        parts.push_back(fmt::format("{} {}{}{}", count, sort.first, count == 1 ? "" : "s", sort.second));
    return fmt::format("{}", fmt::join(parts, " and "));
}

std::string statementOf(const Scene& scene, const Verdict& verdict) {
    const Regularity& regularity = verdict.regularity;
    std::string text = subjectOf(scene, regularity);
    if (!regularity.predicate.empty()) text += " " + regularity.predicate;
    if (!regularity.hasDimension()) return text;
    constexpr double inch = 25.4;
    const double value = shownValueOf(scene, regularity);
    if (const size_t braces = text.find("{}"); braces != std::string::npos)
        text.replace(braces, 2, fmt::format("{:.6g}{}", value, regularity.dimension.angular ? "°" : ""));
    if (verdict.inInches && verdict.valueFate && holds(*verdict.valueFate))
        text += fmt::format(" ({:.6g} in)", value / inch);
    return text;
}

std::vector<Fate> fatesOf(const Verdict& verdict) {
    std::vector<Fate> fates = verdict.fates;
    if (verdict.valueFate) fates.push_back(*verdict.valueFate);
    return fates;
}

std::string causeOf(const Wording& wording, const Verdict& verdict, Fate fate) {
    if (fate == Fate::Rejected) return "rejected";
    if (fate == Fate::GivenUp) return "a face did not come out sound and within tolerance with it";
    if (fate == Fate::TooFar) return "further off than the noise explains";
    constexpr size_t mostNamed = 3;
    std::vector<int> conflicts = verdict.conflicts;
    makeSet(conflicts);
    std::vector<std::string> names;
    for (auto v = conflicts.rbegin(); v != conflicts.rend() && names.size() < mostNamed; ++v)
        if (!wording.verdicts[*v].regularity.patches.empty())
            names.push_back('"' + statementOf(wording.scene, wording.verdicts[*v]) + '"');
    return names.empty() ? "conflicts with a locked face or a fixed direction"
                         : fmt::format("conflicts with {}", fmt::join(names, " and "));
}

/// The axis of each revolved patch, over its length and a little beyond.
Place placeOf(const Wording& wording, const Regularity& regularity) {
    Place place{.inputElements = regularity.patches};
    makeSet(place.inputElements);
    for (const int patch : place.inputElements) {
        const auto& points = wording.observed[patch].points;
        const Surface& surface = wording.scene.surfaces[patch];
        for (const Vec3& point : points) place.box.add(point);
        if (points.empty() || !surface.hasAxis()) continue;
        auto height = [&](const Vec3& point) { return dot(point - surface.origin, surface.axis); };
        const auto [low, high] = std::ranges::minmax(points, {}, height);
        place.lines.push_back({surface.origin + surface.axis * (height(low) - surface.radius),
                               surface.origin + surface.axis * (height(high) + surface.radius)});
    }
    const auto& first = wording.observed[place.inputElements.front()].points;
    place.point = first.empty() ? place.box.centre() : first.front();
    return place;
}

}  // namespace

std::string_view meaningOf(RegularityKind kind) {
    constexpr std::array names{"simpler surface",
                               "parallel",
                               "orthogonal system",
                               "direction plane",
                               "direction cone",
                               "planar symmetry",
                               "conical symmetry",
                               "angle",
                               "upright",
                               "tangent",
                               "blend",
                               "vertex",
                               "coaxial",
                               "coplanar",
                               "axis intersection",
                               "axes on line",
                               "axes on grid",
                               "axes on circle",
                               "equal position",
                               "level",
                               "spacing",
                               "radius",
                               "cone angle",
                               "length",
                               "ratio",
                               "similar loops",
                               "regular polygon",
                               "mirror",
                               "rotation",
                               "mitre",
                               "arc"};
    static_assert(names.size() == size_t(RegularityKind::Arc) + 1);
    return names[size_t(kind)];
}

Decision Wording::decisionOf(const Verdict& verdict) const {
    const Regularity& regularity = verdict.regularity;
    const std::vector<Fate> fates = fatesOf(verdict);
    const auto held = std::ranges::count_if(fates, holds);
    Decision decision{.reason = statementOf(scene, verdict), .place = placeOf(*this, regularity)};
    decision.chosen = {held > 0 ? Action::Impose : Action::Reject};
    decision.alternatives = {{held > 0 ? Action::Reject : Action::Impose}};
    if (regularity.hasDimension()) {
        const Choice valued{Action::Impose, {}, shownValueOf(scene, regularity)};
        if (verdict.valueFate && holds(*verdict.valueFate))
            decision.chosen = valued;
        else
            decision.alternatives.push_back(valued);
    }
    for (const int patch : regularity.patches) decision.size = std::max(decision.size, moves[patch]);
    const double nearness = std::max(0.0, 1 - std::pow(verdict.error / scene.gate, 2));
    decision.confidence = held > 0 ? nearness : 1 - nearness;

    if (held > 0) decision.reason += fmt::format(", moved at most {:.2g} mm", decision.size);
    if (held > 0 && std::ranges::count(fates, Fate::Imposed) == 0)
        decision.reason += "; follows from other regularities";
    if (fates.empty()) decision.reason += ": near no round value";
    if (const auto refused = std::ranges::find_if_not(fates, holds); refused != fates.end()) {
        const std::string cause = causeOf(*this, verdict, *refused);
        decision.reason += held == 0 ? ": " + cause
                                     : fmt::format("; {} of its {} relations not imposed: {}", std::ssize(fates) - held,
                                                   fates.size(), cause);
    }
    return decision;
}

std::string Wording::refusalOf(const Verdict& verdict, const Choice& choice) const {
    if (choice.action == Action::Reject) return {};
    if (choice.action != Action::Impose) return "a regularity can only be imposed or rejected";
    if (choice.value && !verdict.wish.value)
        return verdict.regularity.hasDimension()
                   ? "its value must be above 0, and an angle below 90°, or 360° for an arc"
                   : "it has no value to set";
    const std::vector<Fate> fates = fatesOf(verdict);
    if (fates.empty()) return "it is near no round value; give one";
    if (choice.value && verdict.valueFate)
        return holds(*verdict.valueFate) ? "" : causeOf(*this, verdict, *verdict.valueFate);
    const auto refused = std::ranges::find_if_not(fates, holds);
    return refused == fates.end() ? "" : causeOf(*this, verdict, *refused);
}

Wish wishOf(const Scene& scene, const Regularity& regularity, const Choice& choice) {
    Wish wish{choice.action == Action::Reject, choice.action == Action::Impose};
    if (!wish.forced || !choice.value) return wish;
    const double value = *choice.value / (regularity.hasDimension() ? scaleOf(scene, regularity) : 1);
    const double widest = regularity.kind == RegularityKind::Arc ? 2 * pi : pi / 2;
    if (!regularity.hasDimension() || !(value > 0) || (regularity.dimension.angular && value >= widest)) return {};
    wish.value = value;
    return wish;
}

}  // namespace brepair::regular
