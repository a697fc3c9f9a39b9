#include "occt_ext/job/labels.h"

#include <BRep_Tool.hxx>
#include <TopExp.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>
#include <TopoDS_Iterator.hxx>

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "core/inspect/field_mesh.h"
#include "core/mesh/labels.h"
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

/// Each face takes the colour of most of its region, and a part whose faces are all alike takes it for them.
void colourFaces(const Model& model, const Outcome& outcome, const TopoDS_Shape& repaired, Structure& structure) {
    const LabelledMesh input{meshOf(model.shape), model.colouring.numbers};
    const std::vector<int> ofTriangles = input.labelsOn(meshOf(repaired.Located({})));
    std::map<int, int> ofRegions;
    TopTools_IndexedMapOfShape faces;
    TopExp::MapShapes(outcome.shape, TopAbs_FACE, faces);
    auto numberOf = [&](const TopoDS_Shape& face) {
        const int piece = outcome.resultPieces.at(faces.FindIndex(face) - 1);
        const auto [known, isNew] = ofRegions.emplace(piece, Palette::none);
        if (!isNew || piece < 0) return known->second;
        std::vector<int> numbers;
        for (const int t : outcome.decisions[piece].place.inputElements)
            if (t < std::ssize(ofTriangles)) numbers.push_back(ofTriangles[t]);
        return known->second = commonestOf(numbers);
    };
    auto colour = [&](const TopoDS_Shape& part, const TopLoc_Location& placement, Structure::Product& product) {
        std::set<int> numbers;
        product.details.clear();
        for (TopExp_Explorer face(part, TopAbs_FACE); face.More(); face.Next())
            if (const int number = *numbers.insert(numberOf(face.Current().Moved(placement))).first;
                number != Palette::none)
                product.details.push_back({face.Current(), {{}, model.colouring.palette[number]}});
        if (numbers.size() != 1 || product.details.empty()) return;
        product.label.colour = product.details.front().label.colour;
        product.details.clear();
    };
    if (structure.products.empty()) return colour(outcome.shape, {}, structure.products.emplace_back());
    TopoDS_Iterator body(outcome.shape);
    for (const Structure::Instance& instance : structure.products[0].instances) {
        colour(body.Value().Located({}), body.Value().Location(), structure.products[instance.product]);
        body.Next();
    }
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
    const bool isNamed = !outcome.resultRuns.empty() && (hasNames || hasParts);
    if (isNamed && staysMesh) nameTriangles(model, outcome, options);
    if (isNamed && !staysMesh && outcome.shape.ShapeType() == TopAbs_COMPOUND && outcome.shape.NbChildren() > 1)
        options.structure = nameBodies(model, outcome);
    if (!staysMesh && !model.colouring.numbers.empty()) colourFaces(model, outcome, repaired, options.structure);
    return options;
}

TopoDS_Shape tessellateParts(const Model& model, const Outcome& outcome, WriteOptions& options) {
    TopTools_IndexedMapOfShape faces;
    TopExp::MapShapes(outcome.shape, TopAbs_FACE, faces);
    const FieldMesh fields = fieldMeshOf(outcome.shape, {});
    std::map<int, int> objects;
    for (size_t t = 0; t < fields.elements.size() && std::ssize(outcome.resultParts) == faces.Extent(); ++t)
        options.partOf.push_back(
            objects.emplace(outcome.resultParts[fields.elements[t]], int(objects.size())).first->second);
    if (objects.size() < 2) options.partOf.clear();
    for (size_t part = 0; !options.partOf.empty() && part < objects.size(); ++part)
        options.partNames.push_back(fmt::format("{} {}", model.name, part + 1));
    return shapeOf(fields.mesh);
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
