#include "core/heal/parts.h"

#include <BRep_Builder.hxx>
#include <TopExp.hxx>
#include <TopExp_Explorer.hxx>
#include <TopLoc_IndexedMapOfLocation.hxx>
#include <TopoDS_Compound.hxx>
#include <TopoDS_Iterator.hxx>

#include <algorithm>
#include <map>
#include <set>
#include <utility>

namespace brepair {
namespace {

struct Product {
    Part input;
    Outcome outcome;
    std::vector<TopLoc_Location> placements;
};

using Parts = std::map<const TopoDS_TShape*, Product*>;
using Copies = std::map<const TopoDS_TShape*, TopoDS_Shape>;

bool isContainer(const TopoDS_Shape& shape) { return shape.ShapeType() <= TopAbs_COMPSOLID; }

void findPlacements(const TopoDS_Shape& shape, const Parts& parts) {
    if (const auto part = parts.find(shape.TShape().get()); part != parts.end())
        part->second->placements.push_back(shape.Location());
    else if (isContainer(shape))
        for (TopoDS_Iterator child(shape); child.More(); child.Next()) findPlacements(child.Value(), parts);
}

/// `copies` holds the parts' results, and gains each compound, so that one that is placed twice stays one.
TopoDS_Shape replaced(const TopoDS_Shape& shape, Copies& copies) {
    const TopoDS_TShape* key = shape.TShape().get();
    if (!copies.contains(key) && !isContainer(shape)) return shape;
    if (!copies.contains(key)) {
        std::vector<TopoDS_Shape> children;
        bool same = true;
        for (TopoDS_Iterator child(shape, false, false); child.More(); child.Next())
            same = children.emplace_back(replaced(child.Value(), copies)).IsEqual(child.Value()) && same;
        copies[key] = same ? shape.Located({}) : compoundOf(children);
    }
    return copies[key].Moved(shape.Location());
}

/// For each face of a part, its index in the whole at each placement.
std::vector<std::vector<int>> indicesOf(const TopoDS_Shape& part, const std::vector<TopLoc_Location>& placements,
                                        const TopTools_IndexedMapOfShape& whole) {
    const TopTools_IndexedMapOfShape faces = facesOf(part);
    std::vector<std::vector<int>> indices(faces.Extent());
    for (int f = 0; f < faces.Extent(); ++f)
        for (const TopLoc_Location& placement : placements)
            if (const int index = whole.FindIndex(faces(f + 1).Moved(placement)); index > 0)
                indices[f].push_back(index - 1);
    return indices;
}

/// From a part's own coordinates and faces to those of the whole.
struct Placing {
    gp_Trsf motion;
    std::vector<std::vector<int>> inputs, results;

    void move(Segment& line) const {
        for (Vec3& end : line) motion.Transforms(end);
    }

