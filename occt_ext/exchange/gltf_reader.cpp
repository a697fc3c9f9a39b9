#include <gp_Quaternion.hxx>

#include <fmt/format.h>
#include <nlohmann/json.hpp>
#include <tiny_gltf.h>

#include <algorithm>
#include <cstring>

#include "core/geometry/errors.h"
#include "core/mesh/mesh_shape.h"
#include "occt_ext/exchange/companions.h"
#include "occt_ext/exchange/crash_guard.h"
#include "occt_ext/exchange/gltf.h"
#include "occt_ext/exchange/mapped_file.h"
#include "occt_ext/exchange/mesh_tree.h"
#include "occt_ext/exchange/names.h"
#include "occt_ext/exchange/polygon_mesh.h"
#include "occt_ext/exchange/text.h"

namespace brepair {
namespace {

using Json = nlohmann::json;

constexpr const char* firstVersion = "is glTF 1, which brepair does not read; export it as glTF 2";
constexpr std::string_view draco = "KHR_draco_mesh_compression";

[[noreturn]] void refuse(std::string_view cause) {
    constexpr size_t longest = 200;
    throw InputError(
        fmt::format("is damaged glTF ({}); export it again", cleanName(trimmed(cause.substr(0, longest)))));
}

template <class Item>
const Item& itemOf(const std::vector<Item>& items, int index, std::string_view what) {
    if (index < 0 || index >= std::ssize(items)) refuse(fmt::format("it has no {} {}", what, index));
    return items[index];
}

template <class Number>
Number load(const void* bytes) {
    Number number{};
    std::memcpy(&number, bytes, sizeof number);
    return number;
}

/// tinygltf follows the indices of a compressed primitive without looking, and nests as deep as the text does.
void checkText(std::string_view text, const ReadLimits& limits) {
    const Json file = Json::parse(text, [](int depth, Json::parse_event_t, Json&) {
        constexpr int deepest = 64;
        if (depth > deepest) refuse("its text nests too deep");
        return true;
    });
    if (file.value("meshes", Json()).is_object()) throw InputError(firstVersion);
    for (const std::string extension : file.value("extensionsRequired", Json::array()))
        if (extension != draco && extension != "KHR_mesh_quantization" && !extension.starts_with("KHR_materials") &&
            extension.find("texture") == std::string::npos && extension.find("lights") == std::string::npos)
            throw InputError(fmt::format("needs the extension {}, which brepair does not read; export it without",
                                         cleanName(extension)));
    for (const Json& mesh : file.value("meshes", Json::array())) {
        for (const Json& primitive : mesh.value("primitives", Json::array())) {
            const Json packed = primitive.value("extensions", Json::object()).value(std::string(draco), Json());
            if (packed.is_null()) continue;
            const Json& view = file.at("bufferViews").at(packed.at("bufferView").get<size_t>());
            const Json& buffer = file.at("buffers").at(view.at("buffer").get<size_t>());
            const double start = view.value("byteOffset", 0.0);
            const double length = view.at("byteLength");
            if (start < 0 || length < 0 || start + length > buffer.at("byteLength").get<double>())
                refuse("a view leaves its buffer");
            for (const Json& accessor : primitive.at("attributes"))
                limits.checkVertices(file.at("accessors").at(accessor.get<size_t>()).at("count"));
            if (primitive.contains("indices"))
                limits.checkVertices(file.at("accessors").at(primitive["indices"].get<size_t>()).at("count"));
        }
    }
}

/// Lets tinygltf open only what lies in the input's folder.
struct Files {
    const Source& source;
    double bytes = 0;
    std::string trouble;

