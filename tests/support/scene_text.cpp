#include "tests/support/scene_text.h"

#include <fmt/format.h>
#define ZLIB_CONST
#include <zlib.h>

namespace brepair::test {
namespace {

std::string product(int base, const std::string& name) {
    return fmt::format(
        "#{0}=PRODUCT_DEFINITION('design','',#{2},#900008);\n#{2}=PRODUCT_DEFINITION_FORMATION('','',#{3});\n"
        "#{3}=PRODUCT('{6}','{6}','',(#900007));\n#{4}=PRODUCT_DEFINITION_SHAPE('','',#{0});\n"
        "#{5}=SHAPE_DEFINITION_REPRESENTATION(#{4},#{1});\n",
        base, base + 1, base + 2, base + 3, base + 4, base + 5, name);
}

}  // namespace

std::string amfObject(const std::string& id, const Mesh& mesh, const std::string& volumeAttributes) {
    std::string text =
        fmt::format("<object id=\"{0}\">\n<metadata type=\"name\">part {0}</metadata><mesh><vertices>\n", id);
    for (const Vec3& p : mesh.points)
        text += fmt::format("<vertex><coordinates><x>{}</x><y>{}</y><z>{}</z></coordinates></vertex>\n", p.X(), p.Y(),
                            p.Z());
    text += fmt::format("</vertices><volume {}>\n", volumeAttributes);
    for (const auto [a, b, c] : mesh.triangles)
        text += fmt::format("<triangle><v1>{}</v1><v2>{}</v2><v3>{}</v3></triangle>\n", a, b, c);
    return text + "</volume></mesh></object>\n";
}

std::string gltfBuffer(const Mesh& mesh) {
    std::string bytes;
    for (const Vec3& p : mesh.points) {
        const std::array xyz{float(p.X()), float(p.Y()), float(p.Z())};
        bytes.append(reinterpret_cast<const char*>(xyz.data()), sizeof xyz);
    }
    for (const auto& corners : mesh.triangles)
        bytes.append(reinterpret_cast<const char*>(corners.data()), sizeof corners);
    return bytes;
}

std::string gltfText(const Mesh& mesh, const std::string& nodes, const std::string& buffer) {
    const int points = 12 * mesh.pointCount();
    const int corners = 12 * mesh.triangleCount();
    return fmt::format(R"({{"asset":{{"version":"2.0"}},"scenes":[{{"nodes":[0]}}],"nodes":[{}],
"meshes":[{{"primitives":[{{"attributes":{{"POSITION":0}},"indices":1,"material":0}}]}}],
"materials":[{{"pbrMetallicRoughness":{{"baseColorFactor":[1,0,0,1]}}}}],
"accessors":[{{"bufferView":0,"componentType":5126,"type":"VEC3","count":{}}},
{{"bufferView":1,"componentType":5125,"type":"SCALAR","count":{}}}],
"bufferViews":[{{"buffer":0,"byteLength":{}}},{{"buffer":0,"byteOffset":{},"byteLength":{}}}],
"buffers":[{{"uri":"{}","byteLength":{}}}]}})",
                       nodes, mesh.pointCount(), 3 * mesh.triangleCount(), points, points, corners, buffer,
                       points + corners);
}

std::string tessellatedProduct(int base, const std::string& name, const Mesh& mesh) {
    std::vector<std::string> points;
    std::vector<std::string> triangles;
    points.reserve(mesh.points.size());
    triangles.reserve(mesh.triangles.size());
    for (const Vec3& p : mesh.points) points.push_back(fmt::format("({:.9f},{:.9f},{:.9f})", p.X(), p.Y(), p.Z()));
    for (const auto [a, b, c] : mesh.triangles) triangles.push_back(fmt::format("({},{},{})", a + 1, b + 1, c + 1));
    return product(base, name) +
           fmt::format(
               "#{0}=TESSELLATED_SHAPE_REPRESENTATION('',(#{1}),#900005);\n#{1}=TESSELLATED_SOLID('',(#{2}),$);\n"
               "#{2}=TRIANGULATED_FACE('',#{3},{4},(),$,(),({6}));\n#{3}=COORDINATES_LIST('',{4},({5}));\n",
               base + 1, base + 6, base + 7, base + 8, mesh.pointCount(), fmt::join(points, ","),
               fmt::join(triangles, ",\n"));
}

