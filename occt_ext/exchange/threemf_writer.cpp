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

/// \param ids is scratch room, -1 for each point of the mesh before and after.
void appendMesh(const Mesh& mesh, const std::vector<int>& triangles, std::vector<int>& ids, std::string& xml) {
    const auto end = std::back_inserter(xml);
    xml += "<mesh>\n<vertices>\n";
    int count = 0;
    for (const int t : triangles) {
        for (const int v : mesh.triangles[t]) {
            if (ids[v] >= 0) continue;
            ids[v] = count++;
            const Vec3& p = mesh.points[v];
            fmt::format_to(end, "<vertex x=\"{}\" y=\"{}\" z=\"{}\"/>\n", p.X(), p.Y(), p.Z());
        }
    }
    xml += "</vertices>\n<triangles>\n";
    for (const int t : triangles) {
        const auto [a, b, c] = mesh.triangles[t];
        fmt::format_to(end, "<triangle v1=\"{}\" v2=\"{}\" v3=\"{}\"/>\n", ids[a], ids[b], ids[c]);
    }
    xml += "</triangles>\n</mesh>\n";
    for (const int t : triangles)
        for (const int v : mesh.triangles[t]) ids[v] = -1;
}

std::string modelOf(const Mesh& mesh, const WriteOptions& options) {
    const std::vector<std::string> names = options.partOf.empty() ? std::vector{options.name} : options.partNames;
    std::vector<std::vector<int>> triangles(names.size());
    for (int t = 0; t < mesh.triangleCount(); ++t)
        triangles.at(options.partOf.empty() ? 0 : options.partOf.at(t)).push_back(t);

    std::string xml = fmt::format(R"(<?xml version="1.0" encoding="UTF-8"?>
<model unit="millimeter" xmlns="http://schemas.microsoft.com/3dmanufacturing/core/2015/02">
<metadata name="Title">{}</metadata>
<metadata name="Application">brepair</metadata>
<resources>
)",
                                  escaped(options.name));
    std::string items;
    std::vector<int> ids(mesh.points.size(), -1);
    for (size_t part = 0; part < names.size(); ++part) {
        if (triangles[part].empty()) continue;
        xml += fmt::format("<object id=\"{}\" type=\"model\" name=\"{}\">\n", part + 1, escaped(names[part]));
        appendMesh(mesh, triangles[part], ids, xml);
        xml += "</object>\n";
        items += fmt::format("<item objectid=\"{}\"/>\n", part + 1);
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