    static bool read(std::vector<unsigned char>* content, std::string* /*error*/, const std::string& name, void* data) {
        Files& self = *static_cast<Files*>(data);
        const Companion found = companionOf(self.source.path, self.source.path, name);
        if (found.state != Companion::State::Found) {
            self.trouble = fmt::format("its buffer {} {}", cleanName(name), found.trouble());
            return false;
        }
        const MappedFile file(found.path, self.source.limits);
        self.source.limits.checkBytes(self.bytes += double(file.bytes().size()), "has buffers of");
        content->assign(file.bytes().begin(), file.bytes().end());
        return true;
    }
};

tinygltf::Model parse(const Source& source) {
    constexpr size_t header = 20;  // That of the file, and the length and the type of its first chunk.
    const std::string_view bytes = withoutByteOrderMark(source.bytes);
    const bool isBinary = bytes.starts_with("glTF");
    if (bytes.size() > std::numeric_limits<int>::max()) throw InputError("is too large for glTF; export it as PLY");
    if (isBinary && bytes.size() >= header && load<uint32_t>(&bytes[4]) != 2) throw InputError(firstVersion);
    if (isBinary && (bytes.size() < header || load<uint32_t>(&bytes[8]) > bytes.size())) refuse("it is cut off");

    if (isBinary) {
        // A second chunk must lie within the file too.
        const size_t next = header + size_t(load<uint32_t>(&bytes[12]));
        const size_t end = load<uint32_t>(&bytes[8]);
        if (next > end || (next < end && (next + 8 > end || next + 8 + load<uint32_t>(&bytes[next]) > end)))
            refuse("it is cut off");
    }

    Files files{source};
    tinygltf::TinyGLTF loader;
    loader.SetFsCallbacks({[](const std::string&, void*) { return true; },
                           [](const std::string& name, void*) { return name; }, Files::read, nullptr, &files});
    loader.SetImageLoader([](auto...) { return true; }, nullptr);
    tinygltf::Model file;
    std::string error;
    std::string ignored;  // Its warnings are about pictures.
    bool loaded = false;
    try {
        checkText(isBinary ? bytes.substr(header, load<uint32_t>(&bytes[12])) : bytes, source.limits);
        readGuarded([&] {
            loaded = isBinary ? loader.LoadBinaryFromMemory(&file, &error, &ignored,
                                                            reinterpret_cast<const unsigned char*>(bytes.data()),
                                                            unsigned(bytes.size()))
                              : loader.LoadASCIIFromString(&file, &error, &ignored, bytes.data(),
                                                           unsigned(bytes.size()), "");
        });
    } catch (const Json::exception& failure) {
        const std::string_view message = failure.what();
        refuse(message.substr(message.find(']') + 1));
    } catch (const std::logic_error& failure) {
        refuse(failure.what());
    }
    if (!files.trouble.empty()) throw InputError(files.trouble);
    if (!loaded) refuse(error);
    return file;
}

Affine placementOf(const tinygltf::Node& node) {
    const std::vector<double>& m = node.matrix;
    if (m.size() == 16)
        return {gp_Mat({m[0], m[1], m[2]}, {m[4], m[5], m[6]}, {m[8], m[9], m[10]}), {m[12], m[13], m[14]}};
    Affine placement;
    if (node.scale.size() == 3) placement.linear.SetDiagonal(node.scale[0], node.scale[1], node.scale[2]);
    if (const std::vector<double>& q = node.rotation; q.size() == 4)
        placement.linear = gp_Quaternion(q[0], q[1], q[2], q[3]).GetMatrix() * placement.linear;
    if (const std::vector<double>& t = node.translation; t.size() == 3) placement.shift = {t[0], t[1], t[2]};
    return placement;
}

class SceneReader {
public:
    explicit SceneReader(const Source& source) : source_(source), file_(parse(source)) {}

