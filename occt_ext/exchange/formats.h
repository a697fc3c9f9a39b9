#pragma once

#include <filesystem>
#include <ostream>
#include <span>
#include <string_view>

#include "occt_ext/exchange/model.h"

namespace brepair {

/// A file that is being read.
struct Source {
    std::filesystem::path path;
    std::string_view bytes;
    /// The factor that a reader applies to coordinates if its format states no unit.
    double unit = 1;
    bool structure = true;  ///< As in `ReadOptions`, like the rest.
    Warp warp;
    ReadLimits limits;
    bool unitIsGiven = false;  ///< The user has named `unit`.
};

/// One file format. Its functions throw InputError or OutputError without the file's name, which the caller adds.
struct Format {
    enum class Holds { Mesh, Faces };

    std::string_view name;
    /// In lower case, with the dot.
    std::vector<std::string_view> extensions;
    Holds holds = Holds::Mesh;
    /// Whether the content of a whole file is plainly of this format. Null if only the extension tells.
    bool (*recognises)(std::string_view bytes) = nullptr;
    /// Null if the format is not read.
    Model (*read)(const Source& source) = nullptr;
    /// Null if the format is not written.
    void (*write)(const TopoDS_Shape& shape, std::ostream& out, const WriteOptions& options) = nullptr;
    /// It knows a vertex only by its position, in single precision.
    bool singlePrecision = false;
    /// It holds named values on a mesh. It can be warped by one, and takes a B-rep as triangles that know their faces.
    bool fields = false;
};

/// Every format, in the order in which they are tried on a file's content.
std::span<const Format> formats();

/// The format that the extension of `path` names, in any letter case; null if there is none.
const Format* formatNamedBy(const std::filesystem::path& path);

/// What a module built by `brepair_codec` exports, under the name `brepairCodec`.
struct Codec {
    decltype(Format::read) read;
    decltype(Format::write) write;
};

}  // namespace brepair
