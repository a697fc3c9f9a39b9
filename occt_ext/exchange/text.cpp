#include "occt_ext/exchange/text.h"

#include <fast_float/fast_float.h>

#include <algorithm>
#include <cmath>

namespace brepair {

bool Words::atLineEnd() const {
    const size_t next = text_.find_first_not_of(" \t", at_);
    return next == std::string_view::npos || text_[next] == '\n' || text_[next] == '\r';
}

size_t Words::line() const {
    size_t line = 1;
    for (size_t i = 0; i < at_; ++i)
        if (text_[i] == '\r' || (text_[i] == '\n' && (i == 0 || text_[i - 1] != '\r'))) ++line;
    return line;
}

std::optional<double> parseNumber(std::string_view word) {
    if (word.starts_with('+')) word.remove_prefix(1);
    const char* end = word.data() + word.size();
    for (const char point : {'.', ','}) {
        double value = 0;
        const fast_float::parse_options options(fast_float::chars_format::general, point);
        const auto result = fast_float::from_chars_advanced(word.data(), end, value, options);
        if (result.ec == std::errc() && result.ptr == end && std::isfinite(value)) return value;
    }
    return std::nullopt;
}

std::string_view withoutByteOrderMark(std::string_view text) {
    return text.starts_with("\xEF\xBB\xBF") ? text.substr(3) : text;
}

std::optional<std::string> narrowedUtf16(std::string_view bytes) {
    if (bytes.starts_with("\xFF\xFE") || bytes.starts_with("\xFE\xFF")) bytes.remove_prefix(2);
    if (bytes.size() < 4) return std::nullopt;
    const size_t low = bytes[0] != 0 ? 0 : 1;
    const size_t high = 1 - low;
    if (bytes[low] == 0 || bytes[2 + low] == 0 || bytes[high] != 0 || bytes[2 + high] != 0) return std::nullopt;
    std::string text(bytes.size() / 2, '?');
    for (size_t i = 0; i < text.size(); ++i)
        if (bytes[2 * i + high] == 0) text[i] = bytes[2 * i + low];
    return text;
}

std::string excerpt(std::string_view word) {
    constexpr size_t longest = 24;
    std::string shown(word.substr(0, longest));
    std::ranges::replace_if(
        shown, [](char c) { return c < ' ' || c > '~'; }, '?');
    return word.size() > longest ? shown + "..." : shown;
}

}  // namespace brepair
