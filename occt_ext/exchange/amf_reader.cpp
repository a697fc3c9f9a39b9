#include "occt_ext/exchange/amf_reader.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <utility>

#include "core/geometry/errors.h"
#include "core/mesh/mesh_shape.h"
#include "occt_ext/exchange/mesh_tree.h"
#include "occt_ext/exchange/names.h"
#include "occt_ext/exchange/text.h"
#include "occt_ext/exchange/xml_reader.h"

namespace brepair {
namespace {

double unitNamed(std::string_view name) {
    constexpr std::array<std::pair<std::string_view, double>, 7> units{{{"micron", 1e-3},
                                                                        {"micrometer", 1e-3},
                                                                        {"millimeter", 1},
                                                                        {"inch", 25.4},
                                                                        {"feet", 304.8},
                                                                        {"foot", 304.8},
                                                                        {"meter", 1000}}};
    for (const auto& [known, length] : units)
        if (isKeyword(name, known)) return length;
    throw InputError(fmt::format("'{}' is no unit of AMF; export it again", excerpt(name)));
}

class AmfReader {
public:
    explicit AmfReader(const Source& source) : source_(source) { nodes_.push_back({.label = "the file"}); }

    Model read() {
        constexpr size_t longestText = 4096;
        readXml(source_.bytes, "AMF",
                {[&](const XmlElement& element) { start(element); }, [&](std::string_view name) { end(name); },
                 [&](std::string_view piece) { text_ += piece.substr(0, longestText - text_.size()); }});
        for (const auto& [id, object] : objects_) {
            if (!object.defined) throw InputError(nodes_[object.node].label + " is used but missing; export it again");
            if (!object.isUsed) nodes_[0].uses.push_back({object.node});
        }
        std::ranges::sort(nodes_[0].uses, {}, &MeshNode::Use::node);
        for (const auto& [node, material] : madeOf_)
            if (const auto colour = materials_.find(material); colour != materials_.end())
                std::ranges::replace(nodes_[node].colours, Palette::none, colour->second);

        FlatMesh flat = flatten(nodes_, unit_, source_.limits);
        if (flat.mesh.triangles.empty()) throw InputError("holds no triangles; export it again");
        Model model{.shape = shapeOf(flat.mesh), .parts = std::move(flat.parts), .statesUnit = true};
        model.colouring = colouringOf(palette_, std::move(flat.colours), model.warnings);
        if (curved_) model.warnings.emplace_back("its curved triangles were read as flat ones");
        return model;
    }

private:
    struct Object {
        int node = 0;
        bool defined = false;
        bool isUsed = false;
    };

    /// An element that has begun, and what its children have said.
    struct Open {
        std::string name;
        std::string id;  ///< Its own, or that of what it refers to.
        std::map<std::string, double, std::less<>> numbers;
        int colour = Palette::none;

        double operator[](std::string_view child) const {
            if (const auto found = numbers.find(child); found != numbers.end()) return found->second;
            throw InputError(fmt::format("<{}> has no number in <{}>; export it again", name, child));
        }
        double orZero(std::string_view child) const { return numbers.contains(child) ? (*this)[child] : 0; }
    };

    int addNode(std::string label) {
        source_.limits.checkBytes(double(nodes_.size() * sizeof(MeshNode)), "unpacks to");
        nodes_.push_back({.label = std::move(label)});
        return int(nodes_.size()) - 1;
    }

    Object& objectNamed(const std::string& id) {
        const auto [object, isNew] = objects_.try_emplace(id);
        if (isNew) object->second.node = addNode("object " + excerpt(id));
        return object->second;
    }

    void start(const XmlElement& element) {
        const std::string_view name = element.name();
        if (open_.empty() && name != "amf") throw InputError("is not AMF: it does not begin with <amf>");
        if (open_.empty()) unit_ = unitNamed(element.find("unit").value_or("millimeter"));
        const char* key = name == "volume"     ? "materialid"
                          : name == "instance" ? "objectid"
                          : name == "metadata" ? "type"
                                               : "id";
        open_.push_back({std::string(name), std::string(element.text(key))});
        text_.clear();
        curved_ = curved_ || name == "normal" || name == "edge";
        if (name != "object" && name != "constellation") return;
        // Some programs number their only constellation like an object.
        const bool clashes =
            name == "constellation" && objects_.contains(open_.back().id) && objects_[open_.back().id].defined;
        Object& object = objectNamed(clashes ? open_.back().id + " (constellation)" : open_.back().id);
        if (std::exchange(object.defined, true))
            throw InputError(fmt::format("two objects have the id '{}'; export it again", excerpt(open_.back().id)));
        current_ = object.node;
        object_ = {};
        for (std::vector<int>* list : {&pointColours_, &volume_, &colours_}) list->clear();
    }

