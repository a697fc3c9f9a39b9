#include <algorithm>
#include <set>

#include "core/regularity/detectors.h"
#include "core/regularity/heading.h"

namespace brepair::regular {
namespace {

using enum SurfaceKind;

/// The normal of the ellipse in which two cylinders of one size meet. Any other ellipse lies on a plane face, and has
/// the normal of that.
std::optional<Heading> mitreOf(const Scene& scene, const Layout::Border& border) {
    constexpr double leastSine = 0.05;  // Nearly parallel axes fix no plane between them.
    if (!scene.is(border.left, Cylinder) || !scene.is(border.right, Cylinder)) return {};
    const Surface& left = scene.surfaces[border.left];
    const Surface& right = scene.surfaces[border.right];
    const double slack = 2 * scene.gate * scene.noise;
    if (norm(cross(left.axis, right.axis)) < leastSine || std::abs(left.radius - right.radius) > slack) return {};
    std::optional<Heading> best;
    double thinnest = 2 * slack;
    for (const double sense : {1.0, -1.0}) {
        Heading normal = bisecting(scene, {scene.bearingOf[border.left]}, {scene.bearingOf[border.right], sense});
        auto height = [&](const Vec3& point) { return dot(point, normal.now); };
        const auto [low, high] = std::ranges::minmax(border.guide, {}, height);
        if (height(high) - height(low) >= thinnest) continue;
        thinnest = height(high) - height(low);
        best = std::move(normal);
    }
    return best;
}

/// The clauses that make two headings parallel; none if the noise does not explain it.
std::vector<Clause> parallelIfNearly(const Scene& scene, const Heading& a, const Heading& b) {
    constexpr double widestTurn = 3 * degree;
    if (norm(cross(a.now, b.now)) > widestTurn) return {};
    std::vector<Clause> clauses;
    for (const Vec3& way : {perpendicular(b.now), cross(b.now, perpendicular(b.now))}) {
        Quantity lean{a.operands,
                      [first = a.of, second = b.of, split = a.operands.size(), way](Operands s) {
                          return dot(cross(first(s.first(split)), second(s.subspan(split))), way);
                      },
                      true};
        lean.operands.insert(lean.operands.end(), b.operands.begin(), b.operands.end());
        if (!scene.admits(lean, 0)) return {};
        clauses.push_back(fixedAt(lean, 0, scene.size));
    }
    return clauses;
}

/// Where a circular edge ends: on a third surface, which it crosses or touches.
struct ArcEnd {
    int patch = Layout::none;
    bool touches = false;
};

/// The circle in which a cylinder or cone meets a plane that is square to its axis.
struct Circle {
    Vec3 centre, u, v;  ///< `u` and `v` are radii.

    Circle(const Surface& revolved, const Surface& plane, const Vec3& towards) {
        const double height = dot(plane.origin - revolved.origin, revolved.axis);
        centre = revolved.origin + revolved.axis * height;
        u = unit(across(towards, revolved.axis)) * (revolved.radius + height * std::tan(revolved.halfAngle));
        v = cross(revolved.axis, u);
    }

    Vec3 at(double angle) const { return centre + u * std::cos(angle) + v * std::sin(angle); }
    Vec3 velocityAt(double angle) const { return v * std::cos(angle) - u * std::sin(angle); }

