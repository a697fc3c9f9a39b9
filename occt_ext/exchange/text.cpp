#include "occt_ext/exchange/text.h"

#include <fast_float/fast_float.h>
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/geometry/errors.h"

namespace brepair {

bool Words::atLineEnd() const {
    size_t next = at_;
    while (next < text_.size() && isSpace(text_[next]) && text_[next] != '\n' && text_[next] != '\r') ++next;
    return next == text_.size() || text_[next] == '\n' || text_[next] == '\r';
}

size_t Words::line() const {
    size_t line = 1;
    for (size_t i = 0; i < at_; ++i)
        if (text_[i] == '\r' || (text_[i] == '\n' && (i == 0 || text_[i - 1] != '\r'))) ++line;
    return line;
}

std::string_view Lines::next() {
    while (!rest_.empty()) {
        whole_ = takeLine(rest_);
        ++line_;
        const std::string_view line = whole_.substr(0, whole_.find('#'));
        if (!trimmed(line).empty()) return line;
    }
    return {};
}

double Lines::number(std::string_view word, std::string_view expected) const {
    if (const auto value = parseNumber(word)) return *value;
    throw InputError(fmt::format("line {}: expected {} but found {}; export it again", line_, expected,
                                 word.empty() ? "the end of the line" : fmt::format("'{}'", excerpt(word))));
}

std::string_view takeLine(std::string_view& text) {
    size_t end = 0;
    while (end < text.size() && text[end] != '\n' && text[end] != '\r') ++end;
    const std::string_view line = text.substr(0, end);
    text.remove_prefix(std::min(text.size(), end + (text.substr(end, 2) == "\r\n" ? 2 : 1)));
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

std::string_view trimmed(std::string_view text) {
    while (!text.empty() && static_cast<unsigned char>(text.front()) <= ' ') text.remove_prefix(1);
    while (!text.empty() && static_cast<unsigned char>(text.back()) <= ' ') text.remove_suffix(1);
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
