#include "occt_ext/job/labels.h"

#include <BRepAdaptor_Curve.hxx>
#include <BRep_Tool.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>
#include <TopoDS_Iterator.hxx>

#include <algorithm>
#include <map>
#include <set>

#include "core/mesh/locator.h"
#include "core/mesh/mesh_shape.h"
#include "occt_ext/exchange/exchange.h"
#include "occt_ext/exchange/names.h"

namespace brepair {
namespace {

/// Finds the named part of a mesh that a body of the result was made from.
class PartFinder {
public:
    explicit PartFinder(const Model& model) : model_(model), mesh_(meshOf(model.shape)), locator_(mesh_) {}

    /// The name that most of `points` lie on. Bodies may touch, so no one point can tell.
    std::string nameAt(const std::vector<Vec3>& points) const {
        constexpr size_t enoughVotes = 200;
        std::map<std::string_view, int> votes;
        for (size_t p = 0; p < points.size(); p += 1 + points.size() / enoughVotes) {
            const int triangle = locator_.nearest(points[p]).triangle;
            ++votes[std::prev(std::ranges::upper_bound(model_.parts, triangle, {}, &MeshPart::firstTriangle))->name];
        }
        const auto winner = std::ranges::max_element(votes, {}, [](const auto& vote) { return vote.second; });
        return winner == votes.end() || winner->first.empty() ? model_.name : std::string(winner->first);
    }

private:
    const Model& model_;
    Mesh mesh_;
    Locator locator_;
};

void nameTriangles(const PartFinder& finder, const Outcome& outcome, WriteOptions& options) {
    const Mesh mesh = meshOf(outcome.shape);
    std::map<int, std::vector<Vec3>> pieces;
    for (int t = 0; t < mesh.triangleCount(); ++t) pieces[outcome.resultPieces.at(t)].push_back(mesh.centroid(t));
    std::map<std::string, int> parts;
    std::map<int, int> partOfPiece;
    for (const auto& [piece, points] : pieces) {
        const auto [part, isNew] = parts.emplace(finder.nameAt(points), int(parts.size()));
        if (isNew) options.partNames.push_back(part->first);
        partOfPiece[piece] = part->second;
    }
    for (const int piece : outcome.resultPieces) options.partOf.push_back(partOfPiece.at(piece));
}

/// An assembly with a product for each body.
Structure nameBodies(const PartFinder& finder, const Outcome& outcome) {
    const gp_Trsf back = outcome.motion.Inverted();
    Structure structure{.products{{.shape = outcome.shape}}};
    for (TopoDS_Iterator body(outcome.shape); body.More(); body.Next()) {
        std::vector<Vec3> points;
        for (TopExp_Explorer edge(body.Value(), TopAbs_EDGE); edge.More(); edge.Next()) {
            if (BRep_Tool::Degenerated(TopoDS::Edge(edge.Current()))) continue;
            const BRepAdaptor_Curve curve(TopoDS::Edge(edge.Current()));
            points.push_back(curve.Value((curve.FirstParameter() + curve.LastParameter()) / 2).Transformed(back).XYZ());
        }
        structure.products[0].instances.push_back({int(structure.products.size())});
        structure.products.push_back({.label{finder.nameAt(points)}, .shape = body.Value().Located({})});
    }
    return structure;
}

/// Regions are numbered from 0. Each face is one, but for the facets of one area; each piece of a mesh is one.
Origins originsOf(const Outcome& outcome, const TopoDS_Shape& source) {
    Origins origins{source};
    const bool hasFaces = !isMesh(outcome.shape);
    std::map<std::pair<int, size_t>, int> numbers;
    for (size_t element = 0; element < outcome.resultPieces.size(); ++element) {
        const int piece = outcome.resultPieces[element];
        const bool faceted = piece >= 0 && outcome.decisions[piece].chosen.action == Action::Facets;
        const std::pair key(piece, hasFaces && !faceted ? element : 0);
        origins.regions.push_back(numbers.emplace(key, int(numbers.size())).first->second);
        origins.faceted.push_back(faceted);
    }
    return origins;
}

}  // namespace

WriteOptions writeOptionsFor(const Job& job, const Model& model, const Outcome& outcome, const TopoDS_Shape& repaired) {
    WriteOptions options{model.name, job.stepSchema};
    if (!outcome.history.IsNull()) options.structure = model.structure.after(*outcome.history);
    if (outcome.shape.IsNull()) return options;
    const bool staysMesh = isMesh(outcome.shape);
    if (outputFormat(job.output).fields) options.origins = originsOf(outcome, staysMesh ? model.shape : repaired);
    if (model.parts.size() < 2 || partNamesOf(model).empty() || outcome.resultPieces.empty()) return options;
    if (staysMesh)
        nameTriangles(PartFinder(model), outcome, options);
    else if (outcome.shape.ShapeType() == TopAbs_COMPOUND && outcome.shape.NbChildren() > 1)
        options.structure = nameBodies(PartFinder(model), outcome);
    return options;
}

std::vector<std::string> partNamesOf(const Model& model) {
    std::vector<std::string> names;
    std::set<std::string_view> seen;
    auto add = [&](const std::string& name) {
        if (!name.empty() && seen.insert(name).second) names.push_back(cleanName(name));
    };
    for (const MeshPart& part : model.parts) add(part.name);
    for (const Structure::Product& product : model.structure.products)
        if (product.instances.empty()) add(product.label.name);
    return names;
}

}  // namespace brepair
