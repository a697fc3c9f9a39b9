#include "occt_ext/job/labels.h"

#include <BRep_Tool.hxx>
#include <TopExp.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>
#include <TopoDS_Iterator.hxx>

#include <algorithm>
#include <map>
#include <set>

#include "core/mesh/mesh_shape.h"
#include "occt_ext/exchange/exchange.h"
#include "occt_ext/exchange/names.h"

namespace brepair {
namespace {

std::string nameOfRun(const Model& model, int run) {
    return model.parts.empty() || model.parts[run].name.empty() ? model.name : model.parts[run].name;
}

/// An object for each part, and for each name within one. A void goes with its body.
void nameTriangles(const Model& model, const Outcome& outcome, WriteOptions& options) {
    std::map<std::pair<int, std::string>, int> objects;
    for (size_t t = 0; t < outcome.resultParts.size(); ++t) {
        if (t > 0 && outcome.resultParts[t] == outcome.resultParts[t - 1] &&
            outcome.resultRuns[t] == outcome.resultRuns[t - 1]) {
            options.partOf.push_back(options.partOf.back());
            continue;
        }
        const auto [object, isNew] = objects.emplace(
            std::pair(outcome.resultParts[t], nameOfRun(model, outcome.resultRuns[t])), int(objects.size()));
        if (isNew) options.partNames.push_back(object->first.second);
        options.partOf.push_back(object->second);
    }
}

/// An assembly with a product for each body. One that is repeated is one product, and its instances have the names.
Structure nameBodies(const Model& model, const Outcome& outcome) {
    TopTools_IndexedMapOfShape faces;
    TopExp::MapShapes(outcome.shape, TopAbs_FACE, faces);
    Structure structure{.products{{.shape = outcome.shape}}};
    TopTools_IndexedMapOfShape shapes;
    for (TopoDS_Iterator body(outcome.shape); body.More(); body.Next()) {
        const TopExp_Explorer face(body.Value(), TopAbs_FACE);
        const int run = face.More() ? outcome.resultRuns[faces.FindIndex(face.Current()) - 1] : 0;
        const Label label{nameOfRun(model, run)};
        const int product = shapes.Add(body.Value().Located({}));
        const bool isNew = product == std::ssize(structure.products);
        structure.products[0].instances.push_back({product, isNew ? Label() : label});
        if (isNew) structure.products.push_back({.label = label, .shape = shapes(product)});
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
    const bool hasNames = model.parts.size() > 1 && !partNamesOf(model).empty();
    const bool hasParts =
        std::ranges::adjacent_find(outcome.resultParts, std::not_equal_to()) != outcome.resultParts.end();
    if (outcome.resultRuns.empty() || (!hasNames && !hasParts)) return options;
    if (staysMesh)
        nameTriangles(model, outcome, options);
    else if (outcome.shape.ShapeType() == TopAbs_COMPOUND && outcome.shape.NbChildren() > 1)
        options.structure = nameBodies(model, outcome);
    return options;
}

std::vector<std::string> partNamesOf(const Model& model) {
    std::vector<std::string> names;
    std::set<std::string_view> seen;
    auto add = [&](const std::string& name) {
        if (!name.empty() && seen.insert(name).second) names.push_back(cleanName(name));
    };
    for (const MeshPart& part : model.parts)
        if (!part.negative) add(part.name);
    for (const Structure::Product& product : model.structure.products)
        if (product.instances.empty()) add(product.label.name);
    return names;
}

}  // namespace brepair