    /// The angle near `angle` at which it crosses a surface, or else comes nearest to it.
    double endOn(const Surface& surface, bool touches, double angle) const {
        constexpr int steps = 5;
        constexpr double nudge = 1e-5;
        auto miss = [&](double a) {
            const Foot foot = footOn(surface, at(a));
            return touches ? dot(foot.normal, velocityAt(a)) : foot.height;
        };
        for (int step = 0; step < steps; ++step)
            if (const double rise = miss(angle + nudge) - miss(angle - nudge); rise != 0)
                angle -= miss(angle) * 2 * nudge / rise;
        return angle;
    }
};

/// The one other surface that `revolved` meets at a junction.
std::optional<ArcEnd> endOf(const Scene& scene, int revolved, int arc, int junction) {
    std::optional<ArcEnd> end;
    for (const int b : scene.bordersOf[revolved]) {
        const Layout::Border& border = scene.layout->borders[b];
        if (b == arc || (border.from != junction && border.to != junction)) continue;
        const int other = border.left == revolved ? border.right : border.left;
        if (end || other == Layout::none || !scene.active[other]) return {};
        end = ArcEnd{other, scene.tangent[b]};
    }
    return end;
}

std::optional<Measure> arcOf(const Scene& scene, int b) {
    const Layout::Border& border = scene.layout->borders[b];
    const int plane = scene.is(border.left, Plane) ? border.left : border.right;
    const int revolved = plane == border.left ? border.right : border.left;
    if (border.from == border.to || !scene.is(plane, Plane) ||
        !(scene.is(revolved, Cylinder) || scene.is(revolved, Cone)) ||
        scene.bearingOf[plane] != scene.bearingOf[revolved])
        return {};
    const auto first = endOf(scene, revolved, b, border.from);
    const auto last = endOf(scene, revolved, b, border.to);
    if (!first || !last) return {};

    const Surface& surface = scene.surfaces[revolved];
    auto radial = [&](const Vec3& point) { return across(point - surface.origin, surface.axis); };
    double sweep = 0;
    for (size_t i = 1; i < border.guide.size(); ++i) {
        const Vec3 from = radial(border.guide[i - 1]);
        const Vec3 to = radial(border.guide[i]);
        sweep += std::atan2(dot(cross(from, to), surface.axis), dot(from, to));
    }
    const Quantity angle{
        {revolved, plane, first->patch, last->patch},
        [start = radial(border.guide.front()), sweep, ends = std::array{*first, *last}](Operands s) {
            const Circle circle(s[0], s[1], start);
            return std::abs(circle.endOn(s[3], ends[1].touches, sweep) - circle.endOn(s[2], ends[0].touches, 0));
        },
        true};
    // An arc that is known less well than this is near a whole degree by chance; one that is fixed has nothing to gain.
    constexpr double widestDoubt = 0.15 * degree;
    const Reading reading = scene.read(angle);
    if (!(reading.spread > 0 && reading.spread < widestDoubt &&
          std::abs(reading.value - std::abs(sweep)) < 2 * scene.gate * widestDoubt))
        return {};
    return Measure{angle, {revolved}};
}

}  // namespace

Regularities findMitres(const Scene& scene) {
    constexpr int mostCompared = 32;
    std::vector<Heading> known;
    for (int b = 0; b < std::min(int(scene.bearings.size()), mostCompared); ++b) known.push_back(along(scene, b));
    const size_t ofFaces = known.size();
    Regularities found;
    std::set<std::vector<int>> seen;
    for (const Layout::Border& border : scene.layout->borders) {
        const auto normal = mitreOf(scene, border);
        if (!normal) continue;
        for (size_t k = 0; k < known.size(); ++k) {
            std::vector<Clause> clauses = parallelIfNearly(scene, *normal, known[k]);
            std::vector<int> subject{border.left, border.right};
            makeSet(subject);
            if (clauses.empty() || !seen.insert({subject[0], subject[1], int(k)}).second) continue;
            found.push_back({RegularityKind::Mitre,
                             subject,
                             k < ofFaces ? "meeting in an ellipse that faces the same way as a face"
                                         : "meeting in an ellipse that is parallel to another",
                             std::move(clauses),
                             {},
                             known[k].operands});
            break;
        }
        if (known.size() < ofFaces + mostCompared) known.push_back(*normal);
    }
    return found;
}

Regularities findArcs(const Scene& scene) {
    std::vector<Measure> arcs;
    std::set<std::vector<int>> seen;
    for (int b = 0; b < int(scene.layout->borders.size()); ++b) {
        auto arc = arcOf(scene, b);
        if (!arc) continue;
        // The two ends of a cylinder between the same neighbours say the same.
        const std::vector<int>& operands = arc->quantity.operands;
        const auto [low, high] = std::minmax(operands[2], operands[3]);
        if (!scene.is(operands[0], Cylinder) || seen.insert({operands[0], low, high}).second)
            arcs.push_back(std::move(*arc));
    }
    return groupEqual(scene, arcs, RegularityKind::Arc, "with an arc of {}");
}

}  // namespace brepair::regular
