#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace brepair {

/// Whether `bytes` begins as UTF-16 text does, of either byte order and with or without a mark. Binary data behind a
/// header in UTF-16 does not.
bool isUtf16(std::string_view bytes);

/// \pre `isUtf16(bytes)`
std::string utf8OfUtf16(std::string_view bytes);

/// Empty if `text` is not well-formed UTF-8.
std::optional<std::u32string> lettersOfUtf8(std::string_view text);

/// The letters of `text` in UTF-8, or failing that in Windows-1252.
std::u32string lettersOf(std::string_view text);

std::string utf8Of(std::u32string_view letters);

}  // namespace brepair