    void move(Place& place) const {
        motion.Transforms(place.point);
        for (Segment& line : place.lines) move(line);
        const Box own = std::exchange(place.box, {});
        for (int k = 0; k < 8 && !own.empty(); ++k) {
            const gp_Pnt corner((k & 1) != 0 ? own.high.X() : own.low.X(), (k & 2) != 0 ? own.high.Y() : own.low.Y(),
                                (k & 4) != 0 ? own.high.Z() : own.low.Z());
            place.box.add(corner.Transformed(motion).XYZ());
        }
        for (const int face : std::exchange(place.inputElements, {}))
            std::ranges::copy(inputs[face], std::back_inserter(place.inputElements));
        for (const int face : std::exchange(place.resultElements, {}))
            std::ranges::copy(results[face], std::back_inserter(place.resultElements));
    }
};

void addHistory(const Product& part, BRepTools_History& history) {
    if (part.outcome.history.IsNull()) return;
    std::vector<TopLoc_Location> placements = part.placements;
    // Names and colours belong to the part, not to an instance.
    if (std::ranges::none_of(placements, &TopLoc_Location::IsIdentity)) placements.emplace_back();
    TopTools_IndexedMapOfShape sources;
    TopExp::MapShapes(part.input.shape, sources);
    for (int i = 1; i <= sources.Extent(); ++i) {
        if (!BRepTools_History::IsSupportedType(sources(i))) continue;
        for (const TopLoc_Location& placement : placements) {
            if (part.outcome.history->IsRemoved(sources(i))) history.Remove(sources(i).Moved(placement));
            for (const TopoDS_Shape& made : part.outcome.history->Modified(sources(i)))
                history.AddModified(sources(i).Moved(placement), made.Moved(placement));
        }
    }
}

void absorb(Outcome own, const Placing& placing, Outcome& whole) {
    const int decisions = int(whole.decisions.size());
    const int pieces = whole.inputPieces.empty() ? 0 : std::ranges::max(whole.inputPieces) + 1;
    for (size_t f = 0; f < own.inputPieces.size(); ++f)
        for (const int face : placing.inputs[f])
            whole.inputPieces[face] = own.inputPieces[f] < 0 ? -1 : pieces + own.inputPieces[f];
    for (size_t f = 0; f < own.resultPieces.size(); ++f)
        for (const int face : placing.results[f])
            whole.resultPieces[face] = own.resultPieces[f] < 0 ? -1 : decisions + own.resultPieces[f];
    for (Decision& decision : own.decisions) placing.move(whole.decisions.emplace_back(std::move(decision)).place);
    for (Fault& fault : own.faults) placing.move(whole.faults.emplace_back(std::move(fault)).place);
    for (Fault& fault : own.found) placing.move(whole.found.emplace_back(std::move(fault)).place);
    for (Border& border : own.borders) placing.move(whole.borders.emplace_back(std::move(border)).place);
    for (const Segment& shift : own.shifts) placing.move(whole.shifts.emplace_back(shift));
    std::ranges::move(own.unapplied, std::back_inserter(whole.unapplied));
    std::ranges::move(own.warnings, std::back_inserter(whole.warnings));
    whole.buriesReference = whole.buriesReference || own.buriesReference;
    std::ranges::copy(own.gaps, std::back_inserter(whole.gaps));
    whole.tolerance = std::max(whole.tolerance, own.tolerance);
    if (!own.shortfall.empty()) whole.shortfall = own.shortfall;
}

/// A stage cannot tell which overrides are meant for another part, and may refuse them. Only the part that has the
/// decision answers for one; where none has, the first to refuse it.
void dropForeignRefusals(std::vector<Product>& products) {
    std::set<DecisionId> answered;
    for (const Product& product : products)
        for (const Decision& decision : product.outcome.decisions) answered.insert(decision.id);
    for (Product& product : products)
        std::erase_if(product.outcome.unapplied, [&](const UnappliedOverride& refused) {
            return product.outcome.find(refused.id) == nullptr && !answered.insert(refused.id).second;
        });
}

}  // namespace

std::vector<int> partsOfFaces(const TopoDS_Shape& whole, std::span<const TopoDS_Shape> parts,
                              const TopoDS_Shape& result) {
    std::set<const TopoDS_TShape*> products;
    for (const TopoDS_Shape& part : parts) products.insert(part.TShape().get());
    const TopTools_IndexedMapOfShape faces = facesOf(result);
    std::vector<int> numbers(faces.Extent());
    int count = 0;
    for (std::vector<std::array<TopoDS_Shape, 2>> pending{{whole, result}}; !pending.empty();) {
        const auto [given, made] = pending.back();
        pending.pop_back();
        if (!products.empty() && !products.contains(given.TShape().get()) && isContainer(given) &&
            given.NbChildren() == made.NbChildren()) {
            for (TopoDS_Iterator a(given), b(made); a.More(); a.Next(), b.Next())
                pending.push_back({a.Value(), b.Value()});
            continue;
        }
        TopLoc_IndexedMapOfLocation placements;
        for (TopExp_Explorer solid(made, TopAbs_SOLID); solid.More(); solid.Next()) {
            const int number = count + placements.Add(solid.Current().Location());
            for (TopExp_Explorer face(solid.Current(), TopAbs_FACE); face.More(); face.Next())
                numbers[faces.FindIndex(face.Current()) - 1] = number;
        }
        count += placements.Extent();
    }
    return numbers;
}

TopTools_IndexedMapOfShape facesOf(const TopoDS_Shape& shape) {
    TopTools_IndexedMapOfShape faces;
    TopExp::MapShapes(shape, TopAbs_FACE, faces);
    return faces;
}

std::vector<TopoDS_Shape> withFaces(std::vector<TopoDS_Shape> parts) {
    std::erase_if(parts, [](const TopoDS_Shape& part) { return !TopExp_Explorer(part, TopAbs_FACE).More(); });
    return parts;
}

TopoDS_Shape compoundOf(std::span<const TopoDS_Shape> shapes) {
    TopoDS_Compound compound;
    BRep_Builder().MakeCompound(compound);
    for (const TopoDS_Shape& shape : shapes) BRep_Builder().Add(compound, shape);
    return compound;
}

Outcome forEachPart(const TopoDS_Shape& whole, std::span<const TopoDS_Shape> parts,
                    const std::function<Outcome(const Part&)>& stage) {
    const TopTools_IndexedMapOfShape inputFaces = facesOf(whole);
    if (parts.size() == 1 && parts[0].IsSame(whole))
        return stage({whole, 0, indicesOf(whole, {TopLoc_Location()}, inputFaces)});
    std::vector<Product> all(parts.size());
    Parts byShape;
    for (size_t p = 0; p < parts.size(); ++p) byShape.emplace(parts[p].TShape().get(), &all[p]);
    findPlacements(whole, byShape);
    Copies results;
    Copies references;
    for (size_t p = 0; p < parts.size(); ++p) {
        if (all[p].placements.empty()) continue;
        all[p].input = {parts[p], int(p), indicesOf(parts[p], all[p].placements, inputFaces)};
        const Outcome& own = all[p].outcome = stage(all[p].input);
        results[parts[p].TShape().get()] = own.shape;
        references[parts[p].TShape().get()] = own.reference.IsNull() ? parts[p] : own.reference;
    }

    Outcome outcome{replaced(whole, results), new BRepTools_History};
    outcome.reference = replaced(whole, references);
    const TopTools_IndexedMapOfShape resultFaces = facesOf(outcome.shape);
    outcome.inputPieces.assign(inputFaces.Extent(), -1);
    outcome.resultPieces.assign(resultFaces.Extent(), -1);
    dropForeignRefusals(all);
    for (Product& part : all) {
        if (part.placements.empty()) continue;
        addHistory(part, *outcome.history);
        const Placing placing{part.placements.front().Transformation(), part.input.faces,
                              indicesOf(part.outcome.shape, part.placements, resultFaces)};
        absorb(std::move(part.outcome), placing, outcome);
    }
    std::ranges::sort(outcome.gaps);
    return outcome;
}

}  // namespace brepair
