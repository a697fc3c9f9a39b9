#include "occt_ext/exchange/step_mesh.h"

#include <BRepBuilderAPI_MakeEdge.hxx>
#include <BRepBuilderAPI_MakeFace.hxx>
#include <BRepBuilderAPI_MakeSolid.hxx>
#include <BRep_Builder.hxx>
#include <BRep_Tool.hxx>
#include <Precision.hxx>
#include <TopoDS_Compound.hxx>
#include <TopoDS_Edge.hxx>
#include <TopoDS_Face.hxx>
#include <TopoDS_Shell.hxx>
#include <TopoDS_Vertex.hxx>
#include <TopoDS_Wire.hxx>
#include <gp_Pln.hxx>

#include <fmt/format.h>

#include <algorithm>
#include <set>
#include <unordered_map>

#include "core/geometry/errors.h"
#include "core/mesh/mesh_shape.h"
#include "occt_ext/exchange/mesh_tree.h"
#include "occt_ext/exchange/names.h"
#include "occt_ext/exchange/part21.h"
#include "occt_ext/exchange/polygon_mesh.h"
#include "occt_ext/exchange/text.h"

namespace brepair {
namespace {

using part21::Value;
using Id = long long;

Vec3 tripleOf(const Value& list) {
    const std::vector<Value> items = list.items();
    if (items.size() != 3)
        throw InputError(fmt::format("has '{}' in place of three coordinates; export it again", excerpt(list.text())));
    return {items[0].number(), items[1].number(), items[2].number()};
}

Affine inverseOf(const Affine& rigid) {
    const gp_Mat back = rigid.linear.Transposed();
    return {back, rigid.shift.Multiplied(back) * -1};
}

class MeshReader {
public:
    explicit MeshReader(const Source& source) : file_(source.bytes), limits_(source.limits) {}

    bool hasFaces() const {
        return std::ranges::any_of(file_.records(), [](const auto& record) {
            const std::string_view type = record.second.type();
            return type == "ADVANCED_FACE" || type == "FACE_SURFACE" || type == "FACE";
        });
    }

    Model read() {
        for (const auto& [id, record] : file_.records()) {
            const std::string_view type = record.type();

            if (type == "SHAPE_DEFINITION_REPRESENTATION") noteShape(record);
            if (type == "CONTEXT_DEPENDENT_SHAPE_REPRESENTATION") placings_.push_back(record);
            if (type != "SHAPE_REPRESENTATION_RELATIONSHIP") continue;
            related_.emplace(record[2].reference(), record[3]);
            related_.emplace(record[3].reference(), record[2]);
        }
        nodes_.push_back({.label = "the file"});
        for (auto& [id, product] : products_) addNode(id, product);
        if (triangles_ == 0) return {.warnings = std::move(warnings_)};
        for (const Value& placing : placings_) addUse(placing);
        for (const auto& [id, product] : products_)
            if (!product.isUsed) nodes_[0].uses.push_back({product.node});

        FlatMesh flat = flatten(nodes_, 1, limits_);
        if (flat.mesh.triangles.empty()) return {};
        return {.shape = shapeOf(flat.mesh),
                .warnings = std::move(warnings_),
                .name = nodes_[0].uses.size() == 1 ? nodes_[nodes_[0].uses[0].node].name : "",
                .parts = std::move(flat.parts),
                .statesUnit = true};
    }

private:
    struct Product {
        Value definition;
        std::vector<Value> representations;  ///< References, like the last.
        int node = 0;
        bool isUsed = false;
    };

    void noteShape(const Value& record) {
        const Value shape = file_[record[0]].as("PRODUCT_DEFINITION_SHAPE");
        if (!shape || !file_[shape[2]].type().starts_with("PRODUCT_DEFINITION")) return;
        Product& product = products_[shape[2].reference()];
        product.definition = shape[2];
        product.representations.push_back(record[1]);
    }

    Value representationAt(const Value& reference) const {
        const Value record = file_[reference];
        return record.type().empty() ? record.as("REPRESENTATION") : record;
    }

