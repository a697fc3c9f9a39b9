#include "occt_ext/shape_process/succession.h"

#include <TopExp.hxx>
#include <TopExp_Explorer.hxx>
#include <TopTools_IndexedDataMapOfShapeListOfShape.hxx>

#include <map>
#include <vector>

#include "core/heal/parts.h"

namespace brepair::importing {
namespace {

using Shapes = TopTools_IndexedMapOfShape;

Shapes subShapesOf(const TopoDS_Shape& shape, TopAbs_ShapeEnum type) {
    Shapes shapes;
    TopExp::MapShapes(shape, type, shapes);
    return shapes;
}

/// Null for none, and a compound for several.
TopoDS_Shape oneShapeOf(const Shapes& shapes) {
    if (shapes.Extent() <= 1) return shapes.IsEmpty() ? TopoDS_Shape() : shapes(1);
    return compoundOf(std::vector<TopoDS_Shape>(shapes.cbegin(), shapes.cend()));
}

/// Follows shapes into a result. A history knows only faces and edges; what holds them follows its faces.
class Succession {
public:
    Succession(const TopoDS_Shape& result, const BRepTools_History& history) : history_(history) {
        TopExp::MapShapes(result, all_);
        TopExp::MapShapesAndAncestors(result, TopAbs_FACE, TopAbs_SHELL, shellsOf_);
        TopExp::MapShapesAndAncestors(result, TopAbs_FACE, TopAbs_SOLID, solidsOf_);
    }

    /// What `current` has become, which stands for a shape of `type`; null if nothing has.
    TopoDS_Shape of(const TopoDS_Shape& current, TopAbs_ShapeEnum type) const {
        if (all_.Contains(current)) return current;
        const Shapes heirs = heirsOf(current, type == TopAbs_EDGE ? TopAbs_EDGE : TopAbs_FACE);
        if (type >= TopAbs_FACE) return oneShapeOf(heirs);
        return oneShapeOf(gathered(heirs, type == TopAbs_SHELL ? shellsOf_ : solidsOf_));
    }

private:
    /// Each is oriented as it is in the result.
    Shapes heirsOf(const TopoDS_Shape& current, TopAbs_ShapeEnum type) const {
        Shapes heirs;
        auto add = [&](const TopoDS_Shape& shape) {
            if (const int index = all_.FindIndex(shape); index > 0) heirs.Add(all_(index));
        };
        for (TopExp_Explorer own(current, type); own.More(); own.Next()) {
            add(own.Current());
            for (const TopoDS_Shape& made : history_.Modified(own.Current())) add(made);
        }
        return heirs;
    }

    /// With its owner in the place of any faces that make up most of that owner.
    Shapes gathered(const Shapes& faces, const TopTools_IndexedDataMapOfShapeListOfShape& ownersOf) const {
        auto ownerOf = [&](int face) {
            const TopTools_ListOfShape& owners = ownersOf.FindFromKey(faces(face));
            return owners.IsEmpty() ? 0 : all_.FindIndex(owners.First());
        };
        std::map<int, int> counts;
        for (int face = 1; face <= faces.Extent(); ++face) ++counts[ownerOf(face)];
        std::erase_if(counts, [&](const auto& entry) {
            return entry.first == 0 || 2 * entry.second <= subShapesOf(all_(entry.first), TopAbs_FACE).Extent();
        });
        Shapes shapes;
        for (int face = 1; face <= faces.Extent(); ++face)
            shapes.Add(counts.contains(ownerOf(face)) ? all_(ownerOf(face)) : faces(face));
        return shapes;
    }

    const BRepTools_History& history_;
    Shapes all_;
    TopTools_IndexedDataMapOfShapeListOfShape shellsOf_;
    TopTools_IndexedDataMapOfShapeListOfShape solidsOf_;
};

}  // namespace

void recordSuccession(const TopoDS_Shape& result, const BRepTools_History& history,
                      ShapeProcess_ShapeContext& context) {
    const Succession succession(result, history);
    // `RecordModification` loses track of a placed shape that an earlier operator has split or replaced, so the map is
    // filled here, as the readers use it: from a shape without its location to its successor in the same coordinates.
    auto& map = const_cast<TopTools_DataMapOfShapeShape&>(context.Map());
    Shapes originals;
    TopExp::MapShapes(context.Shape(), originals);
    Shapes seen;
    for (int i = 1; i <= originals.Extent(); ++i) {
        const TopAbs_ShapeEnum type = originals(i).ShapeType();
        const TopLoc_Location& location = originals(i).Location();
        const TopoDS_Shape key = originals(i).Located({});
        if (type == TopAbs_WIRE || type > context.GetDetalisation() || type == TopAbs_VERTEX || seen.Contains(key))
            continue;
        seen.Add(key);
        const TopoDS_Shape current = map.IsBound(key) ? map(key) : key;
        if (current.IsNull()) continue;
        const TopoDS_Shape next = succession.of(current.Moved(location, false), type);
        if (next.IsNull())
            map.Bind(key, next);
        else if (const TopoDS_Shape own = next.Moved(location.Inverted(), false); !own.IsSame(current))
            map.Bind(key, own);
    }
    context.SetResult(result);
}

}  // namespace brepair::importing
