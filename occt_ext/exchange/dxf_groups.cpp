#include "occt_ext/exchange/dxf_groups.h"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <cstring>
#include <limits>

#include "core/geometry/errors.h"
#include "occt_ext/exchange/text.h"

namespace brepair {
namespace {

constexpr std::string_view sentinel{"AutoCAD Binary DXF\r\n\x1A\0", 22};
constexpr int comment = 999;

enum class Kind { Text, Double, Byte, Short, Int, Long, Chunk };

/// The DXF reference gives each range of codes one type.
Kind kindOf(int code) {
    auto within = [&](std::initializer_list<std::pair<int, int>> ranges) {
        return std::ranges::any_of(ranges, [&](auto range) { return code >= range.first && code <= range.second; });
    };
    if (within({{10, 59}, {110, 149}, {210, 239}, {460, 469}, {1010, 1059}})) return Kind::Double;
    if (within({{60, 79}, {170, 179}, {270, 289}, {370, 389}, {400, 409}, {1060, 1070}})) return Kind::Short;
    if (within({{90, 99}, {420, 429}, {440, 459}, {1071, 1071}})) return Kind::Int;
    if (within({{160, 169}})) return Kind::Long;
    if (within({{290, 299}})) return Kind::Byte;
    return within({{310, 319}, {1004, 1004}}) ? Kind::Chunk : Kind::Text;
}

}  // namespace

DxfGroups::DxfGroups(std::string_view bytes) : binary_(bytes.starts_with(sentinel)) {
    rest_ = binary_ ? bytes.substr(sentinel.size()) : withoutByteOrderMark(bytes);
    // The first code is 0.
    wideCodes_ = binary_ && rest_.size() > 1 && rest_[1] == 0;
}

bool DxfGroups::next() {
    while (binary_ ? nextBinary() : nextText())
        if (code_ != comment) return true;
    return false;
}

bool DxfGroups::nextText() {
    std::string_view word;
    for (; word.empty(); ++position_) {
        if (rest_.empty()) return false;
        word = trimmed(takeLine(rest_));
    }
    const char* end = word.data() + word.size();
    if (const auto result = std::from_chars(word.data(), end, code_); result.ec != std::errc() || result.ptr != end)
        fail(fmt::format("expected a group code but found '{}'", excerpt(word)));
    if (rest_.empty()) return false;
    text_ = trimmed(takeLine(rest_));
    ++position_;
    return true;
}

std::string_view DxfGroups::take(size_t size) {
    if (size > rest_.size()) fail("the file ends inside it");
    const std::string_view taken = rest_.substr(0, size);
    rest_.remove_prefix(size);
    return taken;
}

template <class Number>
Number DxfGroups::load() {
    Number number{};
    std::memcpy(&number, take(sizeof number).data(), sizeof number);
    return number;
}

bool DxfGroups::nextBinary() {
    constexpr int escape = 255;
    if (rest_.empty()) return false;
    ++position_;
    code_ = wideCodes_ ? escape : load<uint8_t>();
    if (code_ == escape) code_ = load<uint16_t>();
    text_ = {};
    loaded_.reset();
    switch (kindOf(code_)) {
        case Kind::Double: loaded_ = load<double>(); break;
        case Kind::Byte: loaded_ = load<uint8_t>(); break;
        case Kind::Short: loaded_ = load<int16_t>(); break;
        case Kind::Int: loaded_ = load<int32_t>(); break;
        case Kind::Long: loaded_ = double(load<int64_t>()); break;
        case Kind::Chunk: take(load<uint8_t>()); break;
        case Kind::Text: text_ = take(rest_.find('\0')); take(1);
    }
    return true;
}

double DxfGroups::number() const {
    const std::optional<double> value = binary_ ? loaded_ : parseNumber(text_);
    if (!value || !std::isfinite(*value))
        fail(binary_ ? "its value is not a number" : fmt::format("expected a number but found '{}'", excerpt(text_)));
    return *value;
}

int DxfGroups::integer() const {
    const double value = number();
    if (value != std::floor(value) || std::abs(value) > std::numeric_limits<int>::max())
        fail(fmt::format("expected a whole number but found {}", value));
    return int(value);
}

void DxfGroups::fail(std::string_view what, std::optional<size_t> position) const {
    throw InputError(
        fmt::format("{} {}: {}; export it again", binary_ ? "group" : "line", position.value_or(position_), what));
}

}  // namespace brepair