    /// In mm; empty if it is no unit of length.
    std::optional<double> lengthOf(const Value& unit, int depth = 0) const {
        limits_.checkDepth(depth);
        if (!unit.as("LENGTH_UNIT")) return {};
        if (const Value converted = unit.as("CONVERSION_BASED_UNIT")) {
            Value measure = file_[converted[1]];
            if (measure.type().empty()) measure = measure.as("MEASURE_WITH_UNIT");
            const double factor = (measure[0].type().empty() ? measure[0] : measure[0][0]).number();
            return factor * lengthOf(file_[measure[1]], depth + 1).value_or(1);
        }
        constexpr std::array<std::pair<std::string_view, double>, 7> prefixes{{{"$", 1e3},
                                                                               {".KILO.", 1e6},
                                                                               {".DECI.", 100},
                                                                               {".CENTI.", 10},
                                                                               {".MILLI.", 1},
                                                                               {".MICRO.", 1e-3},
                                                                               {".NANO.", 1e-6}}};
        for (const auto& [prefix, length] : prefixes)
            if (unit.as("SI_UNIT")[0].text() == prefix) return length;
        throw InputError(fmt::format("has the unknown unit '{}'; export it in mm", excerpt(unit.as("SI_UNIT").text())));
    }

    double unitOf(const Value& representation) const {
        if (const Value context = file_[representation[2]].as("GLOBAL_UNIT_ASSIGNED_CONTEXT"))
            for (const Value& unit : context[0].items())
                if (const auto length = lengthOf(file_[unit])) return *length;
        return 1;
    }

    void addNode(Id id, Product& product) {
        std::set<Id> seen;
        std::vector<Value> pending = std::move(product.representations);
        product.representations.clear();
        while (!pending.empty()) {
            const Value next = pending.back();
            pending.pop_back();
            if (!seen.insert(next.reference()).second) continue;
            product.representations.push_back(next);
            for (auto [other, end] = related_.equal_range(next.reference()); other != end; ++other)
                pending.push_back(other->second);
        }
        product.node = int(nodes_.size());
        MeshNode& node = nodes_.emplace_back(MeshNode{.label = fmt::format("product #{}", id)});
        const Value named = file_[file_[file_[product.definition][2]][2]];
        node.name = cleanName(named[1].string().empty() ? named[0].string() : named[1].string());

        // Triangles beside an exact shape are only a picture of it.
        auto isExact = [&](const Value& reference) {
            const std::string_view type = file_[reference].type();
            if (type != "SHAPE_REPRESENTATION")
                return type.find("BREP_SHAPE") != std::string_view::npos || type.starts_with("MANIFOLD_SURFACE");
            return std::ranges::any_of(file_[reference][1].items(), [&](const Value& item) {
                const std::string_view own = file_[item].type();
                return own.find("BREP") != std::string_view::npos || own.starts_with("SHELL_BASED");
            });
        };
        if (std::ranges::any_of(product.representations, isExact)) return;
        for (const Value& reference : product.representations) {
            const Value representation = representationAt(reference);
            if (!representation.type().starts_with("TESSELLATED_SHAPE_REPRESENTATION")) continue;
            PolygonMesh mesh(unitOf(representation), limits_);
            items_.clear();
            corners_.clear();
            for (const Value& item : representation[1].items()) addItem(item, mesh, 0);
            limits_.checkTriangles(triangles_ += mesh.triangleCount());
            append(node.mesh, std::move(mesh).triangles(warnings_));
        }
    }

    void addItem(const Value& reference, PolygonMesh& mesh, int depth) {
        limits_.checkDepth(depth);
        if (!items_.insert(reference.reference()).second) return;
        const Value item = file_[reference];
        const std::string_view type = item.type();
        if (type == "TESSELLATED_SOLID" || type == "TESSELLATED_SHELL") {
            for (const Value& inner : item[1].items()) addItem(inner, mesh, depth + 1);
        } else if (type.find("TRIANGULATED_") != std::string_view::npos && !type.starts_with("CUBIC")) {
            addTriangles(item, mesh);
        } else if (item.text().find("TRIANGULATED_") != std::string_view::npos ||
                   item.as("TESSELLATED_GEOMETRIC_SET")) {
            warnings_.push_back(fmt::format("the triangles of {} were left out, being of a kind that is not read",
                                            excerpt(reference.text())));
        }
    }

