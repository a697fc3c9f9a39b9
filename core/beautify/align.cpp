#include "core/beautify/align.h"

#include <BRepBuilderAPI_Transform.hxx>
#include <BRep_Builder.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS_Compound.hxx>
#include <TopoDS_Iterator.hxx>
#include <gp_Ax3.hxx>

#include <algorithm>
#include <optional>
#include <utility>

#include "core/layout/shape_layout.h"

namespace brepair {
namespace {

/// Directions and axes that beautify has made equal agree to this, in radians and in mm.
constexpr double exact = 1e-7;

struct Face {
    Surface surface;
    double area = 0;
};

bool isAlong(const Face& face, const Vec3& direction) {
    return (face.surface.kind == SurfaceKind::Plane || face.surface.hasAxis()) &&
           norm(cross(face.surface.axis, direction)) < exact;
}

/// The face that `accepts`, and with which the largest area `agrees`; null if none is accepted.
template <class Accepts, class Agrees>
const Face* leaderOf(const std::vector<Face>& faces, const Accepts& accepts, const Agrees& agrees,
                     double* area = nullptr) {
    constexpr int mostTried = 64;
    const Face* best = nullptr;
    double largest = 0;
    int tried = 0;
    for (const Face& face : faces) {
        if (!accepts(face)) continue;
        if (++tried > mostTried) break;
        double sum = 0;
        for (const Face& other : faces) sum += agrees(face, other) ? other.area : 0;
        if (sum > largest) std::tie(best, largest) = std::pair(&face, sum);
    }
    if (area != nullptr) *area = largest;
    return best;
}

/// The one of the six ways along a frame that is nearest to `wanted`, and square to `taken`.
Vec3 nearestWay(const std::array<Vec3, 3>& frame, const Vec3& wanted, const Vec3& taken) {
    const Vec3 way = std::ranges::max(
        frame, {}, [&](const Vec3& d) { return std::abs(dot(d, wanted)) - 2 * std::abs(dot(d, taken)); });
    return dot(way, wanted) < 0 ? way.Reversed() : way;
}

void movePlace(const gp_Trsf& motion, Place& place) {
    motion.Transforms(place.point);
    for (Segment& line : place.lines)
        for (Vec3& end : line) motion.Transforms(end);
    const Box box = std::exchange(place.box, {});
    for (int corner = 0; corner < 8 && !box.empty(); ++corner) {
        Vec3 point(((corner & 1) != 0 ? box.low : box.high).X(), ((corner & 2) != 0 ? box.low : box.high).Y(),
                   ((corner & 4) != 0 ? box.low : box.high).Z());
        motion.Transforms(point);
        place.box.add(point);
    }
}

void movePlaces(const gp_Trsf& motion, Outcome& outcome) {
    outcome.motion.PreMultiply(motion);
    for (Decision& decision : outcome.decisions) movePlace(motion, decision.place);
    for (Fault& fault : outcome.faults) movePlace(motion, fault.place);
    for (Border& border : outcome.borders) movePlace(motion, border.place);
    for (Segment& shift : outcome.shifts)
        for (Vec3& end : shift) motion.Transforms(end);
}

}  // namespace

gp_Trsf alignmentOf(const TopoDS_Shape& solid) {
    const ShapeLayout shape = layoutOf(solid);
    std::vector<Face> faces;
    double total = 0;
    for (size_t f = 0; f < shape.faces.size(); ++f) {
        faces.push_back({shape.layout.patches[f].surface, shape.layout.patches[f].area});
        total += shape.layout.patches[f].area;
    }
    std::ranges::stable_sort(faces, std::greater(), &Face::area);
    auto parallel = [](const Face& a, const Face& b) { return isAlong(b, a.surface.axis); };
    const Face* first = leaderOf(
        faces, [](const Face& f) { return isAlong(f, f.surface.axis); }, parallel);
    if (first == nullptr) return {};
    const Vec3 main = first->surface.axis;
    const Face* second = leaderOf(
        faces, [&](const Face& f) { return isAlong(f, f.surface.axis) && std::abs(dot(f.surface.axis, main)) < exact; },
        parallel);
    const Vec3 aside = second != nullptr ? second->surface.axis : perpendicular(main);
    const std::array frame{main, aside, cross(main, aside)};

    Vec3 origin;
    const Vec3 z = nearestWay(frame, {0, 0, 1}, {});
    const Vec3 x = nearestWay(frame, {1, 0, 0}, z);
    // An axis is the main one if this share of the area turns about it.
    constexpr double turnedShare = 0.25;
    double turned = 0;
    const Face* spindle = leaderOf(
        faces, [&](const Face& f) { return f.surface.hasAxis() && isAlong(f, main); },
        [&](const Face& a, const Face& b) {
            return b.surface.hasAxis() && isAlong(b, main) &&
                   profileOf(axisOf(a.surface), b.surface.origin).radius < exact;
        },
        &turned);
    for (const Vec3& way : {x, cross(z, x), z}) {
        std::optional<double> lowest;
        for (const Face& face : faces)
            if (face.surface.kind == SurfaceKind::Plane && isAlong(face, way))
                lowest = std::min(lowest.value_or(Box::huge), dot(face.surface.origin, way));
        if (spindle != nullptr && std::abs(dot(way, main)) < exact && (!lowest || turned >= turnedShare * total))
            lowest = dot(spindle->surface.origin, way);
        origin += way * lowest.value_or(dot(first->surface.origin, way));
    }
    gp_Trsf motion;
    motion.SetTransformation(gp_Ax3(origin, z, x));
    return motion;
}

void moveOutcome(const gp_Trsf& motion, Outcome& outcome) {
    BRepBuilderAPI_Transform moved(outcome.shape, motion, true);
    if (!outcome.history.IsNull()) {
        BRepTools_History step;
        for (TopExp_Explorer face(outcome.shape, TopAbs_FACE); face.More(); face.Next())
            step.AddModified(face.Current(), moved.ModifiedShape(face.Current()));
        outcome.history->Merge(step);
    }
    outcome.shape = moved.Shape();
    movePlaces(motion, outcome);
}

void moveInstances(const gp_Trsf& motion, Outcome& outcome) {
    const TopLoc_Location placement(motion);
    TopoDS_Compound assembly;
    BRep_Builder().MakeCompound(assembly);
    for (TopoDS_Iterator instance(outcome.shape); instance.More(); instance.Next())
        BRep_Builder().Add(assembly, instance.Value().Moved(placement));
    outcome.shape = assembly;
    movePlaces(motion, outcome);
}

}  // namespace brepair
