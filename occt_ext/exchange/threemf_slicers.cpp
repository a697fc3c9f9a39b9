#include "occt_ext/exchange/threemf_slicers.h"

#include "occt_ext/exchange/xml_reader.h"

namespace brepair {

std::map<int, SlicerObject> readSlicerObjects(ZipArchive& archive) {
    std::map<int, SlicerObject> objects;
    SlicerObject* object = nullptr;
    std::optional<int> component;
    std::optional<std::pair<int, int>> run;
    auto start = [&](const XmlElement& element) {
        if (element.name() == "object") object = &objects[element.index("id")];
        if (!object) return;
        if (element.name() == "part") {
            component = element.index("id");
            if (element.find("subtype").value_or("normal_part") != "normal_part")
                object->helperComponents.insert(*component);
        }
        if (element.name() == "volume") run = {element.index("firstid"), element.index("lastid")};
        if (element.name() != "metadata") return;
        const std::string_view key = element.text("key");
        const std::string_view value = element.text("value");
        if (key == "name" && !run) (component ? object->componentNames[*component] : object->name) = value;
        if (key == "volume_type" && run && value != "ModelPart") object->helperRuns.push_back(*run);
    };
    auto end = [&](std::string_view name) {
        if (name == "object") object = nullptr;
        if (name == "part") component.reset();
        if (name == "volume") run.reset();
    };
    for (const char* part : {"Metadata/model_settings.config", "Metadata/Slic3r_PE_model.config"})
        if (archive.has(part)) readXml(archive, part, {start, end});
    return objects;
}

}  // namespace brepair