    /// A face or a surface set ends in its own numbers for some points of a list, and then its triangles, or else its
    /// strips and its fans.
    void addTriangles(const Value& item, PolygonMesh& mesh) {
        const bool isComplex = item.type().starts_with("COMPLEX");
        const size_t first = item.type().ends_with("FACE") ? 5 : 4;
        const std::vector<Value> own = item[first].items();
        const Value list = item[1];
        const auto [points, isNew] = lists_.try_emplace(list.reference());
        if (isNew) points->second = file_[list][2].items();
        const std::vector<Value>& coordinates = points->second;
        std::unordered_map<size_t, int>& added = corners_[list.reference()];

        auto placeIn = [&](const Value& number, size_t count) {
            if (const double index = number.number(); index >= 1 && index <= double(count)) return size_t(index) - 1;
            throw InputError(
                fmt::format("a triangle names point {} of {}; export it again", excerpt(number.text()), count));
        };
        auto cornersOf = [&](const Value& numbers) {
            std::vector<double> corners;
            for (const Value& number : numbers.items()) {
                const size_t point =
                    placeIn(own.empty() ? number : own[placeIn(number, own.size())], coordinates.size());
                const auto [corner, isFirst] = added.emplace(point, mesh.pointCount());
                if (isFirst) mesh.addPoint(tripleOf(coordinates[point]));
                corners.push_back(corner->second);
            }
            return corners;
        };
        for (const Value& numbers : item[first + 1].items())
            isComplex ? mesh.addStrips(cornersOf(numbers)) : mesh.addPolygon(cornersOf(numbers));
        if (!isComplex) return;
        for (const Value& numbers : item[first + 2].items()) {
            const std::vector<double> fan = cornersOf(numbers);
            for (size_t i = 2; i < fan.size(); ++i) mesh.addPolygon(std::array{fan[0], fan[i - 1], fan[i]});
        }
    }

    Affine frameOf(const Value& axes, const Value& representation) const {
        auto direction = [&](const Value& reference, const Vec3& usual) {
            return reference.reference() == 0 ? usual : tripleOf(file_[reference][1]);
        };
        auto normalised = [](const Vec3& v) {
            if (norm(v) > 1e-12 && isUsable(v)) return v / norm(v);
            throw InputError("has a placement without a direction; export it again");
        };
        const Vec3 z = normalised(direction(axes[2], {0, 0, 1}));
        const Vec3 y = normalised(cross(z, direction(axes[3], std::abs(z.X()) < 1 ? Vec3(1, 0, 0) : Vec3(0, 1, 0))));
        return {gp_Mat(cross(y, z), y, z), tripleOf(file_[axes[1]][1]) * unitOf(representationAt(representation))};
    }

    void addUse(const Value& placing) {
        const Value usage = file_[file_[placing[1]][2]];
        const auto parent = products_.find(usage[3].reference());
        const auto child = products_.find(usage[4].reference());
        if (parent == products_.end() || child == products_.end()) return;
        child->second.isUsed = true;
        MeshNode::Use use{child->second.node};
        const Value relation = file_[placing[0]];
        if (const Value moved = relation.as("REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION")) {
            const Value ends = relation.as("REPRESENTATION_RELATIONSHIP");
            const Value motion = file_[moved[0]];
            use.placement = frameOf(file_[motion[3]], ends[3]) * inverseOf(frameOf(file_[motion[2]], ends[2]));
            // Some programs name the assembly first.
            if (std::ranges::count(parent->second.representations, ends[2].reference(), &Value::reference) > 0)
                use.placement = inverseOf(use.placement);
        }
        nodes_[parent->second.node].uses.push_back(std::move(use));
    }

    part21::File file_;
    ReadLimits limits_;
    std::map<Id, Product> products_;
    std::multimap<Id, Value> related_;
    std::vector<Value> placings_;
    std::map<Id, std::vector<Value>> lists_;
    std::vector<MeshNode> nodes_;
    std::vector<std::string> warnings_;
    double triangles_ = 0;

