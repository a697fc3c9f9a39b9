#include "core/layout/form_features.h"

#include <BRepAdaptor_Surface.hxx>
#include <BRep_Tool.hxx>
#include <TopExp.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>
#include <utility>

#include "core/geometry/box.h"
#include "core/geometry/disjoint_sets.h"
#include "core/layout/shape_layout.h"
#include "core/layout/threads_and_gears.h"

namespace brepair {
namespace {

using enum SurfaceKind;
using Kind = FormFeatures::Kind;

/// Faces that meet at less than this are tangent, and axes parallel.
constexpr double slight = 2 * degree;

/// Neighbouring faces on one surface, as many systems halve a cylinder.
struct Wall {
    struct Join {
        std::vector<Vec3> points;
        double length = 0;
        double bend = 0;  ///< The angle between the normals, weighted by length; positive at a convex edge.

        bool isTangent() const { return std::abs(bend) < slight * length; }
    };

    Surface surface{Spline};
    std::vector<int> faces;
    std::map<int, Join> joins;  ///< By wall.
    bool named = false;

    bool is(SurfaceKind kind) const { return surface.kind == kind; }

    template <class Measure>
    std::pair<double, double> rangeOf(const Measure& measure) const {
        std::pair range(Box::huge, -Box::huge);
        for (const auto& [other, join] : joins)
            for (const Vec3& point : join.points)
                range = {std::min(range.first, measure(point)), std::max(range.second, measure(point))};
        return range;
    }

    double height() const {
        const auto [low, high] = rangeOf([&](const Vec3& point) { return dot(point, surface.axis); });
        return high - low;
    }

    /// The angle that it spans about its axis. The points of a whole circle leave gaps of 15°.
    double arc() const {
        const Vec3 x = perpendicular(surface.axis);
        std::vector<double> angles;
        for (const auto& [other, join] : joins)
            for (const Vec3& point : join.points)
                angles.push_back(
                    std::atan2(dot(point - surface.origin, cross(surface.axis, x)), dot(point - surface.origin, x)));
        if (angles.empty()) return 0;
        std::ranges::sort(angles);
        double gap = angles.front() + 2 * pi - angles.back();
        for (size_t i = 1; i < angles.size(); ++i) gap = std::max(gap, angles[i] - angles[i - 1]);
        return gap < 20 * degree ? 2 * pi : 2 * pi - gap;
    }

    bool isWhole() const { return surface.hasAxis() && arc() == 2 * pi; }
};

struct Edge {
    std::array<int, 2> faces{-1, -1};  ///< Left and right.
    std::vector<Vec3> points;
};

bool areOne(const Surface& a, const Surface& b, const Vec3& point, double step) {
    return a.kind == b.kind && a.kind != Spline && a.hollow == b.hollow &&
           angleBetween(footOn(a, point).normal, footOn(b, point).normal) < slight / 100 &&
           (a.kind == Plane ||
            (norm(cross(a.axis, b.axis)) < slight / 100 && profileOf(axisOf(a), b.origin).radius < step &&
             (a.kind == Cone || std::abs(a.radius - b.radius) < step)));
}

std::vector<Wall> wallsOf(const TopoDS_Shape& solid, double step) {
    TopTools_IndexedMapOfShape faces;
    TopTools_IndexedMapOfShape known;
    TopExp::MapShapes(solid, TopAbs_FACE, faces);
    std::vector<Wall> walls(faces.Extent());
    std::vector<Edge> edges;
    for (int f = 0; f < faces.Extent(); ++f) {
        const TopoDS_Face& face = TopoDS::Face(faces(f + 1));
        if (BRep_Tool::Surface(face).IsNull()) continue;
        if (BRepAdaptor_Surface(face, false).GetType() <= GeomAbs_Torus) walls[f].surface = surfaceOf(face);
        for (TopExp_Explorer use(face, TopAbs_EDGE); use.More(); use.Next()) {
            const TopoDS_Edge& edge = TopoDS::Edge(use.Current());
            if (BRep_Tool::Degenerated(edge)) continue;
            const size_t index = known.Add(edge) - 1;
            if (index == edges.size()) edges.push_back({.points = guideOf(edge)});
            edges[index].faces[int(edge.Orientation() != TopAbs_FORWARD)] = f;
        }
    }
    std::erase_if(edges, [](const Edge& edge) { return std::ranges::min(edge.faces) < 0; });
    DisjointSets sets(walls.size());
    for (const auto& [sides, points] : edges)
        if (areOne(walls[sides[0]].surface, walls[sides[1]].surface, points.front(), step))
            sets.unite(sides[0], sides[1]);
    for (int f = 0; f < faces.Extent(); ++f) walls[sets.find(f)].faces.push_back(f);
    for (const auto& [sides, points] : edges) {
        const int left = sets.find(sides[0]);
        const int right = sets.find(sides[1]);
        if (left == right) continue;
        Wall::Join& join = walls[left].joins[right];
        join.points.insert(join.points.end(), points.begin(), points.end());
        for (size_t i = 1; i < points.size(); ++i) {
            const Vec3 along = points[i] - points[i - 1];
            join.length += norm(along);
            if (walls[left].is(Spline) || walls[right].is(Spline)) continue;
            const Vec3 a = footOn(walls[left].surface, points[i]).normal;
            const Vec3 b = footOn(walls[right].surface, points[i]).normal;
            join.bend += norm(along) * std::copysign(angleBetween(a, b), dot(cross(a, b), along));
        }
        walls[right].joins[left] = join;
    }
    return walls;
}

class FeatureFinder {
public:
    FeatureFinder(const TopoDS_Shape& solid, double step) : walls_(wallsOf(solid, step)), step_(step) {
        for (FormFeatures& repeated : threadsAndGearsOf(solid, step)) {
            const std::set<int> faces(repeated.faces[0].begin(), repeated.faces[0].end());
            std::vector<int> walls;
            for (int w = 0; w < int(walls_.size()); ++w)
                if (std::ranges::any_of(walls_[w].faces, [&](int face) { return faces.contains(face); }))
                    walls.push_back(w);
            name(repeated.kind, 0, repeated.dimensions, walls);
        }
    }

