#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <utility>

#include "core/geometry/errors.h"
#include "core/mesh/mesh_shape.h"
#include "occt_ext/exchange/mesh_tree.h"
#include "occt_ext/exchange/names.h"
#include "occt_ext/exchange/text.h"
#include "occt_ext/exchange/threemf.h"
#include "occt_ext/exchange/threemf_slicers.h"
#include "occt_ext/exchange/xml_reader.h"

namespace brepair {
namespace {

/// Names are cut here, so that an archive cannot unpack into one.
constexpr size_t longestName = 4096;

double unitNamed(std::string_view name) {
    constexpr std::array<std::pair<std::string_view, double>, 6> units{
        {{"micron", 1e-3}, {"millimeter", 1}, {"centimeter", 10}, {"inch", 25.4}, {"foot", 304.8}, {"meter", 1000}}};
    for (const auto& [known, length] : units)
        if (isKeyword(name, known)) return length;
    throw InputError(fmt::format("'{}' is no unit of 3MF; export it again", excerpt(name)));
}

/// Whether the geometry can be had without knowing more of this namespace than is known here.
bool isUnderstood(std::string_view space) {
    return std::ranges::any_of(std::array{"/core/", "/production/", "/material/", "/slice/", "/trianglesets/"},
                               [&](const char* name) { return space.find(name) != std::string_view::npos; });
}

/// Twelve numbers: where the three axes go, and then the origin.
Affine placementOf(const XmlElement& element, double unit) {
    const std::string_view text = trimmed(element.text("transform"));
    if (text.empty()) return {};
    Words words(text);
    std::array<Vec3, 4> rows;
    for (int i = 0; i < 12; ++i) {
        const auto value = parseNumber(words.next());
        if (!value || (i == 11 && !words.atEnd()))
            throw InputError(fmt::format("a transform is not twelve numbers: '{}'; export it again", excerpt(text)));
        rows[i / 3].SetCoord(i % 3 + 1, *value);
    }
    return {gp_Mat(rows[0], rows[1], rows[2]), rows[3] * unit};
}

class PackageReader {
public:
    explicit PackageReader(const Source& source) : limits_(source.limits), archive_(source.bytes, source.limits) {
        nodes_.push_back({.label = "the build"});
        objects_.push_back({.defined = true});
    }

    Model read() {
        root_ = rootPart();
        parts_ = {root_};
        knownParts_ = {root_};
        // Reading a part may name more.
        for (size_t next = 0; next < parts_.size();) readPart(std::string(parts_[next++]));
        for (size_t i = 0; i < objects_.size(); ++i)
            if (!objects_[i].defined) throw InputError(nodes_[i].label + " is used but missing; export it again");
        if (nodes_[0].uses.empty()) throw InputError("builds no object; export the model, not a sliced plate");
        applySlicerObjects();
        dropHelpers();

        FlatMesh flat = flatten(nodes_, 1, limits_);
        if (std::ranges::all_of(flat.parts, &MeshPart::negative))
            throw InputError("holds no triangles of a part; export it again");
        Model model{.shape = shapeOf(flat.mesh), .parts = std::move(flat.parts), .statesUnit = true};
        model.colouring = colouringOf(palette_, std::move(flat.colours), model.warnings);
        if (nodes_[0].uses.size() == 1) model.name = nodes_[nodes_[0].uses[0].node].name;
        if (model.name.empty() && (model.parts.size() > 1 || model.parts[0].name.empty())) model.name = trimmed(title_);
        if (helpers_ > 0) model.warnings.push_back(fmt::format("{} supports or modifiers were left out", helpers_));
        if (unprintable_ > 0)
            model.warnings.push_back(
                fmt::format("{} items that are marked as not printable were read like the others", unprintable_));
        if (!unread_.empty()) model.warnings.push_back(fmt::format("ignored: {}", fmt::join(unread_, ", ")));
        return model;
    }

private:
    /// What is known of a node beside its geometry.
    struct Object {
        int id = 0;
        bool defined = false;
        bool isHelper = false;
    };