    /// The nodes of the tree are the scene, then glTF's nodes, then its meshes.
    Model read() {
        nodes_.resize(1 + file_.nodes.size() + file_.meshes.size());
        std::vector<bool> isChild(file_.nodes.size());
        for (size_t n = 0; n < file_.nodes.size(); ++n) {
            const tinygltf::Node& node = file_.nodes[n];
            MeshNode& own = nodes_[1 + n] = {fmt::format("node {}", n), cleanName(node.name)};
            for (const int child : node.children) {
                own.uses.push_back({1 + child, placementOf(itemOf(file_.nodes, child, "node"))});
                isChild[child] = true;
            }
            if (node.mesh >= 0) own.uses.push_back({meshNode(node.mesh)});
            deformed_ = deformed_ || node.skin >= 0;
        }
        std::vector<int> roots;
        if (!file_.scenes.empty()) roots = itemOf(file_.scenes, std::max(file_.defaultScene, 0), "scene").nodes;
        for (int n = 0; file_.scenes.empty() && n < std::ssize(isChild); ++n)
            if (!isChild[n]) roots.push_back(n);
        const Affine upright{gp_Mat(1, 0, 0, 0, 0, -1, 0, 1, 0)};
        for (const int root : roots)
            nodes_[0].uses.push_back({1 + root, upright * placementOf(itemOf(file_.nodes, root, "node"))});

        constexpr double metre = 1000;
        FlatMesh flat = flatten(nodes_, source_.unitIsGiven ? source_.unit : metre, source_.limits);
        if (flat.mesh.triangles.empty()) throw InputError("shows no triangles; export it as a mesh");
        model_.shape = shapeOf(flat.mesh);
        model_.parts = std::move(flat.parts);
        model_.suggestedUnit = metre;
        model_.colouring = colouringOf(palette_, std::move(flat.colours), model_.warnings);
        if (others_ > 0) model_.warnings.push_back(fmt::format("{} sets of lines or points were ignored", others_));
        if (deformed_) model_.warnings.emplace_back("skins and morph targets were ignored, so it is in its rest pose");
        if (file_.scenes.size() > 1)
            model_.warnings.push_back(
                fmt::format("only the default one of its {} scenes was read", file_.scenes.size()));
        return std::move(model_);
    }

private:
    /// `count` elements of `width` numbers each.
    std::vector<double> numbersAt(int viewIndex, size_t offset, int type, size_t width, size_t count,
                                  bool normalised) const {
        const tinygltf::BufferView& view = itemOf(file_.bufferViews, viewIndex, "view");
        const std::vector<unsigned char>& data = itemOf(file_.buffers, view.buffer, "buffer").data;
        const int size = tinygltf::GetComponentSizeInBytes(type);
        if (size < 0 || size > 4) refuse("an array is of no known type");
        const size_t stride = view.byteStride > 0 ? view.byteStride : size * width;
        const double end = double(offset) + (double(count) - 1) * double(stride) + double(size * width);
        if (end > double(view.byteLength) || double(view.byteOffset) + end > double(data.size()))
            refuse("an array leaves its buffer");
        auto share = [&](auto whole) {
            return normalised ? std::max(-1.0, double(whole) / std::numeric_limits<decltype(whole)>::max())
                              : double(whole);
        };
        std::vector<double> numbers;
        for (size_t i = 0; i < count * width; ++i) {
            const unsigned char* at = data.data() + view.byteOffset + offset + i / width * stride + i % width * size;
            switch (type) {
                case TINYGLTF_COMPONENT_TYPE_BYTE: numbers.push_back(share(load<int8_t>(at))); break;
                case TINYGLTF_COMPONENT_TYPE_UNSIGNED_BYTE: numbers.push_back(share(*at)); break;
                case TINYGLTF_COMPONENT_TYPE_SHORT: numbers.push_back(share(load<int16_t>(at))); break;
                case TINYGLTF_COMPONENT_TYPE_UNSIGNED_SHORT: numbers.push_back(share(load<uint16_t>(at))); break;
                case TINYGLTF_COMPONENT_TYPE_FLOAT: numbers.push_back(load<float>(at)); break;
                default: numbers.push_back(load<uint32_t>(at));
            }
        }
        return numbers;
    }

    /// The first `width` numbers of each element of an accessor.
    std::vector<double> numbersOf(int index, size_t width) {
        const tinygltf::Accessor& accessor = itemOf(file_.accessors, index, "accessor");
        const int own = tinygltf::GetNumComponentsInType(accessor.type);
        if (own < int(width) || own > 4) refuse("an array has elements of the wrong kind");
        source_.limits.checkVertices(double(accessor.count));
        // Primitives may share their arrays, so a small file can ask for any amount of work.
        source_.limits.checkBytes(numbers_ += double(accessor.count * width), "unpacks to");
        std::vector<double> numbers = accessor.bufferView < 0
                                          ? std::vector<double>(accessor.count * own)
                                          : numbersAt(accessor.bufferView, accessor.byteOffset, accessor.componentType,
                                                      own, accessor.count, accessor.normalized);
        if (const auto& sparse = accessor.sparse; sparse.isSparse) {
            if (size_t(sparse.count) > accessor.count) refuse("a sparse array is longer than its accessor");
            const auto places = numbersAt(sparse.indices.bufferView, sparse.indices.byteOffset,
                                          sparse.indices.componentType, 1, sparse.count, false);
            const auto values = numbersAt(sparse.values.bufferView, sparse.values.byteOffset, accessor.componentType,
                                          own, sparse.count, accessor.normalized);
            for (size_t i = 0; i < places.size(); ++i) {
                if (!(places[i] >= 0 && places[i] < double(accessor.count)))
                    refuse("a sparse array leaves its accessor");
                std::copy_n(&values[i * own], own, &numbers[size_t(places[i]) * own]);
            }
        }
        for (size_t i = 0; i < accessor.count * width; ++i) numbers[i] = numbers[i / width * own + i % width];
        numbers.resize(accessor.count * width);
        return numbers;
    }

