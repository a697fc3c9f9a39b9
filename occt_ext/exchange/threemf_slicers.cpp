#include "occt_ext/exchange/threemf_slicers.h"

#include <tuple>

#include "occt_ext/exchange/xml_reader.h"

namespace brepair {

std::map<int, SlicerObject> readSlicerObjects(ZipArchive& archive) {
    std::map<int, SlicerObject> objects;
    SlicerObject* object = nullptr;
    SlicerVolume* volume = nullptr;
    auto typeNamed = [](std::string_view name) {
        using enum SlicerVolume::Type;
        if (name == "normal_part" || name == "ModelPart") return Part;
        return name == "negative_part" || name == "NegativeVolume" ? Negative : Helper;
    };
    auto start = [&](const XmlElement& element) {
        if (element.name() == "object") std::tie(object, volume) = std::pair(&objects[element.index("id")], nullptr);
        if (!object) return;
        if (element.name() == "part")
            volume = &object->volumes.emplace_back(
                SlicerVolume{typeNamed(element.find("subtype").value_or("normal_part")), {}, element.index("id")});
        if (element.name() == "volume")
            volume = &object->volumes.emplace_back(
                SlicerVolume{.firstTriangle = element.index("firstid"), .lastTriangle = element.index("lastid")});
        if (element.name() != "metadata") return;
        const std::string_view key = element.text("key");
        if (key == "name") (volume ? volume->name : object->name) = element.text("value");
        if (key == "volume_type" && volume) volume->type = typeNamed(element.text("value"));
    };
    auto end = [&](std::string_view name) {
        if (name == "object") object = nullptr;
        if (name == "object" || name == "part" || name == "volume") volume = nullptr;
    };
    for (const char* part : {"Metadata/model_settings.config", "Metadata/Slic3r_PE_model.config"})
        if (archive.has(part)) readXml(archive, part, {start, end});
    return objects;
}

}  // namespace brepair