    void end(std::string_view name) {
        const Open own = std::move(open_.back());
        open_.pop_back();
        if (open_.empty()) return;
        Open& parent = open_.back();
        if (const auto number = parseNumber(trimmed(text_)); number) parent.numbers[own.name] = *number;
        // A colour may be a formula, which is passed over.
        if ((name == "color" || name == "colour") && own.numbers.contains("r") && own.numbers.contains("g") &&
            own.numbers.contains("b"))
            parent.colour = palette_.numberOf(colourOfSrgb(own["r"], own["g"], own["b"]));
        if (name == "material") materials_[own.id] = own.colour;
        if (current_ > 0) endInObject(own, parent);
        text_.clear();
    }

    void endInObject(const Open& own, Open& parent) {
        if (own.name == "metadata" && isKeyword(own.id, "name") && open_.size() == 2)
            nodes_[current_].name = cleanName(trimmed(text_));
        if (own.name == "coordinates") parent.numbers = own.numbers;
        if (own.name == "vertex") {
            source_.limits.checkVertices(++vertices_);
            object_.points.emplace_back(own["x"], own["y"], own["z"]);
            pointColours_.push_back(own.colour);
        }
        if (own.name == "triangle") addTriangle(own);
        if (own.name == "volume") addVolume(own);
        if (own.name == "instance") addInstance(own);
        if (own.name != "object" && own.name != "constellation") return;
        for (const MeshNode::Use& use : nodes_[current_].uses)
            if (use.role == MeshNode::Role::Volume)
                std::ranges::replace(nodes_[use.node].colours, Palette::none, own.colour);
        current_ = 0;
    }

    void addTriangle(const Open& triangle) {
        source_.limits.checkTriangles(++triangles_);
        std::array<int, 3> corners{};
        std::vector<int> colours;
        for (const char* name : {"v1", "v2", "v3"}) {
            const double corner = triangle[name];
            if (corner < 0 || corner >= object_.pointCount() || corner != std::floor(corner))
                throw InputError(fmt::format("a triangle names vertex {}, and its object has {}; export it again",
                                             corner, object_.pointCount()));
            corners[colours.size()] = int(corner);
            colours.push_back(pointColours_[size_t(corner)]);
        }
        volume_.push_back(object_.triangleCount());
        object_.triangles.push_back(corners);
        colours_.push_back(triangle.colour != Palette::none ? triangle.colour : commonestOf(colours));
    }

    void addVolume(const Open& volume) {
        const int node = addNode(nodes_[current_].label);

        nodes_[node].mesh = subMeshOf(object_, volume_);
        nodes_[node].colours = std::exchange(colours_, {});
        std::ranges::replace(nodes_[node].colours, Palette::none, volume.colour);
        nodes_[current_].uses.push_back({.node = node, .role = MeshNode::Role::Volume});
        madeOf_[node] = volume.id;
        volume_.clear();
    }

    /// It is turned about x, then y, then z, in degrees.
    void addInstance(const Open& instance) {
        source_.limits.checkBytes(++uses_ * sizeof(MeshNode::Use), "unpacks to");
        Affine placement;
        for (const auto& [name, axis] : {std::pair("rx", Vec3(1, 0, 0)), {"ry", {0, 1, 0}}, {"rz", {0, 0, 1}}}) {
            Affine turn;
            turn.linear.SetRotation(axis, instance.orZero(name) * degree);
            placement = turn * placement;
        }
        placement.shift = {instance.orZero("deltax"), instance.orZero("deltay"), instance.orZero("deltaz")};
        Object& object = objectNamed(instance.id);
        object.isUsed = true;
        nodes_[current_].uses.push_back({object.node, placement});
    }

    const Source& source_;
    double unit_ = 1;
    std::vector<MeshNode> nodes_;
    std::map<std::string, Object> objects_;
    std::map<std::string, int> materials_;  ///< The colour of each.
    std::map<int, std::string> madeOf_;     ///< The material of each volume.
    Palette palette_;
    bool curved_ = false;
    double vertices_ = 0;
    double triangles_ = 0;
    double uses_ = 0;

    std::vector<Open> open_;
    std::string text_;
    int current_ = 0;  ///< The node of the open object or constellation, if any.
    Mesh object_;
    std::vector<int> pointColours_;
    std::vector<int> volume_;  ///< The triangles of the open volume, and below their colours.
    std::vector<int> colours_;
};

}  // namespace

Model readAmf(const Source& source) { return AmfReader(source).read(); }

}  // namespace brepair
