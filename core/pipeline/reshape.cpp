#include "core/pipeline/reshape.h"

#include <BRepAlgoAPI_Defeaturing.hxx>
#include <BRepBndLib.hxx>
#include <BRepBuilderAPI_Copy.hxx>
#include <BRepBuilderAPI_MakeVertex.hxx>
#include <BRepCheck_Analyzer.hxx>
#include <BRepExtrema_DistShapeShape.hxx>
#include <BRepFilletAPI_MakeFillet.hxx>
#include <BRepGProp.hxx>
#include <BRep_Builder.hxx>
#include <Bnd_Box.hxx>
#include <GProp_GProps.hxx>
#include <Standard_ErrorHandler.hxx>
#include <TopExp.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>
#include <TopoDS_Compound.hxx>
#include <TopoDS_Iterator.hxx>
#include <gp_Ax3.hxx>

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <stdexcept>
#include <utility>

#include "core/audit/deviation.h"
#include "core/geometry/failure.h"
#include "core/geometry/id_set.h"
#include "core/layout/shape_layout.h"

namespace brepair {
namespace {

using Faces = TopTools_IndexedMapOfShape;

struct Refusal : std::runtime_error {
    using std::runtime_error::runtime_error;
};

Faces facesIn(const TopoDS_Shape& shape) {
    Faces faces;
    TopExp::MapShapes(shape, TopAbs_FACE, faces);
    return faces;
}

/// The nearest to each point, from 0.
std::vector<int> facesAt(const Faces& faces, std::span<const Vec3> points) {
    std::vector<Bnd_Box> boxes(faces.Extent());
    for (int f = 0; f < faces.Extent(); ++f) BRepBndLib::Add(faces(f + 1), boxes[f]);
    std::vector<int> found;
    for (const Vec3& point : points) {
        std::vector<std::pair<double, int>> bounds;
        bounds.reserve(boxes.size());
        for (int f = 0; f < faces.Extent(); ++f) bounds.emplace_back(boxes[f].Distance(Bnd_Box(point, point)), f);
        std::ranges::sort(bounds);
        std::pair nearest(Box::huge, 0);
        for (size_t i = 0; i < bounds.size() && bounds[i].first < nearest.first; ++i) {
            const BRepExtrema_DistShapeShape search(BRepBuilderAPI_MakeVertex(point).Shape(),
                                                    faces(bounds[i].second + 1));
            if (search.IsDone()) nearest = std::min(nearest, std::pair(search.Value(), bounds[i].second));
        }
        found.push_back(nearest.second);
    }
    return found;
}

/// A solid through some operations, with what became of its faces.
class Workpiece {
public:
    /// OCCT's operations may change the tolerances of their arguments, so they work on a copy.
    explicit Workpiece(const TopoDS_Shape& solid) : shape(solid) {
        BRepBuilderAPI_Copy copy(solid, false);
        take(copy);
    }

    TopoDS_Shape shape;
    BRepTools_History history;

    void remove(const std::vector<TopoDS_Shape>& faces) {
        BRepAlgoAPI_Defeaturing removal;
        removal.SetShape(shape);
        for (const TopoDS_Shape& face : faces)
            for (const TopoDS_Shape& own : heirsOf(face)) removal.AddFaceToRemove(own);
        removal.SetToFillHistory(true);
        removal.Build();
        if (!removal.IsDone() || removal.HasWarnings()) throw Refusal("the faces around it do not close over it");
        take(removal);
    }

    void round(const TopoDS_Shape& a, const TopoDS_Shape& b, double radius) {
        TopTools_IndexedMapOfShape own;
        for (const TopoDS_Shape& face : heirsOf(a)) TopExp::MapShapes(face, TopAbs_EDGE, own);
        BRepFilletAPI_MakeFillet fillet(shape);
        for (const TopoDS_Shape& face : heirsOf(b))
            for (TopExp_Explorer edge(face, TopAbs_EDGE); edge.More(); edge.Next())
                if (own.Contains(edge.Current())) fillet.Add(radius, TopoDS::Edge(edge.Current()));
        if (fillet.NbContours() == 0) throw Refusal("its faces do not meet in a sharp edge");
        fillet.Build();
        if (!fillet.IsDone()) throw Refusal("a fillet of that radius does not fit there");
        take(fillet);
    }