    std::vector<FormFeatures> run() && {
        for (const auto find : {&FeatureFinder::findBore, &FeatureFinder::findCountersink, &FeatureFinder::findSlot,
                                &FeatureFinder::findBoss, &FeatureFinder::findFillet, &FeatureFinder::findCorner,
                                &FeatureFinder::findChamfer})
            for (int w = 0; w < int(walls_.size()); ++w)
                if (!walls_[w].named && !walls_[w].joins.empty()) (this->*find)(w);
        std::ranges::stable_sort(found_, {},
                                 [](const auto& entry) { return std::pair(entry.second.kind, entry.first); });
        std::vector<FormFeatures> features;
        features.reserve(found_.size());
        for (auto& [size, alike] : found_) features.push_back(std::move(alike));
        return features;
    }

private:
    std::string figure(double length) const { return figureOf(length, step_); }
    static std::string angleFigure(double angle) { return figureOf(angle / degree, 0.1) + "°"; }

    void name(Kind kind, double size, const std::string& dimensions, const std::vector<int>& walls) {
        auto alike = std::ranges::find_if(found_, [&](const auto& entry) {
            return entry.second.kind == kind && entry.second.dimensions == dimensions;
        });
        if (alike == found_.end()) alike = found_.insert(alike, {size, {kind, dimensions}});
        std::vector<int>& faces = alike->second.faces.emplace_back();
        for (const int w : walls) {
            walls_[w].named = true;
            faces.insert(faces.end(), walls_[w].faces.begin(), walls_[w].faces.end());
        }
    }

    /// Whether a wall is turned about the axis of another.
    bool sharesAxis(const Wall& wall, const Surface& with) const {
        constexpr double eccentricShare = 0.05;
        const Surface& own = wall.surface;
        return !wall.is(Spline) && (wall.is(Sphere) || norm(cross(own.axis, with.axis)) < slight) &&
               (wall.is(Plane) || profileOf(axisOf(with), own.origin).radius < eccentricShare * with.radius + step_);
    }

    bool isBore(int w) const { return walls_[w].is(Cylinder) && walls_[w].surface.hollow && walls_[w].isWhole(); }

