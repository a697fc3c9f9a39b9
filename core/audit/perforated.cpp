#include "core/audit/perforated.h"

#include <BRepCheck_Analyzer.hxx>
#include <BRepCheck_Shell.hxx>
#include <BRepCheck_Solid.hxx>
#include <BRepTools.hxx>
#include <BRepTopAdaptor_FClass2d.hxx>
#include <BRep_Builder.hxx>
#include <Bnd_Box2d.hxx>
#include <Precision.hxx>
#include <TopExp.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>
#include <TopoDS_Iterator.hxx>

#include <tbb/parallel_for_each.h>

#include <algorithm>
#include <atomic>

#include "core/geometry/box_tree.h"

namespace brepair {
namespace {

/// Whether BRepCheck would spend most of its time on comparing the wires of a face.
bool isPerforated(const TopoDS_Shape& face) {
    constexpr int manyWires = 24;
    constexpr int manyEdges = 500;
    return face.NbChildren() > (edgeCountOf(face) > manyEdges ? 1 : manyWires);
}

/// In the parameters of the face, as x and y; empty if the edge has no curve there.
Box boxOf(const TopoDS_Shape& edge, const TopoDS_Face& face) {
    constexpr double margin = 1e-6;
    Bnd_Box2d bounds;
    BRepTools::AddUVBounds(face, TopoDS::Edge(edge), bounds);
    if (bounds.IsVoid()) return {};
    Box box{{}, {}};
    bounds.Get(box.low.ChangeCoord(1), box.low.ChangeCoord(2), box.high.ChangeCoord(1), box.high.ChangeCoord(2));
    return box.grown(margin);
}

TopoDS_Face faceWithin(const TopoDS_Shape& wire, const TopoDS_Face& face) {
    TopoDS_Face piece = TopoDS::Face(face.EmptyCopied());
    BRep_Builder().Add(piece, wire);
    return piece;
}

/// Appends faces that are all valid only if `face` is: each hole that is clear of all other wires, filled in, and the
/// face with the rest. \returns whether it could be divided.
bool divide(const TopoDS_Face& face, std::vector<TopoDS_Shape>& pieces) {
    std::vector<TopoDS_Shape> wires;
    std::vector<std::vector<Box>> edgeBoxes;
    std::vector<Box> boxes;
    for (TopoDS_Iterator wire(face); wire.More(); wire.Next()) {
        if (wire.Value().ShapeType() != TopAbs_WIRE || wire.Value().NbChildren() == 0) return false;
        wires.push_back(wire.Value());
        edgeBoxes.emplace_back();
        boxes.emplace_back();
        for (TopoDS_Iterator edge(wire.Value()); edge.More(); edge.Next()) {
            if (edgeBoxes.back().emplace_back(boxOf(edge.Value(), face)).empty()) return false;
            boxes.back().add(edgeBoxes.back().back());
        }
    }
    const int outline = int(std::ranges::max_element(boxes, {}, &Box::diagonal) - boxes.begin());
    const BoxTree wireTree(boxes);
    const BoxTree outlineTree(edgeBoxes[outline]);
    const BRepTopAdaptor_FClass2d classifier(faceWithin(wires[outline], face), Precision::PConfusion());
    TopoDS_Face rest = faceWithin(wires[outline], face);
    for (int w = 0; w < int(wires.size()); ++w) {
        if (w == outline) continue;
        bool clear = classifier.Perform({boxes[w].centre().X(), boxes[w].centre().Y()}, false) == TopAbs_IN;
        wireTree.forEachOverlap(boxes[w], [&](int other) { clear = clear && (other == w || other == outline); });
        outlineTree.forEachOverlap(boxes[w], [&](int) { clear = false; });
        if (clear)
            pieces.push_back(faceWithin(wires[w].Reversed(), face));
        else
            BRep_Builder().Add(rest, wires[w]);
    }
    pieces.push_back(rest);
    return true;
}

bool isClean(const BRepCheck_ListOfStatus& statuses) {
    return std::all_of(statuses.begin(), statuses.end(), [](auto status) { return status == BRepCheck_NoError; });
}

/// What the analyzer asks of shells and solids beyond their faces.
bool bodiesPass(const TopoDS_Shape& shape) {
    for (TopExp_Explorer shell(shape, TopAbs_SHELL, TopAbs_SOLID); shell.More(); shell.Next())
        if (!isClean(BRepCheck_Shell(TopoDS::Shell(shell.Current())).Status())) return false;
    for (TopExp_Explorer solid(shape, TopAbs_SOLID); solid.More(); solid.Next()) {
        for (TopExp_Explorer shell(solid.Current(), TopAbs_SHELL); shell.More(); shell.Next()) {
            BRepCheck_Shell check(TopoDS::Shell(shell.Current()));
            check.InContext(solid.Current());
            if (!isClean(check.Status()) || !isClean(check.StatusOnShape(solid.Current()))) return false;
        }
        if (!isClean(BRepCheck_Solid(TopoDS::Solid(solid.Current())).Status())) return false;
    }
    return true;
}

}  // namespace

int edgeCountOf(const TopoDS_Shape& face) {
    int edges = 0;
    for (TopoDS_Iterator wire(face); wire.More(); wire.Next()) edges += wire.Value().NbChildren();
    return edges;
}

bool passesHoleByHole(const TopoDS_Shape& shape) {
    TopTools_IndexedMapOfShape faces;
    TopExp::MapShapes(shape, TopAbs_FACE, faces);
    if (std::none_of(faces.cbegin(), faces.cend(), isPerforated) ||
        TopExp_Explorer(shape, TopAbs_VERTEX, TopAbs_FACE).More())
        return false;
    try {
        std::vector<TopoDS_Shape> pieces;
        for (int f = 1; f <= faces.Extent(); ++f) {
            if (!isPerforated(faces(f)))
                pieces.push_back(faces(f));
            else if (!divide(TopoDS::Face(faces(f).Oriented(TopAbs_FORWARD)), pieces))
                return false;
        }
        std::atomic<bool> valid = true;
        tbb::parallel_for_each(pieces, [&](const TopoDS_Shape& piece) {
            if (valid && !BRepCheck_Analyzer(piece).IsValid()) valid = false;
        });
        return valid && bodiesPass(shape);
    } catch (const Standard_Failure&) {
        return false;  // The analyzer meets the same failure, and names its place.
    }
}

}  // namespace brepair
