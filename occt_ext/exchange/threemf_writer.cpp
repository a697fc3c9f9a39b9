#include <fmt/format.h>

#include <iterator>

#include "occt_ext/exchange/names.h"
#include "occt_ext/exchange/polygon_mesh.h"
#include "occt_ext/exchange/threemf.h"
#include "occt_ext/exchange/zip_archive.h"

namespace brepair {
namespace {

constexpr const char* contentTypes = R"(<?xml version="1.0" encoding="UTF-8"?>
<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">
<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>
<Default Extension="model" ContentType="application/vnd.ms-package.3dmanufacturing-3dmodel+xml"/>
</Types>
)";

constexpr const char* relationships = R"(<?xml version="1.0" encoding="UTF-8"?>
<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">
<Relationship Id="model" Target="/3D/3dmodel.model"
 Type="http://schemas.microsoft.com/3dmanufacturing/2013/01/3dmodel"/>
</Relationships>
)";

std::string escaped(const std::string& name) {
    std::string text;
    for (const char c : cleanName(name))
        text += c == '&' ? "&amp;" : c == '<' ? "&lt;" : c == '>' ? "&gt;" : c == '"' ? "&quot;" : std::string(1, c);
    return text;
}

void appendMesh(const Mesh& mesh, std::string& xml) {
    const auto end = std::back_inserter(xml);
    xml += "<mesh>\n<vertices>\n";
    for (const Vec3& p : mesh.points)
        fmt::format_to(end, "<vertex x=\"{}\" y=\"{}\" z=\"{}\"/>\n", p.X(), p.Y(), p.Z());
    xml += "</vertices>\n<triangles>\n";
    for (const auto [a, b, c] : mesh.triangles)
        fmt::format_to(end, "<triangle v1=\"{}\" v2=\"{}\" v3=\"{}\"/>\n", a, b, c);
    xml += "</triangles>\n</mesh>\n";
}

std::string modelOf(const Mesh& mesh, const WriteOptions& options) {
    std::string xml = fmt::format(R"(<?xml version="1.0" encoding="UTF-8"?>
<model unit="millimeter" xmlns="http://schemas.microsoft.com/3dmanufacturing/core/2015/02">
<metadata name="Title">{}</metadata>
<metadata name="Application">brepair</metadata>
<resources>
)",
                                  escaped(options.name));
    std::string items;
    for (int id = 0; const auto& [name, own] : objectsOf(mesh, options)) {
        xml += fmt::format("<object id=\"{}\" type=\"model\" name=\"{}\">\n", ++id, escaped(name));
        appendMesh(own, xml);
        xml += "</object>\n";
        items += fmt::format("<item objectid=\"{}\"/>\n", id);
    }
    xml += "</resources>\n<build>\n" + items + "</build>\n</model>\n";
    return xml;
}

}  // namespace

void write3mf(const TopoDS_Shape& shape, std::ostream& out, const WriteOptions& options) {
    std::vector<ZipEntry> entries{{"[Content_Types].xml", contentTypes}, {"_rels/.rels", relationships}};
    entries.push_back({"3D/3dmodel.model", modelOf(meshToWrite(shape), options)});
    out << zipOf(entries);
}

}  // namespace brepair