    /// The entry that a URI names. Some writers escape the names of entries too, and some do not.
    std::string entryAt(std::string_view uri) const {
        if (uri.starts_with('/')) uri.remove_prefix(1);
        std::string plain;
        for (size_t i = 0; i < uri.size(); ++i) {
            unsigned char byte = 0;
            const bool escaped = uri[i] == '%' && i + 2 < uri.size() &&
                                 std::from_chars(&uri[i + 1], &uri[i + 2] + 1, byte, 16).ptr == &uri[i + 2] + 1;
            plain += escaped ? char(byte) : uri[i];
            if (escaped) i += 2;
        }
        return plain != uri && archive_.has(plain) ? plain : std::string(uri);
    }

    std::string rootPart() {
        std::string root = "3D/3dmodel.model";
        if (!archive_.has("_rels/.rels") && !archive_.has(root))
            throw InputError("is a ZIP archive with no 3MF model in it; unpack it first");
        auto start = [&](const XmlElement& element) {
            if (element.text("Type").ends_with("/3dmodel")) root = entryAt(element.text("Target"));
        };
        if (archive_.has("_rels/.rels")) readXml(archive_, "_rels/.rels", {start});
        return root;
    }

    int nodeOf(const std::string& part, int id) {
        const auto [known, isNew] = indices_.emplace(std::pair(part, id), int(nodes_.size()));
        if (!isNew) return known->second;
        limits_.checkBytes(double(nodes_.size()) * double(sizeof(MeshNode) + 2 * part.size()), "unpacks to");
        if (knownParts_.insert(part).second) parts_.push_back(part);
        nodes_.push_back({.label = fmt::format("object {} of {}", id, part)});
        objects_.push_back({id});
        return known->second;
    }

    void readPart(const std::string& part) {
        part_ = part;
        spaces_.clear();
        groups_.clear();
        group_ = -1;
        unit_ = 1;
        readXml(archive_, part,
                {[&](const XmlElement& element) { start(element); },
                 [&](std::string_view name) {
                     inTitle_ = false;
                     if (name == "object") current_ = -1;
                 },
                 [&](std::string_view piece) {
                     if (inTitle_ && title_.size() < longestName) title_ += piece;
                 },
                 [&](std::string_view prefix, std::string_view space) {
                     if (!isUnderstood(space)) spaces_[std::string(prefix)] = space;
                 }});
    }

    void start(const XmlElement& element) {
        const std::string_view name = element.name();
        if (name == "beamlattice" || name == "booleanshape" || name == "displacementmesh" || name == "levelset")
            unread_.emplace(name);
        if (name == "basematerials" || name == "colorgroup") group_ = element.index("id");
        if (name == "base" || name == "color") addColour(element.text(name == "base" ? "displaycolor" : "color"));
        if (!element.space().empty() && element.space().find("/core/") == std::string_view::npos &&
            !element.space().ends_with("/2013/01"))
            return;
        if (current_ >= 0 && name == "vertex") return addVertex(element);
        if (current_ >= 0 && name == "triangle") return addTriangle(element);
        if (current_ >= 0 && name == "component") addUse(current_, element);
        if (name == "model") startModel(element);
        if (name == "object") startObject(element);
        // Only the root's build and title count.
        if (name == "item" && part_ == root_) {
            addUse(0, element);
            unprintable_ += size_t(element.text("printable") == "0" || element.text("printable") == "false");
        }
        inTitle_ = name == "metadata" && part_ == root_ && current_ < 0 && element.text("name") == "Title";
    }

    void startModel(const XmlElement& element) {
        unit_ = unitNamed(element.find("unit").value_or("millimeter"));
        Words required(element.text("requiredextensions"));
        for (auto prefix = required.next(); !prefix.empty(); prefix = required.next())
            if (const auto space = spaces_.find(std::string(prefix)); space != spaces_.end())
                throw InputError(
                    fmt::format("needs the extension {}, which brepair does not read; export it as a plain mesh",
                                cleanName(space->second.substr(0, longestName))));
    }

