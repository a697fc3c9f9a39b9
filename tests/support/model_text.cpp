#include "tests/support/model_text.h"

#include <fmt/format.h>

#include <sstream>
#include <stdexcept>

namespace brepair::test {
namespace {

std::string linesOf(const Mesh& mesh, const char* pointFormat, const char* triangleFormat, int first = 0) {
    std::string text;
    for (const Vec3& p : mesh.points) text += fmt::format(fmt::runtime(pointFormat), p.X(), p.Y(), p.Z());
    for (const auto [a, b, c] : mesh.triangles)
        text += fmt::format(fmt::runtime(triangleFormat), a + first, b + first, c + first);
    return text;
}

}  // namespace

std::string objText(const Mesh& mesh) { return linesOf(mesh, "v {} {} {}\n", "f {} {} {}\n", 1); }

std::string offText(const Mesh& mesh) {
    return fmt::format("OFF\n{} {} 0\n", mesh.pointCount(), mesh.triangleCount()) +
           linesOf(mesh, "{} {} {}\n", "3 {} {} {}\n");
}

std::string plyText(const Mesh& mesh) {
    return fmt::format(
               "ply\nformat ascii 1.0\nelement vertex {}\nproperty double x\nproperty double y\nproperty double z\n"
               "element face {}\nproperty list uchar int vertex_indices\nend_header\n",
               mesh.pointCount(), mesh.triangleCount()) +
           linesOf(mesh, "{} {} {}\n", "3 {} {} {}\n");
}

std::string dxfGroups(const std::string& words) {
    std::istringstream in(words);
    std::string text;
    for (std::string code, value; in >> code >> value;) text += fmt::format("{:>3}\n{}\n", code, value);
    return text;
}

std::string dxfFaces(const Mesh& mesh) {
    std::string words;
    for (int t = 0; t < mesh.triangleCount(); ++t) {
        words += " 0 3DFACE 8 0 ";
        for (int k = 0; k < 4; ++k) {
            const Vec3& p = mesh.corner(t, std::min(k, 2));
            words += fmt::format("1{0} {1} 2{0} {2} 3{0} {3} ", k, p.X(), p.Y(), p.Z());
        }
    }
    return words;
}

std::string dxfText(const std::string& entities, const std::string& blocks, const std::string& header) {
    return dxfGroups(fmt::format(
        "0 SECTION 2 HEADER {} 0 ENDSEC 0 SECTION 2 BLOCKS {} 0 ENDSEC 0 SECTION 2 ENTITIES {} 0 ENDSEC 0 EOF", header,
        blocks, entities));
}

std::string threeMfObject(const std::string& attributes, const Mesh& mesh) {
    return fmt::format("<object {}><mesh><vertices>\n{}</vertices><triangles>\n{}</triangles></mesh></object>\n",
                       attributes, linesOf({mesh.points}, "<vertex x='{}' y='{}' z='{}'/>\n", ""),
                       linesOf({{}, mesh.triangles}, "", "<triangle v1='{}' v2='{}' v3='{}'/>\n"));
}

std::string threeMfModel(const std::string& resources, const std::string& build, const std::string& attributes) {
    return fmt::format(
        "<?xml version='1.0'?>\n<model {} xmlns='http://schemas.microsoft.com/3dmanufacturing/core/2015/02' "
        "xmlns:p='http://schemas.microsoft.com/3dmanufacturing/production/2015/06'>\n"
        "<resources>{}</resources><build>{}</build></model>\n",
        attributes, resources, build);
}

std::string threeMfBytes(const std::string& model, std::vector<ZipPart> more) {
    more.push_back({"_rels/.rels",
                    "<Relationships xmlns='http://schemas.openxmlformats.org/package/2006/relationships'>"
                    "<Relationship Id='a' Target='/3D/top.model' "
                    "Type='http://schemas.microsoft.com/3dmanufacturing/2013/01/3dmodel'/></Relationships>"});
    more.push_back({"3D/top.model", model, true});
    return zipBytes(more);
}

std::string vtkBrick() {
    return "# vtk DataFile Version 3.0\nbrick\nASCII\nDATASET UNSTRUCTURED_GRID\nPOINTS 8 double\n"
           "0 0 0\n1 0 0\n1 2 0\n0 2 0\n0 0 3\n1 0 3\n1 2 3\n0 2 3\n"
           "CELLS 1 9\n8 0 1 2 3 4 5 6 7\nCELL_TYPES 1\n12\nPOINT_DATA 8\n"
           "SCALARS heat float\nLOOKUP_TABLE default\n1 2 3 4 5 6 7 8\n"
           "VECTORS flow float\n1 0 0 1 0 0 1 0 0 1 0 0 1 0 0 1 0 0 1 0 0 1 0 0\n"
           "VECTORS stretch double\n0 0 0 0 0 0 0 0 0 0 0 0 0 0 3 0 0 3 0 0 3 0 0 3\n";
}

std::string replaced(std::string text, const std::string& from, const std::string& to) {
    if (text.find(from) == std::string::npos) throw std::logic_error("there is no '" + from + "' to replace");
    for (size_t at = 0; (at = text.find(from, at)) != std::string::npos; at += to.size())
        text.replace(at, from.size(), to);
    return text;
}

std::string utf16Of(const std::string& text, bool bigEndian) {
    std::string wide = bigEndian ? "\xFE\xFF" : "\xFF\xFE";
    for (const char c : text) wide += bigEndian ? std::string{'\0', c} : std::string{c, '\0'};
    return wide;
}

}  // namespace brepair::test
