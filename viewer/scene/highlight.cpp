#include <map>
#include <numeric>

#include "core/geometry/id_set.h"
#include "viewer/scene/canvas.h"

namespace brepair::viewer {
namespace {

using Role = Batch::Role;

/// The triangles that a decision is about, and the shape that they are in.
std::pair<const Tessellation*, std::vector<int>> areaOf(const Scene& scene, Side side, int index) {
    auto in = [](const Tessellation& shape, const std::vector<int>& elements) {
        return std::pair(&shape, shape.trianglesOf(elements));
    };
    const Tessellation& own = scene.figure(side).tessellation;
    const Decision& decision = scene.decisions()[index];
    const Place& place = decision.place;
    switch (decision.id.kind) {
        case DecisionKind::Seam:
        case DecisionKind::TJoint:
        case DecisionKind::Union: return {&own, {}};
        case DecisionKind::Orientation:
        case DecisionKind::Piece: {
            const int piece = scene.indexOf({DecisionKind::Piece, decision.id.hash});
            std::vector<int> elements;
            for (int element = 0; piece >= 0 && element < own.elementCount(); ++element)
                if (scene.pieceOf(side, element) == piece) elements.push_back(element);
            return in(own, elements);
        }
        case DecisionKind::Region:
            if (side == Side::Result) return in(own, place.resultElements);
            return in(scene.converted() ? scene.repaired() : own, place.inputElements);
        default: break;
    }
    if (index >= int(scene.repair().decisions.size()))
        return in(scene.figure(Side::Result).tessellation, place.resultElements);
    if (side == Side::Input) return in(own, place.inputElements);
    return in(scene.repaired(), scene.repair().decisions[index].place.resultElements);
}

}  // namespace

std::vector<Batch> highlightOf(const Scene& scene, Side side, const Selection& selection) {
    Canvas canvas(scene);
    std::vector<Segment> lines;
    std::vector<Segment> joints;
    std::map<const Tessellation*, std::vector<int>> areas;
    auto mark = [&](int index) {
        const auto [shape, triangles] = areaOf(scene, side, index);
        if (triangles.size() > fewTriangles)
            canvas.addLines(edgesOf(scene.decisions()[index].place.box), highlightColour, 1.5F);
        else
            std::ranges::copy(triangles, std::back_inserter(areas[shape]));
    };
    const std::set<DecisionId> ids(selection.ids.begin(), selection.ids.end());
    for (const Border& border : scene.outcome().borders)
        if (ids.contains(border.id)) std::ranges::copy(border.place.lines, std::back_inserter(lines));
    for (int d = 0; d < int(scene.decisions().size()); ++d) {
        const Decision& decision = scene.decisions()[d];
        if (!ids.contains(decision.id)) continue;
        // The outline of a region is that of its triangles.
        if (decision.id.kind != DecisionKind::Region || (side == Side::Input && !scene.outcome().scanned))
            std::ranges::copy(decision.place.lines,
                              std::back_inserter(decision.id.kind == DecisionKind::TJoint ? joints : lines));
        mark(d);
    }
    const Tessellation& result = scene.figure(Side::Result).tessellation;
    for (const int face : ids.empty() ? selection.faces : std::vector<int>()) {
        if (side == Side::Input && scene.regionOf(face) >= 0)
            mark(scene.regionOf(face));
        else
            std::ranges::copy(result.trianglesOf({face}), std::back_inserter(areas[&result]));
    }
    for (auto& [shape, triangles] : areas) {
        makeSet(triangles);
        canvas.addSurface({Role::Glaze, {}, highlightColour, highlightColour}, *shape, std::move(triangles));
    }
    if (side == Side::Result)
        for (std::vector<Segment>* some : {&lines, &joints}) applyShifts(scene.outcome().shifts, *some);
    canvas.addEnds(std::move(joints), highlightColour, 9);
    canvas.addLines(std::move(lines), highlightColour, 3.5F);
    return std::move(canvas).batches();
}

std::vector<Batch> highlightOf(const Scene& scene, const Sketch& sketch) {
    Canvas canvas(scene);
    std::vector<int> triangles(sketch.area.triangles.size());
    std::iota(triangles.begin(), triangles.end(), 0);
    canvas.addSurface({Role::Paint, {}, paintColour, paintColour}, {sketch.area}, std::move(triangles));
    canvas.addLines(sketch.lines, paintColour, 4);
    canvas.addEnds(sketch.lines, paintColour, 8);
    return std::move(canvas).batches();
}

}  // namespace brepair::viewer