    /// The walls that close one end of a bore, or that lead to a narrower bore, which is then `beyond`. Empty if the
    /// bore opens there.
    std::vector<int> bottomOf(int bore, int first, int& beyond) const {
        const Surface& surface = walls_[bore].surface;
        std::vector<int> bottom{first};
        for (size_t head = 0; head < bottom.size(); ++head) {
            const Wall& wall = walls_[bottom[head]];
            const double widest =
                wall.rangeOf([&](const Vec3& point) { return profileOf(axisOf(surface), point).radius; }).second;
            if (widest > 1.05 * surface.radius + step_) return {};
            for (const auto& [next, join] : wall.joins) {
                if (next == bore || std::ranges::count(bottom, next) > 0) continue;
                if (isBore(next) && sharesAxis(walls_[next], surface))
                    beyond = next;
                else
                    bottom.push_back(next);
            }
        }
        return bottom;
    }

    void findBore(int w) {
        if (!isBore(w)) return;
        const Wall& wall = walls_[w];
        const double diameter = 2 * wall.surface.radius;
        for (const auto& [other, join] : wall.joins) {
            int beyond = -1;
            std::vector<int> walls = bottomOf(w, other, beyond);
            if (walls.empty()) continue;
            walls.insert(walls.begin(), w);
            if (beyond < 0)
                return name(Kind::Hole, diameter, fmt::format("Ø{}, {} deep", figure(diameter), figure(wall.height())),
                            walls);
            return name(Kind::Counterbore, diameter,
                        fmt::format("Ø{} × {} deep", figure(diameter), figure(wall.height())), walls);
        }
        name(Kind::Hole, diameter, fmt::format("Ø{}, through", figure(diameter)), {w});
    }

    void findCountersink(int w) {
        constexpr double leastWidening = 1.25;  // Less only breaks the edge.
        const Wall& wall = walls_[w];
        if (!wall.is(Cone) || !wall.surface.hollow || !wall.isWhole()) return;
        const auto [least, most] =
            wall.rangeOf([&](const Vec3& point) { return profileOf(axisOf(wall.surface), point).radius; });
        const bool onBore = std::ranges::any_of(wall.joins, [&](const auto& join) {
            return isBore(join.first) && sharesAxis(wall, walls_[join.first].surface);
        });
        if (onBore && most >= leastWidening * least)
            name(Kind::Countersink, most,
                 fmt::format("Ø{} × {}", figure(2 * most), angleFigure(2 * std::abs(wall.surface.halfAngle))), {w});
    }

    std::vector<int> tangentPlanesOf(int w) const {
        std::vector<int> planes;
        for (const auto& [other, join] : walls_[w].joins)
            if (join.isTangent() && walls_[other].is(Plane)) planes.push_back(other);
        return planes;
    }

    void findSlot(int w) {
        auto isEnd = [&](int end) {
            return walls_[end].is(Cylinder) && walls_[end].surface.hollow &&
                   std::abs(walls_[end].arc() - pi) < slight && tangentPlanesOf(end).size() == 2;
        };
        if (!isEnd(w)) return;
        const std::vector<int> sides = tangentPlanesOf(w);
        const Surface& own = walls_[w].surface;
        for (const auto& [other, join] : walls_[sides[0]].joins) {
            if (other == w || !isEnd(other) || tangentPlanesOf(other) != sides) continue;
            const double length = profileOf(axisOf(own), walls_[other].surface.origin).radius + 2 * own.radius;
            return name(Kind::Slot, own.radius, fmt::format("{} × {}", figure(2 * own.radius), figure(length)),
                        {w, other, sides[0], sides[1]});
        }
    }

    void findBoss(int w) {
        const Wall& wall = walls_[w];
        if (!wall.is(Cylinder) || wall.surface.hollow || !wall.isWhole()) return;
        auto isFoot = [&](const std::pair<const int, Wall::Join>& entry) {
            const Wall& other = walls_[entry.first];
            return entry.second.isTangent() ? other.is(Torus) && other.surface.hollow : entry.second.bend < 0;
        };
        if (std::ranges::none_of(wall.joins, isFoot)) return;
        std::vector<int> walls{w};
        for (const auto& [other, join] : wall.joins)
            if (walls_[other].joins.size() == 1 && join.bend > 0) walls.push_back(other);
        name(Kind::Boss, wall.surface.radius,
             fmt::format("Ø{} × {} high", figure(2 * wall.surface.radius), figure(wall.height())), walls);
    }

