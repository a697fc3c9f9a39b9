#include "occt_ext/exchange/exchange.h"

#include <Standard_Failure.hxx>

#include <fmt/format.h>

#include "core/geometry/errors.h"
#include "core/geometry/failure.h"
#include "core/mesh/mesh_shape.h"
#include "occt_ext/exchange/gzip.h"
#include "occt_ext/exchange/lookalikes.h"
#include "occt_ext/exchange/mapped_file.h"
#include "occt_ext/exchange/names.h"
#include "occt_ext/exchange/unicode.h"

namespace brepair {
namespace {

const Format* formatOfContent(std::string_view bytes) {
    for (const Format& format : formats())
        if (format.recognises && format.recognises(bytes)) return &format;
    return nullptr;
}

/// \param decoded takes the text of a file in UTF-16, as UTF-8, which `source` is then pointed at.
const Format& inputFormat(Source& source, std::string& decoded) {
    if (const Format* format = formatOfContent(source.bytes)) return *format;
    if (isUtf16(source.bytes)) {
        source.bytes = decoded = utf8OfUtf16(source.bytes);
        if (const Format* format = formatOfContent(source.bytes)) return *format;
    }
    rejectLookalikes(source.bytes);
    // The reader that the extension names can best say what is wrong with the file.
    if (const Format* named = formatNamedBy(source.path); named && named->read) return *named;
    std::vector<std::string_view> known;
    for (const Format& format : formats())
        if (format.read) known.push_back(format.name);
    throw InputError(fmt::format("is not in a format that brepair reads ({})", fmt::join(known, ", ")));
}

}  // namespace

Model readContent(Source source) {
    std::string unpacked;
    if (isGzip(source.bytes)) source.bytes = unpacked = gunzip(source.bytes, source.limits);
    std::string decoded;
    const Format& format = inputFormat(source, decoded);
    if (!source.warp.field.empty() && !format.fields)
        throw InputError(fmt::format("is {}, which holds no field to warp it by", format.name));
    Model model = format.read(source);
    if (model.format.empty()) model.format = format.name;
    return model;
}

Model readModel(const std::filesystem::path& path, const ReadOptions& options) {
    try {
        const MappedFile file(path, options.limits);
        if (file.bytes().empty()) throw InputError("is empty; export it again");
        Model model = readContent({path, file.bytes(), options.unit.value_or(1), options.structure, options.warp,
                                   options.limits, options.unit.has_value()});
        settleNames(path, model);
        if (model.statesUnit && options.unit)
            model.warnings.emplace_back("the file states its own unit, which was used");
        return model;
    } catch (const InputError& error) {
        throw InputError(fmt::format("{}: {}", path.string(), error.what()));
    } catch (const Standard_Failure& failure) {
        throw InputError(fmt::format("{}: is damaged ({}); export it again", path.string(), describe(failure)));
    }
}

const Format& outputFormat(const std::filesystem::path& path) {
    if (const Format* named = formatNamedBy(path); named && named->write) return *named;
    std::vector<std::string_view> known;
    for (const Format& format : formats())
        if (format.write) known.insert(known.end(), format.extensions.begin(), format.extensions.end());
    throw OutputError(fmt::format("{}: the extension names no format that brepair writes; use one of {}", path.string(),
                                  fmt::join(known, " ")));
}

void writeModel(const TopoDS_Shape& shape, PendingFile& file, const WriteOptions& options) {
    const Format& format = outputFormat(file.target());
    try {
        if (shape.IsNull()) throw OutputError("there is nothing to write");
        if (format.holds == Format::Holds::Faces && isMesh(shape))
            throw OutputError(fmt::format("a mesh must be given faces before it is written as {}", format.name));
        format.write(shape, file.stream(), options);
    } catch (const OutputError& error) {
        // A stream that has failed, as on a full disk, is the truer cause.
        file.flush();
        throw OutputError(fmt::format("{}: {}", file.target().string(), error.what()));
    } catch (const Standard_Failure& failure) {
        throw OutputError(fmt::format("{}: the shape cannot be written as {} ({})", file.target().string(), format.name,
                                      describe(failure)));
    }
    file.flush();
}

void writeModel(const TopoDS_Shape& shape, const std::filesystem::path& path, const WriteOptions& options) {
    PendingFile file(path);
    writeModel(shape, file, options);
    file.commit();
}

void writeText(std::string_view text, const std::filesystem::path& path) {
    PendingFile file(path);
    file.stream() << text;
    file.commit();
}

bool isSameFile(const std::filesystem::path& a, const std::filesystem::path& b) {
    std::error_code eitherIsMissing;
    return std::filesystem::equivalent(a, b, eitherIsMissing) || destinationOf(a) == destinationOf(b);
}

}  // namespace brepair
