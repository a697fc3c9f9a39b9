#include <tiny_gltf.h>

#include "occt_ext/exchange/gltf.h"
#include "occt_ext/exchange/names.h"
#include "occt_ext/exchange/polygon_mesh.h"

namespace brepair {
namespace {

/// \returns the index of its accessor.
template <class Number>
int addArray(const std::vector<Number>& numbers, int componentType, int type, int target, tinygltf::Model& file) {
    std::vector<unsigned char>& data = file.buffers[0].data;
    tinygltf::BufferView& view = file.bufferViews.emplace_back();
    view.buffer = 0;
    view.byteOffset = data.size();
    view.byteLength = numbers.size() * sizeof(Number);
    view.target = target;
    const auto* bytes = reinterpret_cast<const unsigned char*>(numbers.data());
    data.insert(data.end(), bytes, bytes + view.byteLength);

    tinygltf::Accessor& accessor = file.accessors.emplace_back();
    accessor.bufferView = int(file.bufferViews.size()) - 1;
    accessor.componentType = componentType;
    accessor.type = type;
    accessor.count = numbers.size() / tinygltf::GetNumComponentsInType(type);
    return int(file.accessors.size()) - 1;
}

tinygltf::Primitive primitiveOf(const Mesh& mesh, tinygltf::Model& file) {
    std::vector<float> coordinates;
    for (const Vec3& point : mesh.points)
        for (int axis = 1; axis <= 3; ++axis) coordinates.push_back(float(point.Coord(axis)));
    std::vector<uint32_t> corners;
    for (const auto& triangle : mesh.triangles) corners.insert(corners.end(), triangle.begin(), triangle.end());

    tinygltf::Primitive primitive;
    primitive.mode = TINYGLTF_MODE_TRIANGLES;
    primitive.attributes["POSITION"] =
        addArray(coordinates, TINYGLTF_COMPONENT_TYPE_FLOAT, TINYGLTF_TYPE_VEC3, TINYGLTF_TARGET_ARRAY_BUFFER, file);
    const Box box = boxOf(mesh);
    for (int axis = 1; axis <= 3; ++axis) {
        file.accessors.back().minValues.push_back(float(box.low.Coord(axis)));
        file.accessors.back().maxValues.push_back(float(box.high.Coord(axis)));
    }
    primitive.indices = addArray(corners, TINYGLTF_COMPONENT_TYPE_UNSIGNED_INT, TINYGLTF_TYPE_SCALAR,
                                 TINYGLTF_TARGET_ELEMENT_ARRAY_BUFFER, file);
    return primitive;
}

}  // namespace

void writeGlb(const TopoDS_Shape& shape, std::ostream& out, const WriteOptions& options) {
    constexpr double mm = 1e-3;
    tinygltf::Model file;
    file.asset.generator = "brepair";
    file.buffers.resize(1);
    file.nodes.resize(1);
    file.nodes[0].matrix = {mm, 0, 0, 0, 0, 0, -mm, 0, 0, mm, 0, 0, 0, 0, 0, 1};
    file.scenes.emplace_back().nodes = {0};
    file.defaultScene = 0;
    for (const auto& [name, mesh] : objectsOf(meshToWrite(shape), options)) {
        file.nodes[0].children.push_back(int(file.nodes.size()));
        tinygltf::Node& node = file.nodes.emplace_back();
        node.name = cleanName(name);
        node.mesh = int(file.meshes.size());
        file.meshes.emplace_back().primitives = {primitiveOf(mesh, file)};
    }
    if (file.buffers[0].data.size() > std::numeric_limits<int>::max())
        throw OutputError("the mesh is too large for GLB; write it as PLY");
    if (!tinygltf::TinyGLTF().WriteGltfSceneToStream(&file, out, false, true))
        throw OutputError("the mesh cannot be expressed in glTF");
}

}  // namespace brepair