    void startObject(const XmlElement& element) {
        current_ = nodeOf(part_, element.index("id"));
        Object& object = objects_[current_];
        if (std::exchange(object.defined, true))
            throw InputError(fmt::format("two objects have the id {}; export it again", object.id));
        const std::string_view type = element.text("type");
        object.isHelper = type == "support" || type == "solidsupport" || type == "other";
        nodes_[current_].name = cleanName(element.text("name").substr(0, longestName));
        objectGroup_ = !groups_.empty() && element.find("pid") ? element.index("pid") : -1;
        objectColour_ = objectGroup_ < 0 ? Palette::none
                                         : colourAt(objectGroup_, element.find("pindex") ? element.index("pindex") : 0);
    }

    void addColour(std::string_view text) {
        limits_.checkVertices(++colours_);
        groups_[group_].push_back(palette_.numberOf(colourOfHex(trimmed(text))));
    }

    /// A texture or a mixture has none.
    int colourAt(int group, int index) const {
        const auto colours = groups_.find(group);
        return colours != groups_.end() && index < std::ssize(colours->second) ? colours->second[index] : Palette::none;
    }

    int colourOf(const XmlElement& triangle) const {
        if (!triangle.find("p1")) return objectColour_;
        const int group = triangle.find("pid") ? triangle.index("pid") : objectGroup_;
        auto at = [&](const char* corner) {
            return colourAt(group, triangle.index(triangle.find(corner) ? corner : "p1"));
        };
        return commonestOf({at("p1"), at("p2"), at("p3")});
    }

    void addVertex(const XmlElement& element) {
        limits_.checkVertices(++vertices_);
        nodes_[current_].mesh.points.push_back(Vec3(element.number("x"), element.number("y"), element.number("z")) *
                                               unit_);
    }

    void addTriangle(const XmlElement& element) {
        limits_.checkTriangles(++triangles_);
        Mesh& mesh = nodes_[current_].mesh;
        const std::array corners = {element.index("v1"), element.index("v2"), element.index("v3")};
        if (std::ranges::max(corners) >= mesh.pointCount())
            throw InputError(fmt::format(
                "triangle {} of object {} names vertex {}, and the object has {}; export it again",
                mesh.triangleCount() + 1, objects_[current_].id, std::ranges::max(corners), mesh.pointCount()));
        if (!groups_.empty()) {
            nodes_[current_].colours.resize(mesh.triangles.size(), Palette::none);
            nodes_[current_].colours.push_back(colourOf(element));
        }
        mesh.triangles.push_back(corners);
    }

    void addUse(int owner, const XmlElement& element) {
        limits_.checkBytes(++uses_ * sizeof(MeshNode::Use), "unpacks to");
        const std::string_view path = element.text("path");
        const int node = nodeOf(path.empty() ? part_ : entryAt(path), element.index("objectid"));
        nodes_[owner].uses.push_back({node, placementOf(element, unit_)});
    }

    void applySlicerObjects() {
        for (const auto& [id, said] : readSlicerObjects(archive_)) {
            const auto index = indices_.find({root_, id});
            if (index == indices_.end()) continue;
            if (!said.name.empty()) nodes_[index->second].name = cleanName(said.name);
            applyToComponents(said.volumes, index->second);
            applyToRuns(said.volumes, index->second);
        }
    }

    int addNode(MeshNode node) {
        limits_.checkBytes(double(nodes_.size() * sizeof node), "unpacks to");
        nodes_.push_back(std::move(node));
        objects_.push_back({.defined = true});
        return int(nodes_.size()) - 1;
    }