    // Of the representation that is being read.
    std::set<Id> items_;
    std::map<Id, std::unordered_map<size_t, int>> corners_;
};

/// A flat face for each of a run of triangles, joined where their corners coincide; a solid if they close.
TopoDS_Shape facesOf(const Mesh& mesh, int first, int end) {
    using Place = std::array<double, 3>;
    std::map<Place, TopoDS_Vertex> vertices;
    std::map<std::array<Place, 2>, TopoDS_Edge> edges;
    auto vertexAt = [&](const Place& place) {
        TopoDS_Vertex& vertex = vertices[place];
        if (vertex.IsNull()) BRep_Builder().MakeVertex(vertex, {place[0], place[1], place[2]}, Precision::Confusion());
        return vertex;
    };
    auto edgeBetween = [&](const Vec3& a, const Vec3& b) {
        const Place from{a.X(), a.Y(), a.Z()};
        const Place to{b.X(), b.Y(), b.Z()};
        const std::array ends{std::min(from, to), std::max(from, to)};
        TopoDS_Edge& edge = edges[ends];
        if (edge.IsNull()) edge = BRepBuilderAPI_MakeEdge(vertexAt(ends[0]), vertexAt(ends[1]));
        return edge.Oriented(from < to ? TopAbs_FORWARD : TopAbs_REVERSED);
    };
    TopoDS_Shell shell;
    BRep_Builder().MakeShell(shell);
    for (int t = first; t < end; ++t) {
        if (!(heightOf(mesh, t) > 4 * Precision::Confusion())) continue;
        TopoDS_Wire wire;
        BRep_Builder().MakeWire(wire);
        for (int k = 0; k < 3; ++k)
            BRep_Builder().Add(wire, edgeBetween(mesh.corner(t, k), mesh.corner(t, (k + 1) % 3)));
        const gp_Pln plane{gp_Pnt(mesh.corner(t, 0)), gp_Dir(mesh.areaVector(t))};
        BRep_Builder().Add(shell, BRepBuilderAPI_MakeFace(plane, wire, false));
    }
    shell.Closed(BRep_Tool::IsClosed(shell));
    return shell.Closed() ? BRepBuilderAPI_MakeSolid(shell).Shape() : shell;
}

}  // namespace

StepMesh readStepMesh(const Source& source) {
    // Annotations are tessellated too, but in representations of another kind.
    if (source.bytes.find("TESSELLATED_SHAPE_REPRESENTATION") == std::string_view::npos) return {};
    MeshReader reader(source);
    if (!reader.hasFaces()) return {reader.read()};
    try {
        return {reader.read(), true};
    } catch (const InputError& error) {
        return {{.warnings{fmt::format("its tessellated geometry was left out ({})", error.what())}}, true};
    }
}

void addAsFaces(const Model& mesh, Model& exact) {
    Structure& structure = exact.structure;
    TopoDS_Compound whole;
    BRep_Builder().MakeCompound(whole);
    if (structure.products.empty()) structure.products.push_back({.shape = exact.shape});
    for (Structure::Product& product : structure.products)
        for (Structure::Instance& instance : product.instances) ++instance.product;
    structure.products.insert(structure.products.begin(), {.instances{{1}}, .shape = whole});
    structure.severalRoots = true;
    BRep_Builder().Add(whole, exact.shape);

    const Mesh triangles = meshOf(mesh.shape);
    for (size_t p = 0; p < mesh.parts.size(); ++p) {
        const int end = p + 1 < mesh.parts.size() ? mesh.parts[p + 1].firstTriangle : triangles.triangleCount();
        const TopoDS_Shape faces = facesOf(triangles, mesh.parts[p].firstTriangle, end);
        structure.products[0].instances.push_back({int(structure.products.size())});
        structure.products.push_back({.label{mesh.parts[p].name}, .shape = faces});
        BRep_Builder().Add(whole, faces);
    }
    exact.shape = whole;
}

}  // namespace brepair
