#include "occt_ext/exchange/lookalikes.h"

#include <algorithm>
#include <array>

#include "core/geometry/errors.h"
#include "occt_ext/exchange/text.h"

namespace brepair {
namespace {

constexpr const char* pointCloud = "is a point cloud, with no faces; it must be meshed first";

bool isWebPage(std::string_view text) {
    if (!trimmed(text).starts_with('<')) return false;
    for (size_t at = text.find('<'); at != std::string_view::npos; at = text.find('<', at + 1))
        for (const std::string_view tag : {"<!doctype html", "<html", "<head", "<body"})
            if (isKeyword(text.substr(at, tag.size()), tag)) return true;
    return false;
}

/// Rows of three numbers or more, all of one length, as a scanner's XYZ and PTS files have after a line or two of their
/// own.
bool isPointList(std::string_view text) {
    constexpr int rowsThatTell = 8;
    constexpr int longestHeader = 2;
    Lines lines(text);
    for (int row = 0; row < longestHeader; ++row) lines.next();
    int rows = 0;
    int width = 0;
    // The last line of a sample may be cut short.
    for (std::string line(lines.next()); !lines.rest().empty(); line = lines.next(), ++rows) {
        std::ranges::replace_if(
            line, [](char c) { return c == ',' || c == ';'; }, ' ');
        int columns = 0;
        for (Words words(line); parseNumber(words.next());) ++columns;
        if (columns < 3 || (rows > 0 && columns != width)) return false;
        width = columns;
    }
    return rows >= rowsThatTell;
}

}  // namespace

void rejectLookalikes(std::string_view bytes) {
    constexpr const char* packed = "is a compressed archive; unpack it first";
    constexpr std::array<std::pair<std::string_view, const char*>, 11> signatures{{
        {"version https://git-lfs", "is a Git LFS pointer, not a model; fetch the model with `git lfs pull`"},
        {"\x1F\x8B\x08", packed},
        {"7z\xBC\xAF", packed},
        {"Rar!\x1A", packed},
        {"\xFD"
         "7zXZ",
         packed},
        {"LASF", pointCloud},
        {"ASTM-E57", pointCloud},
        {"# .PCD", pointCloud},
        {"AC10", "is DWG, which brepair does not read; save it as DXF"},
        {"%PDF-", "is a PDF document, not a model"},
        {"\x89PNG", "is a picture, not a model"},
    }};
    const std::string_view start = withoutByteOrderMark(bytes.substr(0, 4096));
    for (const auto& [signature, verdict] : signatures)
        if (start.starts_with(signature)) throw InputError(verdict);
    if (isWebPage(start)) throw InputError("is a web page, not a model; download the raw file");
    if (isPointList(start)) throw InputError(pointCloud);
}

}  // namespace brepair