    /// The volumes with one id stand for the components with that id, in order.
    void applyToComponents(const std::vector<SlicerVolume>& volumes, int owner) {
        std::multimap<int, const SlicerVolume*> waiting;
        for (const SlicerVolume& volume : volumes) waiting.emplace(volume.component, &volume);
        for (MeshNode::Use use : std::exchange(nodes_[owner].uses, {})) {
            const int id = objects_[use.node].id;
            if (const auto next = waiting.lower_bound(id); next != waiting.end() && next->first == id) {
                const SlicerVolume& volume = *waiting.extract(next).mapped();
                helpers_ += size_t(volume.type == SlicerVolume::Type::Helper);
                if (volume.type == SlicerVolume::Type::Helper) continue;
                if (volume.type == SlicerVolume::Type::Negative) use.role = MeshNode::Role::Negative;
                use.name = cleanName(volume.name.substr(0, longestName));
            }
            nodes_[owner].uses.push_back(std::move(use));
        }
    }

    /// Makes a node of each volume. Triangles that are in none stay with the object.
    void applyToRuns(const std::vector<SlicerVolume>& volumes, int owner) {
        auto isRun = [](const SlicerVolume& volume) { return volume.lastTriangle >= 0; };
        if (std::ranges::none_of(volumes, isRun)) return;
        const Mesh whole = std::move(nodes_[owner].mesh);
        const std::vector<int> wholeColours = std::move(nodes_[owner].colours);
        std::vector<int> colours;
        std::vector<bool> taken(whole.triangles.size());
        auto take = [&](int first, int last) {
            std::vector<int> triangles;
            for (int t = first; t <= std::min(last, whole.triangleCount() - 1); ++t) {
                if (!taken[t]) triangles.push_back(t);
                taken[t] = true;
            }
            colours.clear();
            for (const int t : triangles)
                if (t < std::ssize(wholeColours)) colours.push_back(wholeColours[t]);
            return subMeshOf(whole, triangles);
        };
        for (const SlicerVolume& volume : volumes) {
            Mesh mesh = take(volume.firstTriangle, volume.lastTriangle);
            helpers_ += size_t(isRun(volume) && volume.type == SlicerVolume::Type::Helper);
            if (mesh.triangles.empty() || volume.type == SlicerVolume::Type::Helper) continue;
            const int node = addNode({.label = nodes_[owner].label, .mesh = std::move(mesh), .colours = colours});
            const bool isNegative = volume.type == SlicerVolume::Type::Negative;
            nodes_[owner].uses.push_back(
                {.node = node, .role = isNegative ? MeshNode::Role::Negative : MeshNode::Role::Volume});
        }
        nodes_[owner].mesh = take(0, whole.triangleCount());
        nodes_[owner].colours = colours;
    }

    void dropHelpers() {
        for (MeshNode& node : nodes_)
            helpers_ += std::erase_if(node.uses, [&](const MeshNode::Use& use) { return objects_[use.node].isHelper; });
    }

    ReadLimits limits_;
    ZipArchive archive_;
    std::string root_;
    std::vector<std::string> parts_;
    std::set<std::string> knownParts_;
    std::vector<MeshNode> nodes_;
    std::vector<Object> objects_;  ///< One for each node.
    std::map<std::pair<std::string, int>, int> indices_;
    std::string title_;
    std::set<std::string> unread_;
    size_t helpers_ = 0;
    size_t unprintable_ = 0;
    double vertices_ = 0;
    double triangles_ = 0;
    double uses_ = 0;
    double colours_ = 0;
    Palette palette_;

    // Of the part that is being read.
    std::string part_;
    std::map<std::string, std::string> spaces_;  ///< Those that are not understood, by their prefixes.
    double unit_ = 1;
    int current_ = -1;
    bool inTitle_ = false;
    std::map<int, std::vector<int>> groups_;  ///< The colours of each group of them, by its id.
    int group_ = -1;
    int objectGroup_ = -1;
    int objectColour_ = Palette::none;
};

}  // namespace

Model read3mf(const Source& source) {
    if (!source.bytes.starts_with("PK")) throw InputError("is not 3MF: it is no ZIP archive");
    return PackageReader(source).read();
}

}  // namespace brepair