    int meshNode(int index) {
        const tinygltf::Mesh& mesh = itemOf(file_.meshes, index, "mesh");
        const int number = 1 + int(file_.nodes.size()) + index;
        MeshNode& node = nodes_[number];
        if (!node.label.empty()) return number;
        node = {fmt::format("mesh {}", index), cleanName(mesh.name)};
        for (const tinygltf::Primitive& primitive : mesh.primitives) {
            deformed_ = deformed_ || !primitive.targets.empty();
            if (primitive.mode < TINYGLTF_MODE_TRIANGLES || !primitive.attributes.contains("POSITION"))
                ++others_;
            else
                addPrimitive(primitive, node);
        }
        return number;
    }

    void addPrimitive(const tinygltf::Primitive& primitive, MeshNode& node) {
        const tinygltf::Accessor& positions = itemOf(file_.accessors, primitive.attributes.at("POSITION"), "accessor");
        if (positions.bufferView < 0 && !positions.sparse.isSparse) refuse("its compressed mesh cannot be unpacked");
        PolygonMesh polygons(1, source_.limits);
        const std::vector<double> xyz = numbersOf(primitive.attributes.at("POSITION"), 3);
        for (size_t i = 0; i < xyz.size(); i += 3) polygons.addPoint({xyz[i], xyz[i + 1], xyz[i + 2]});
        std::vector<double> corners;
        if (primitive.indices >= 0) corners = numbersOf(primitive.indices, 1);
        for (int p = 0; primitive.indices < 0 && p < polygons.pointCount(); ++p) corners.push_back(p);

        if (primitive.mode == TINYGLTF_MODE_TRIANGLE_STRIP) polygons.addStrips(corners);
        for (size_t i = 2; i < corners.size(); ++i) {
            if (primitive.mode == TINYGLTF_MODE_TRIANGLE_FAN)
                polygons.addPolygon(std::array{corners[0], corners[i - 1], corners[i]});
            if (primitive.mode == TINYGLTF_MODE_TRIANGLES && i % 3 == 2) polygons.addPolygon({&corners[i - 2], 3});
        }
        source_.limits.checkTriangles(triangles_ += polygons.triangleCount());
        const Mesh mesh = std::move(polygons).triangles(model_.warnings);
        addColours(primitive, mesh, node.colours);
        append(node.mesh, mesh);
    }

    /// That of the material, times those of the vertices. A texture is passed over.
    void addColours(const tinygltf::Primitive& primitive, const Mesh& mesh, std::vector<int>& colours) {
        std::optional<Colour> base;
        if (primitive.material >= 0) {
            const auto& paint = itemOf(file_.materials, primitive.material, "material").pbrMetallicRoughness;
            if (const std::vector<double>& c = paint.baseColorFactor; c.size() == 4 && paint.baseColorTexture.index < 0)
                base = {c[0], c[1], c[2], c[3]};
        }
        std::vector<double> tints;
        if (primitive.attributes.contains("COLOR_0")) tints = numbersOf(primitive.attributes.at("COLOR_0"), 3);
        if (tints.size() != 3 * mesh.points.size()) {
            colours.insert(colours.end(), mesh.triangles.size(), palette_.numberOf(base));
            return;
        }
        auto colourAt = [&](int point) {
            Colour colour = base.value_or(Colour{1, 1, 1, 1});
            for (size_t k = 0; k < 3; ++k) colour[k] *= tints[3 * point + k];
            return palette_.numberOf(colour);
        };
        for (const auto [a, b, c] : mesh.triangles)
            colours.push_back(commonestOf({colourAt(a), colourAt(b), colourAt(c)}));
    }

    const Source& source_;
    const tinygltf::Model file_;
    Model model_;
    std::vector<MeshNode> nodes_;
    Palette palette_;
    double triangles_ = 0;
    double numbers_ = 0;
    size_t others_ = 0;
    bool deformed_ = false;
};

}  // namespace

Model readGltf(const Source& source) { return SceneReader(source).read(); }

}  // namespace brepair
