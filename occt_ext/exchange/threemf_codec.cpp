#include <algorithm>

#include "core/geometry/errors.h"
#include "occt_ext/exchange/exchange.h"
#include "occt_ext/exchange/threemf.h"
#include "occt_ext/exchange/zip_archive.h"

namespace brepair {
namespace {

/// STEP and AMF are also sent as ZIP archives of one file.
Model readArchive(const Source& source) {
    if (!source.bytes.starts_with("PK")) return read3mf(source);
    ZipArchive archive(source.bytes, source.limits);
    std::vector<std::string> models = archive.names();
    std::erase_if(models, [](const std::string& name) {
        const Format* format = formatNamedBy(name);
        return format == nullptr || (format->name != "STEP" && format->name != "AMF") || name.starts_with("__MACOSX/");
    });
    if (models.size() != 1 || archive.has("_rels/.rels")) return read3mf(source);

    std::string content;
    archive.read(models[0], [&](std::string_view piece) { content += piece; });
    if (content.starts_with("PK")) throw InputError("holds an archive within an archive; unpack it first");
    Source unpacked = source;
    unpacked.bytes = content;
    return readContent(unpacked);
}

}  // namespace

extern "C" const Codec brepairCodec{readArchive, write3mf};

}  // namespace brepair
