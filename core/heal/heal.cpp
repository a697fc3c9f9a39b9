#include "core/heal/heal.h"

#include <BRep_Tool.hxx>
#include <Message_ProgressScope.hxx>
#include <TopExp.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>

#include <algorithm>

#include "core/audit/audit.h"
#include "core/audit/validity.h"
#include "core/geometry/errors.h"
#include "core/heal/joining.h"
#include "core/heal/parts.h"

namespace brepair {
namespace {

bool isSound(const TopoDS_Shape& solid) {
    try {
        const Audit judged = audit(solid);
        return judged.closed && judged.valid;
    } catch (const Standard_Failure&) {
        return false;  // Its faces are then read one by one, and the one at fault is named.
    }
}

double widestToleranceOf(const TopoDS_Shape& shape) {
    double widest = 0;
    for (TopExp_Explorer vertex(shape, TopAbs_VERTEX); vertex.More(); vertex.Next())
        widest = std::max(widest, BRep_Tool::Tolerance(TopoDS::Vertex(vertex.Current())));
    return widest;
}

/// No estimate is finer than the input claims to be, or than a file's reader can confirm.
double leastToleranceFor(const TopoDS_Shape& shape) {
    constexpr double readersShare = 1e-4;  // Of the diagonal.
    return std::max(2 * widestToleranceOf(shape), readersShare * boundsOf(shape).diagonal());
}

Outcome unchanged(const TopoDS_Shape& solid) {
    TopTools_IndexedMapOfShape faces;
    TopExp::MapShapes(solid, TopAbs_FACE, faces);
    Outcome outcome{solid, new BRepTools_History};
    outcome.reference = solid;
    outcome.inputPieces.assign(faces.Extent(), 0);
    outcome.resultPieces.assign(faces.Extent(), -1);
    return outcome;
}

/// The sound solids of a shape, and its other faces.
struct Contents {
    std::vector<TopoDS_Shape> solids;  ///< Each once, without its location.
    std::vector<TopoDS_Shape> placed;
    std::vector<TopoDS_Shape> faces;
};

Contents contentsOf(const TopoDS_Shape& shape) {
    Contents contents;
    TopTools_IndexedMapOfShape seen;
    std::vector<char> sound;
    TopTools_IndexedMapOfShape loose;
    for (TopExp_Explorer solid(shape, TopAbs_SOLID); solid.More(); solid.Next()) {
        const TopoDS_Shape own = solid.Current().Located({});
        const size_t index = seen.Add(own) - 1;
        if (index == sound.size() && sound.emplace_back(isSound(own)) != 0) contents.solids.push_back(own);
        if (sound[index] != 0)
            contents.placed.push_back(solid.Current());
        else
            TopExp::MapShapes(solid.Current(), TopAbs_FACE, loose);
    }
    for (TopExp_Explorer face(shape, TopAbs_FACE, TopAbs_SOLID); face.More(); face.Next()) loose.Add(face.Current());
    for (int f = 1; f <= loose.Extent(); ++f) contents.faces.push_back(loose(f));
    return contents;
}

/// Renumbers the faces of the input in an outcome from the order of `from` to that of `to`.
void renumber(const TopoDS_Shape& from, const TopoDS_Shape& to, Outcome& outcome) {
    std::array<TopTools_IndexedMapOfShape, 2> faces;
    TopExp::MapShapes(from, TopAbs_FACE, faces[0]);
    TopExp::MapShapes(to, TopAbs_FACE, faces[1]);
    auto indexOf = [&](int face) { return faces[1].FindIndex(faces[0](face + 1)) - 1; };
    auto apply = [&](auto& items) {
        for (auto& item : items)
            for (int& face : item.place.inputElements) face = indexOf(face);
    };
    apply(outcome.decisions);
    apply(outcome.faults);
    apply(outcome.found);
    apply(outcome.borders);
    const std::vector<int> pieces = outcome.inputPieces;
    for (int f = 0; f < int(pieces.size()); ++f) outcome.inputPieces[indexOf(f)] = pieces[f];
}

}  // namespace

Outcome heal(const TopoDS_Shape& shape, const HealOptions& options, const Overrides& overrides,
             const Message_ProgressRange& progress) {
    if (shape.IsNull() || !TopExp_Explorer(shape, TopAbs_FACE).More()) throw InputError("holds no face");
    if (options.tolerance && !(*options.tolerance >= 0)) throw InputError("the tolerance must not be negative");
    Contents contents = contentsOf(shape);
    std::vector<TopoDS_Shape> parts = contents.solids;
    TopoDS_Shape whole = shape;
    if (!contents.faces.empty()) {
        parts.push_back(compoundOf(contents.faces));
        contents.placed.push_back(parts.back());
        whole = contents.solids.empty() ? parts.back() : compoundOf(contents.placed);
    }
    Message_ProgressScope scope(progress, "Healing", double(parts.size()));
    Outcome outcome = forEachPart(whole, parts, [&](const Part& part) {
        const uint64_t salt = scramble(options.part) + part.index;
        if (size_t(part.index) == contents.solids.size())
            return healing::joinFaces(part.shape, salt, options, overrides, scope.Next());
        const bool isLoose = options.maxGap && widestToleranceOf(part.shape) > *options.maxGap;
        if (!isLoose && !(options.canonical && healing::hasFreeForms(part.shape))) return unchanged(part.shape);
        return healing::joinFaces(part.shape, salt, options, overrides, scope.Next());
    });
    if (!whole.IsSame(shape)) renumber(whole, shape, outcome);
    outcome.tolerance = options.tolerance.value_or(std::max(outcome.tolerance, leastToleranceFor(shape)));
    return outcome;
}

}  // namespace brepair