    TopTools_ListOfShape heirsOf(const TopoDS_Shape& face) const {
        TopTools_ListOfShape heirs = history.Modified(face);
        if (heirs.IsEmpty() && !history.IsRemoved(face)) heirs.Append(face);
        return heirs;
    }

private:
    template <class Operation>
    void take(Operation& operation) {
        TopTools_ListOfShape arguments;
        arguments.Append(shape);
        history.Merge(arguments, operation);
        const TopoDS_Shape made = operation.Shape();
        const bool wrapped =
            shape.ShapeType() == TopAbs_SOLID && made.ShapeType() == TopAbs_COMPOUND && made.NbChildren() == 1;
        shape = wrapped ? TopoDS_Iterator(made).Value() : made;
    }
};

/// The two faces that have the longest borders with one.
std::array<TopoDS_Shape, 2> flanksOf(const TopoDS_Shape& solid, const Faces& faces, const TopoDS_Shape& face) {
    TopTools_IndexedDataMapOfShapeListOfShape facesAtEdge;
    TopExp::MapShapesAndUniqueAncestors(solid, TopAbs_EDGE, TopAbs_FACE, facesAtEdge);
    std::map<int, double> lengths;
    for (TopExp_Explorer edge(face, TopAbs_EDGE); edge.More(); edge.Next()) {
        for (const TopoDS_Shape& other : facesAtEdge.FindFromKey(edge.Current())) {
            if (other.IsSame(face)) continue;
            const std::vector<Vec3> points = guideOf(TopoDS::Edge(edge.Current()));
            for (size_t i = 1; i < points.size(); ++i)
                lengths[faces.FindIndex(other)] += distance(points[i - 1], points[i]);
        }
    }
    if (lengths.size() < 2) throw Refusal("it does not lie between two faces");
    std::vector<std::pair<int, double>> ranked(lengths.begin(), lengths.end());
    std::ranges::stable_sort(ranked, std::greater(), &std::pair<int, double>::second);
    return {faces(ranked[0].first), faces(ranked[1].first)};
}

/// Gives the outcome the workpiece's shape. Faces that come from no other belong to its last decision.
void adopt(const Workpiece& piece, const Faces& before, int touched, Outcome& outcome) {
    const Faces after = facesIn(piece.shape);
    std::vector<int> origins(after.Extent(), -1);
    std::vector<std::vector<int>> heirs(before.Extent());
    for (int f = 0; f < before.Extent(); ++f)
        for (const TopoDS_Shape& heir : piece.heirsOf(before(f + 1)))
            if (after.Contains(heir)) origins[heirs[f].emplace_back(after.FindIndex(heir) - 1)] = f;
    for (std::vector<int>* labels :
         {&outcome.resultPieces, &outcome.resultRuns, &outcome.resultParts, &outcome.resultTriangles}) {
        if (labels->empty()) continue;
        const std::vector<int> old = std::exchange(*labels, {});
        for (const int origin : origins) labels->push_back(old[origin < 0 ? touched : origin]);
    }
    auto follow = [&](Place& place) {
        for (const int face : std::exchange(place.resultElements, {}))
            std::ranges::copy(heirs[face], std::back_inserter(place.resultElements));
    };
    for (Decision& decision : outcome.decisions) follow(decision.place);
    for (Fault& fault : outcome.faults) follow(fault.place);
    for (int f = 0; f < after.Extent(); ++f) {
        if (origins[f] >= 0) continue;
        outcome.decisions.back().place.resultElements.push_back(f);
        if (!outcome.resultPieces.empty()) outcome.resultPieces[f] = int(outcome.decisions.size()) - 1;
    }
    if (!outcome.history.IsNull()) outcome.history->Merge(piece.history);
    outcome.shape = piece.shape;
}

/// How far the workpiece has moved from the faces that it was made of. Only those that were picked, and their
/// neighbours, can have.
double changeOf(const Workpiece& piece, const Faces& before, std::span<const int> picked, double tolerance) {
    Bnd_Box near;
    for (const int face : picked) BRepBndLib::Add(before(face + 1), near);
    auto nearOnes = [&](const Faces& faces) {
        TopoDS_Compound some;
        BRep_Builder().MakeCompound(some);
        for (int f = 1; f <= faces.Extent(); ++f) {
            Bnd_Box own;
            BRepBndLib::Add(faces(f), own);
            if (!own.IsOut(near)) BRep_Builder().Add(some, faces(f));
        }
        return some;
    };
    return measureDeviation(nearOnes(facesIn(piece.shape)), nearOnes(before), tolerance).largest();
}

void follow(const Instruction& instruction, Outcome& outcome) {
    const bool rounds = instruction.choice.action == Action::Round;
    const double radius = instruction.choice.value.value_or(0);
    if (!TopExp_Explorer(outcome.shape, TopAbs_SOLID).More()) throw Refusal("the result is no solid");
    if (instruction.points.empty() || (rounds && instruction.points.size() > 2))
        throw Refusal("it needs a point on each of its faces");
    if (rounds && !(radius > 0)) throw Refusal("it needs a radius above 0");
    const Faces before = facesIn(outcome.shape);
    std::vector<int> indices = facesAt(before, instruction.points);
    makeSet(indices);
    std::vector<TopoDS_Shape> faces;
    faces.reserve(indices.size());
    for (const int index : indices) faces.push_back(before(index + 1));

    Workpiece piece(outcome.shape);
    if (!rounds || faces.size() == 1) piece.remove(faces);
    if (rounds) {
        const auto [a, b] =
            faces.size() == 1 ? flanksOf(outcome.shape, before, faces[0]) : std::array{faces[0], faces[1]};
        piece.round(a, b, radius);
    }
    if (!BRepCheck_Analyzer(piece.shape).IsValid()) throw Refusal("the solid would not be valid");
    constexpr double unsampled = 1.25;  // The deviation is measured at points.
    const double change = changeOf(piece, before, indices, outcome.tolerance);
    outcome.tolerance += unsampled * change;
    outcome.decisions.push_back(
        instruction.done(rounds ? fmt::format("an edge rounded to R{:g}", radius)
                                : fmt::format("{} face{} removed", faces.size(), faces.size() == 1 ? "" : "s")));
    outcome.decisions.back().size = change;
    adopt(piece, before, indices.front(), outcome);
}

}  // namespace

void reshape(std::span<const Instruction> instructions, Outcome& outcome) {
    for (const Instruction& instruction : instructions) {
        try {
            OCC_CATCH_SIGNALS
            follow(instruction, outcome);
        } catch (const Refusal& refusal) {
            outcome.unapplied.push_back(instruction.refused(refusal.what()));
        } catch (const Standard_Failure& failure) {
            outcome.unapplied.push_back(instruction.refused("OCCT refused it: " + describe(failure)));
        }
    }
}

std::optional<gp_Trsf> frameOf(const TopoDS_Shape& solid, std::span<const Vec3> points) {
    constexpr double oblique = 0.1;  // The sine of an angle.
    const Faces faces = facesIn(solid);
    if (faces.IsEmpty() || points.empty()) return {};
    std::vector<Surface> surfaces;
    const std::vector<int> picked = facesAt(faces, points);
    surfaces.reserve(picked.size());
    for (const int face : picked) surfaces.push_back(surfaceOf(TopoDS::Face(faces(face + 1))));
    if (surfaces[0].kind != SurfaceKind::Plane && !surfaces[0].hasAxis()) return {};
    // A part stands on the plane that is picked, and its other planes face the origin.
    auto directionOf = [](const Surface& s) { return s.kind == SurfaceKind::Plane ? s.axis.Reversed() : s.axis; };
    const Vec3 z = directionOf(surfaces[0]);
    std::optional<Vec3> x;
    GProp_GProps first;
    BRepGProp::SurfaceProperties(faces(picked[0] + 1), first);
    Vec3 origin = first.CentreOfMass().XYZ();
    std::vector<Vec3> free{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
    for (const Surface& surface : surfaces) {
        if (surface.spline) continue;
        if (!x && surface.kind != SurfaceKind::Sphere && norm(cross(surface.axis, z)) > oblique)
            x = across(directionOf(surface), z);
        const Vec3 u = perpendicular(surface.axis);
        std::vector<Vec3> normals;
        if (!surface.hasAxis()) normals.push_back(surface.axis);
        if (surface.kind != SurfaceKind::Plane) normals.insert(normals.end(), {u, cross(surface.axis, u)});
        // Each face takes the freedoms that those before it have left.
        for (const Vec3& normal : normals) {
            Vec3 way;
            for (const Vec3& direction : free) way += direction * dot(direction, normal);
            if (norm(way) < oblique) continue;
            origin += way * (dot(surface.origin - origin, normal) / dot(way, normal));
            for (Vec3& direction : free) direction = across(direction, unit(way));
        }
    }
    gp_Trsf motion;
    motion.SetTransformation(gp_Ax3(origin, z, x.value_or(perpendicular(z))));
    return motion;
}

}  // namespace brepair