    /// It blends two faces that are less curved than itself.
    void findFillet(int w) {
        const Wall& wall = walls_[w];
        const double radius = wall.surface.radius;
        if (!wall.is(Torus) && !(wall.is(Cylinder) && wall.arc() < pi + slight)) return;
        auto isFlank = [&](const std::pair<const int, Wall::Join>& entry) {
            const Wall& other = walls_[entry.first];
            return entry.second.isTangent() &&
                   (other.is(Plane) || other.is(Cone) || other.is(Spline) || other.surface.radius > radius + step_ ||
                    (wall.is(Torus) && other.is(Cylinder) &&
                     norm(cross(other.surface.axis, wall.surface.axis)) < slight));
        };
        if (std::ranges::count_if(wall.joins, isFlank) >= 2 && std::ranges::any_of(wall.joins, [&](const auto& entry) {
                return isFlank(entry) && !walls_[entry.first].is(Spline);
            }))
            name(Kind::Fillet, radius, "R" + figure(radius), {w});
    }

    /// Where fillets meet in a ball, that goes with the first of them.
    void findCorner(int w) {
        if (!walls_[w].is(Sphere)) return;
        const std::string dimensions = "R" + figure(walls_[w].surface.radius);
        for (auto& [size, alike] : found_) {
            if (alike.kind != Kind::Fillet || alike.dimensions != dimensions) continue;
            for (std::vector<int>& faces : alike.faces) {
                if (!walls_[w].joins.contains(faces.front())) continue;
                faces.insert(faces.end(), walls_[w].faces.begin(), walls_[w].faces.end());
                return;
            }
        }
    }

    /// It cuts the corner between two faces that are about square to each other, and wider than itself.
    void findChamfer(int w) {
        constexpr double leastTurn = 15 * degree;
        const Wall& wall = walls_[w];
        if ((!wall.is(Plane) && !wall.is(Cone)) || wall.joins.size() < 2) return;
        std::vector<std::pair<double, int>> ranked;
        for (const auto& [other, join] : wall.joins) ranked.emplace_back(-join.length, other);
        std::ranges::sort(ranked);
        const std::array flanks{ranked[0].second, ranked[1].second};
        std::array<double, 2> turns{};
        std::array<double, 2> legs{};
        for (int k = 0; k < 2; ++k) {
            const Wall::Join& join = wall.joins.at(flanks[k]);
            const Wall& other = walls_[flanks[1 - k]];
            if (other.is(Spline)) return;
            turns[k] = join.bend / join.length;
            legs[k] = distance(other.surface, join.points[join.points.size() / 2]);
            // The flank reaches further from the corner than the chamfer does.
            if (walls_[flanks[k]].rangeOf([&](const Vec3& point) { return distance(other.surface, point); }).second <
                2.5 * legs[k])
                return;
        }
        if (turns[0] * turns[1] <= 0 || std::min(std::abs(turns[0]), std::abs(turns[1])) < leastTurn ||
            std::abs(std::abs(turns[0] + turns[1]) - pi / 2) > slight)
            return;
        const auto [shorter, longer] = std::minmax(legs[0], legs[1]);
        name(Kind::Chamfer, shorter,
             fmt::format("{} × {}", figure(shorter), figure(shorter) == figure(longer) ? "45°" : figure(longer)), {w});
    }

    std::vector<Wall> walls_;
    double step_;
    std::vector<std::pair<double, FormFeatures>> found_;  ///< Each with its size.
};

}  // namespace

std::string_view nameOf(FormFeatures::Kind kind) {
    return std::array{
        "thread", "gear", "hole", "counterbore", "countersink", "boss", "slot", "fillet", "chamfer"}[size_t(kind)];
}

std::string FormFeatures::name() const {
    return fmt::format("{} {}{} {}", faces.size(), nameOf(kind),
                       faces.size() == 1    ? ""
                       : kind == Kind::Boss ? "es"
                                            : "s",
                       dimensions);
}

std::vector<FormFeatures> formFeaturesOf(const TopoDS_Shape& solid, double step) {
    return solid.IsNull() ? std::vector<FormFeatures>() : FeatureFinder(solid, step).run();
}

std::string figureOf(double value, double step) {
    constexpr double finestTyped = 1e-4;
    const bool typed = std::abs(std::remainder(value, finestTyped)) < 1e-8;
    const int decimals = std::max(0, int(std::lround(-std::log10(typed ? finestTyped : step))));
    std::string text = fmt::format("{:.{}f}", value, decimals);
    if (decimals > 0) text.erase(text.find_last_not_of('0') + 1);
    if (text.back() == '.') text.pop_back();
    return text == "-0" ? "0" : text;
}

}  // namespace brepair