std::string emptyProduct(int base, const std::string& name) {
    return product(base, name) + fmt::format("#{}=SHAPE_REPRESENTATION('',(#900010),#900005);\n", base + 1);
}

std::string stepInstance(int base, int parent, int child, const Vec3& shift) {
    return fmt::format(
        "#{0}=NEXT_ASSEMBLY_USAGE_OCCURRENCE('{0}','','',#{7},#{9},$);\n#{1}=PRODUCT_DEFINITION_SHAPE('','',#{0});\n"
        "#{2}=CONTEXT_DEPENDENT_SHAPE_REPRESENTATION(#{3},#{1});\n"
        "#{3}=( REPRESENTATION_RELATIONSHIP('','',#{10},#{8}) /* a comment; */\n"
        "REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION(#{4}) SHAPE_REPRESENTATION_RELATIONSHIP() );\n"
        "#{4}=ITEM_DEFINED_TRANSFORMATION('','',#900010,#{5});\n#{5}=AXIS2_PLACEMENT_3D('',#{6},#900011,#900013);\n"
        "#{6}=CARTESIAN_POINT('',({11:.3f},{12:.3f},{13:.3f}));\n",
        base, base + 1, base + 2, base + 3, base + 4, base + 5, base + 6, parent, parent + 1, child, child + 1,
        shift.X(), shift.Y(), shift.Z());
}

std::string stepReference(int base, int product, const std::string& file) {
    return fmt::format(
        "#{0}=DOCUMENT_FILE('{7}','','',#{1},'',$);\n#{1}=DOCUMENT_TYPE('geometry');\n"
        "#{2}=APPLIED_EXTERNAL_IDENTIFICATION_ASSIGNMENT('{7}',#{3},#{4},(#{0}));\n"
        "#{3}=IDENTIFICATION_ROLE('external document id and location',$);\n#{4}=EXTERNAL_SOURCE(IDENTIFIER(''));\n"
        "#{5}=APPLIED_DOCUMENT_REFERENCE(#{0},'',(#{6}));\n",
        base, base + 1, base + 2, base + 3, base + 4, base + 5, product, file);
}

std::string stepContexts() {
    return R"(#900001=APPLICATION_CONTEXT('design');
#900002=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.));
#900003=(NAMED_UNIT(*)PLANE_ANGLE_UNIT()SI_UNIT($,.RADIAN.));
#900005=(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNIT_ASSIGNED_CONTEXT((#900003,#900002))REPRESENTATION_CONTEXT('',''));
#900007=PRODUCT_CONTEXT('',#900001,'mechanical');
#900008=PRODUCT_DEFINITION_CONTEXT('part definition',#900001,'design');
#900009=CARTESIAN_POINT('',(0.,0.,0.));
#900010=AXIS2_PLACEMENT_3D('',#900009,#900011,#900012);
#900011=DIRECTION('',(0.,0.,1.));
#900012=DIRECTION('',(1.,0.,0.));
#900013=DIRECTION('',(0.,1.,0.));
)";
}

std::string stepText(const std::string& records) {
    return "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\nFILE_NAME('','',(''),(''),'','','');\n"
           "FILE_SCHEMA(('AUTOMOTIVE_DESIGN'));\nENDSEC;\nDATA;\n" +
           stepContexts() + records + "ENDSEC;\nEND-ISO-10303-21;\n";
}

std::string gzipBytes(const std::string& content) {
    z_stream stream{};
    deflateInit2(&stream, Z_DEFAULT_COMPRESSION, Z_DEFLATED, MAX_WBITS + 16, 8, Z_DEFAULT_STRATEGY);
    std::string bytes(deflateBound(&stream, content.size()), '\0');
    stream.next_in = reinterpret_cast<const Bytef*>(content.data());
    stream.avail_in = uInt(content.size());
    stream.next_out = reinterpret_cast<Bytef*>(bytes.data());
    stream.avail_out = uInt(bytes.size());
    deflate(&stream, Z_FINISH);
    bytes.resize(stream.total_out);
    deflateEnd(&stream);
    return bytes;
}

}  // namespace brepair::test
