#include "occt_ext/exchange/part21.h"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>

#include "core/geometry/errors.h"
#include "occt_ext/exchange/text.h"
#include "occt_ext/exchange/unicode.h"

namespace brepair::part21 {
namespace {

constexpr size_t none = std::string_view::npos;

/// The place after the string or the comment that begins at `at`, or else after that letter.
size_t after(std::string_view text, size_t at) {
    if (text[at] == '\'') return std::min(text.find('\'', at + 1), text.size() - 1) + 1;
    if (text[at] == '/' && text.substr(at, 2) == "/*") return std::min(text.find("*/", at + 2), text.size() - 2) + 2;
    return at + 1;
}

/// Without the white space and the comments in front, and the white space behind.
std::string_view bare(std::string_view text) {
    for (text = trimmed(text); text.starts_with("/*");) text = trimmed(text.substr(after(text, 0)));
    return text;
}

[[noreturn]] void refuse(std::string_view expected, std::string_view found) {
    throw InputError(fmt::format("has '{}' where STEP needs {}; export it again", excerpt(found), expected));
}

/// Takes the letters of one of the escapes \X\, \X2\ and \X4\ off the front of `text`.
bool takeEscape(std::string_view& text, std::u32string& letters) {
    const size_t digits = text.starts_with("\\X2\\") ? 4 : text.starts_with("\\X4\\") ? 8 : 2;
    if (digits == 2 && !text.starts_with("\\X\\")) return false;
    text.remove_prefix(digits == 2 ? 3 : 4);
    uint32_t code = 0;
    while (text.size() >= digits &&
           std::from_chars(text.data(), text.data() + digits, code, 16).ptr == text.data() + digits) {
        const bool isLetter = code < 0xD800 || (code > 0xDFFF && code <= 0x10FFFF);
        letters += isLetter ? char32_t(code) : U'_';
        text.remove_prefix(digits);
        if (digits == 2) break;
    }
    if (text.starts_with("\\X0\\")) text.remove_prefix(4);
    return true;
}

}  // namespace

std::string_view Value::type() const {
    if (text_.empty() || text_[0] < 'A' || text_[0] > 'Z') return {};
    return text_.substr(0, text_.find_first_of("(/ \t\r\n"));
}

std::vector<Value> Value::items() const {
    const std::string_view list = bare(text_.substr(type().size()));
    std::vector<Value> found;
    if (!list.starts_with('(')) return found;
    size_t start = 1;
    auto take = [&](size_t end) {
        if (const std::string_view item = bare(list.substr(start, end - start)); !item.empty())
            found.emplace_back(item);
    };
    for (size_t at = 0, depth = 0; at < list.size(); at = after(list, at)) {
        if (list[at] == '(') ++depth;
        if (list[at] == ')') --depth;
        if (depth == 0) {
            take(at);
            return found;
        }
        // The entities of a complex one have no commas between them.
        if (depth == 1 && (list[at] == ',' || list[at] == ')')) {
            take(list[at] == ',' ? at : at + 1);
            start = at + 1;
        }
    }
    refuse("a closing bracket", list);
}

Value Value::operator[](size_t index) const {
    const std::vector<Value> all = items();
    if (index >= all.size()) refuse(fmt::format("{} values or more", index + 1), text_);
    return all[index];
}

Value Value::as(std::string_view wanted) const {
    if (type() == wanted) return *this;
    if (text_.starts_with('(') && text_.find(wanted) != none)
        for (const Value& entity : items())
            if (entity.type() == wanted) return entity;
    return {};
}

double Value::number() const {
    if (const auto value = parseNumber(trimmed(text_.substr(0, text_.find('/'))))) return *value;
    refuse("a number", text_);
}

std::string Value::string() const {
    if (!text_.starts_with('\'')) return {};
    std::string_view rest = text_.substr(1, text_.rfind('\'') - 1);
    std::string plain;
    while (!rest.empty()) {
        if (std::u32string letters; takeEscape(rest, letters)) {
            plain += utf8Of(letters);
            continue;
        }
        if (rest[0] != '\n' && rest[0] != '\r') plain += rest[0];
        rest.remove_prefix(rest.starts_with("''") || rest.starts_with("\\\\") ? 2 : 1);
    }
    return plain;
}

long long Value::reference() const {
    long long id = 0;
    if (text_.starts_with('#')) std::from_chars(text_.data() + 1, text_.data() + text_.size(), id);
    return id;
}

File::File(std::string_view text) {
    for (size_t at = 0, start = 0; at < text.size(); at = after(text, at)) {
        if (text[at] != ';') continue;
        const std::string_view record = bare(text.substr(start, at - start));
        start = at + 1;
        if (const long long id = Value(record).reference(); id > 0 && record.find('=') != none)
            records_.emplace(id, Value(bare(record.substr(record.find('=') + 1))));
    }
}

Value File::operator[](const Value& reference) const {
    const auto record = records_.find(reference.reference());
    if (record == records_.end()) refuse("the number of a record that it has", reference.text());
    return record->second;
}

}  // namespace brepair::part21
