#include "occt_ext/exchange/unicode.h"

#include <algorithm>
#include <array>
#include <bit>

namespace brepair {
namespace {

constexpr char32_t replacement = 0xFFFD;

bool isSurrogate(char32_t unit) { return unit >= 0xD800 && unit < 0xE000; }

void append(char32_t letter, std::string& text) {
    if (letter < 0x80) return text.push_back(char(letter));
    const int trailing = letter < 0x800 ? 1 : letter < 0x10000 ? 2 : 3;
    text.push_back(char((0xFF80 >> trailing) | (letter >> (6 * trailing))));
    for (int i = trailing - 1; i >= 0; --i) text.push_back(char(0x80 | ((letter >> (6 * i)) & 0x3F)));
}

/// The 16-bit units of a text, without its mark. Text that has none must begin with a Latin letter.
class Units {
public:
    explicit Units(std::string_view bytes)
        : bigEndian_(bytes.starts_with("\xFE\xFF") || bytes.starts_with('\0')),
          marked_(bytes.starts_with("\xFF\xFE") || bytes.starts_with("\xFE\xFF")),
          bytes_(bytes.substr(marked_ ? 2 : 0)) {}

    bool marked() const { return marked_; }
    size_t size() const { return bytes_.size() / 2; }
    char32_t operator[](size_t i) const {
        const char32_t first = static_cast<unsigned char>(bytes_[2 * i]);
        const char32_t second = static_cast<unsigned char>(bytes_[2 * i + 1]);
        return bigEndian_ ? first << 8 | second : second << 8 | first;
    }

private:
    bool bigEndian_;
    bool marked_;
    std::string_view bytes_;
};

}  // namespace

bool isUtf16(std::string_view bytes) {
    constexpr size_t sampleSize = 2048;
    const Units units(bytes.substr(0, sampleSize));
    size_t size = units.size();
    while (size > 0 && units[size - 1] == 0 && bytes.size() <= sampleSize) --size;
    size_t ascii = 0;
    for (size_t i = 0; i < size; ++i) {
        if (units[i] == 0) return false;
        if (units[i] < 0x80) ++ascii;
    }
    return size > 0 && (units.marked() || 2 * ascii > size);
}

std::string utf8OfUtf16(std::string_view bytes) {
    const Units units(bytes);
    std::string text;
    text.reserve(units.size());
    for (size_t i = 0; i < units.size(); ++i) {
        char32_t letter = units[i];
        if (letter >> 10 == 0xD800 >> 10 && i + 1 < units.size() && units[i + 1] >> 10 == 0xDC00 >> 10)
            letter = 0x10000 + ((letter & 0x3FF) << 10 | (units[++i] & 0x3FF));
        append(isSurrogate(letter) ? replacement : letter, text);
    }
    return text;
}

std::optional<std::u32string> lettersOfUtf8(std::string_view text) {
    constexpr std::array<char32_t, 5> leastOfLength = {0, 0, 0x80, 0x800, 0x10000};
    std::u32string letters;
    for (size_t at = 0; at < text.size();) {
        const auto lead = static_cast<unsigned char>(text[at++]);
        const int length = std::countl_one(lead);
        if (length == 1 || length > 4) return {};
        char32_t letter = lead & (0x7F >> length);
        for (int i = 1; i < length; ++i, ++at) {
            if (at == text.size() || (text[at] & 0xC0) != 0x80) return {};
            letter = letter << 6 | (text[at] & 0x3F);
        }
        if (letter < leastOfLength[length] || letter > 0x10FFFF || isSurrogate(letter)) return {};
        letters.push_back(letter);
    }
    return letters;
}

std::u32string lettersOf(std::string_view text) {
    if (auto letters = lettersOfUtf8(text)) return *letters;
    // Where Windows-1252 differs from the first 256 letters of Unicode.
    constexpr std::u32string_view from0x80 = U"€?‚ƒ„…†‡ˆ‰Š‹Œ?Ž??‘’“”•–—˜™š›œ?žŸ";
    static_assert(from0x80.size() == 32);
    std::u32string letters;
    for (const unsigned char byte : text) letters.push_back(byte >= 0x80 && byte < 0xA0 ? from0x80[byte - 0x80] : byte);
    return letters;
}

std::string utf8Of(std::u32string_view letters) {
    std::string text;
    for (const char32_t letter : letters) append(letter, text);
    return text;
}

}  // namespace brepair
