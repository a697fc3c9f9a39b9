#include "occt_ext/job/bodies.h"

#include <TopExp.hxx>
#include <TopExp_Explorer.hxx>
#include <TopTools_IndexedMapOfShape.hxx>

#include <map>
#include <utility>

#include "core/geometry/disjoint_sets.h"
#include "core/mesh/mesh_shape.h"

namespace brepair {
namespace {

std::vector<Body> solidsOf(const Model& model, const Outcome& outcome) {
    std::map<const TopoDS_TShape*, std::string> names;
    if (!outcome.history.IsNull() && model.structure.products.size() > 1)
        for (const Structure::Product& product : model.structure.after(*outcome.history).products)
            for (TopExp_Explorer solid(product.shape, TopAbs_SOLID); product.instances.empty() && solid.More();
                 solid.Next())
                names[solid.Current().TShape().get()] = product.label.name;
    TopTools_IndexedMapOfShape faces;
    TopExp::MapShapes(outcome.shape, TopAbs_FACE, faces);
    std::vector<Body> bodies;
    for (TopExp_Explorer solid(outcome.shape, TopAbs_SOLID); solid.More(); solid.Next()) {
        Body body{names[solid.Current().TShape().get()], {}, solid.Current()};
        for (TopExp_Explorer face(body.solid, TopAbs_FACE); face.More(); face.Next())
            body.elements.push_back(faces.FindIndex(face.Current()) - 1);
        if (!body.elements.empty()) bodies.push_back(std::move(body));
    }
    return bodies;
}

/// The smallest piece around one that bounds a void; else that piece itself.
int hostOf(const Outcome& outcome, int piece, const std::map<int, Body>& pieces) {
    auto isVoid = [&](int some) {
        const Decision* facing = outcome.find({DecisionKind::Orientation, outcome.decisions[some].id.hash});
        return facing != nullptr && facing->chosen.action == Action::Inward;
    };
    if (!isVoid(piece)) return piece;
    const Box& own = outcome.decisions[piece].place.box;
    std::pair best(Box::huge, piece);
    for (const auto& [other, body] : pieces)
        if (const Box& box = outcome.decisions[other].place.box;
            box.squaredDistanceTo(own.low) == 0 && box.squaredDistanceTo(own.high) == 0 && !isVoid(other))
            best = std::min(best, std::pair(box.diagonal(), other));
    return best.second;
}

std::vector<Body> piecesOf(const Outcome& outcome) {
    std::map<int, Body> pieces;
    // Pieces that were united share vertices.
    DisjointSets sets(outcome.decisions.size());
    if (!outcome.uncut.mesh.IsNull()) {
        const Mesh mesh = meshOf(outcome.shape);
        std::vector<int> pieceAt(mesh.points.size(), -1);
        for (int h = 0; h < 3 * int(outcome.resultPieces.size()); ++h)
            if (const int own = outcome.resultPieces[h / 3], other = std::exchange(pieceAt[mesh.from(h)], own);
                own >= 0 && other >= 0)
                sets.unite(own, other);
    }
    for (int t = 0; t < int(outcome.resultPieces.size()); ++t)
        if (outcome.resultPieces[t] >= 0) pieces[sets.find(outcome.resultPieces[t])].elements.push_back(t);
    for (auto& [piece, body] : pieces)
        if (const int host = hostOf(outcome, piece, pieces); host != piece)
            std::ranges::copy(std::exchange(body.elements, {}), std::back_inserter(pieces[host].elements));
    std::vector<Body> bodies;
    for (auto& [piece, body] : pieces)
        if (!body.elements.empty()) bodies.push_back(std::move(body));
    return bodies;
}

}  // namespace

std::vector<Body> bodiesOf(const Model& model, const Outcome& outcome) {
    if (outcome.shape.IsNull()) return {};
    std::vector<Body> bodies = isMesh(outcome.shape) ? piecesOf(outcome) : solidsOf(model, outcome);
    if (!outcome.resultRuns.empty() && model.parts.size() > 1)
        for (Body& body : bodies) body.name = model.parts[outcome.resultRuns[body.elements.front()]].name;
    return bodies;
}

Outcome aloneIn(const Outcome& outcome, const Body& body) {
    Outcome alone{.shape = body.solid, .tolerance = outcome.tolerance, .widestGap = outcome.widestGap};
    if (!body.solid.IsNull()) return alone;
    const Mesh whole = meshOf(outcome.shape);
    Mesh own;
    std::vector<int> numbers(whole.points.size(), -1);
    for (const int t : body.elements) {
        for (int& v : own.triangles.emplace_back(whole.triangles[t])) {
            if (numbers[v] < 0) {
                numbers[v] = own.pointCount();
                own.points.push_back(whole.points[v]);
            }
            v = numbers[v];
        }
    }
    alone.shape = shapeOf(own);
    return alone;
}

}  // namespace brepair
