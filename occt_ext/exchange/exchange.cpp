#include "occt_ext/exchange/exchange.h"

#include <Standard_Failure.hxx>

#include <fmt/format.h>

#include "core/geometry/errors.h"
#include "core/geometry/failure.h"
#include "core/mesh/mesh_shape.h"
#include "occt_ext/exchange/mapped_file.h"
#include "occt_ext/exchange/text.h"

namespace brepair {
namespace {

/// Downloads often save something else under a model's name; saying what spares the user a search.
void rejectLookalikes(std::string_view bytes) {
    const std::string_view text = withoutByteOrderMark(bytes);
    if (text.starts_with("version https://git-lfs"))
        throw InputError("is a Git LFS pointer, not a model; fetch the model with `git lfs pull`");
    const std::string_view first = Words(text).next();
    if (isKeyword(first, "<!doctype") || isKeyword(first.substr(0, 5), "<html"))
        throw InputError("is a web page, not a model; download the raw file");
}

const Format& inputFormat(const Source& source) {
    for (const Format& format : formats())
        if (format.recognises && format.recognises(source.bytes)) return format;
    rejectLookalikes(source.bytes);
    // The reader that the extension names can best say what is wrong with the file.
    if (const Format* named = formatNamedBy(source.path); named && named->read) return *named;
    std::vector<std::string_view> known;
    for (const Format& format : formats())
        if (format.read) known.push_back(format.name);
    throw InputError(fmt::format("is not in a format that brepair reads ({})", fmt::join(known, ", ")));
}

}  // namespace

Model readModel(const std::filesystem::path& path, const ReadOptions& options) {
    try {
        const MappedFile file(path);
        if (file.bytes().empty()) throw InputError("is empty; export it again");
        const Source source{path, file.bytes(), options.unit.value_or(1), options.structure};
        const Format& format = inputFormat(source);
        Model model = format.read(source);
        model.format = format.name;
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
