#pragma once

#include <filesystem>
#include <string_view>

#include "occt_ext/exchange/model.h"

namespace brepair {

/// `text` as well-formed UTF-8 on one line, which every writer can take.
std::string cleanName(std::string_view text);

/// A part's name from a format that states no encoding, in UTF-8. It is empty if it is only what an exporter writes for
/// every part, or is in a code page that is not Western, since nothing tells those apart.
std::string nameInText(std::string_view text);

/// Drops the parts that have no triangle, and gives the model a name if its reader gave none: that of its top product
/// or its only part, or else that of the file.
void settleNames(const std::filesystem::path& path, Model& model);

}  // namespace brepair
